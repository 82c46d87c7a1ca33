import { parseDuration } from '#notation';
import type { FieldType } from '#mapping';
import type { DslObject } from '../dsl/dsl-object';
import { creatingQuery, queryError } from '../query-error';
import type { QueryParser } from '../query-parser';
import { numbersOf, requireNumbers, type ScoreFunction } from './score-function';

/** Each falls from 1 at no distance to `decay` at a distance of 1. */
const CURVES = {
  gauss: (distance: number, decay: number) => decay ** (distance * distance),
  exp: (distance: number, decay: number) => decay ** distance,
  linear: (distance: number, decay: number) => Math.max(0, 1 - distance * (1 - decay)),
};

const sum = (distances: number[]) => distances.reduce((total, distance) => total + distance, 0);
const MODES = {
  min: (distances: number[]) => distances.reduce((a, b) => Math.min(a, b)),
  max: (distances: number[]) => distances.reduce((a, b) => Math.max(a, b)),
  avg: (distances: number[]) => sum(distances) / distances.length,
  sum,
};

interface Shape {
  origin: number;
  scale: number;
  offset: number;
  decay: number;
}

/** A score that falls with a number's or date's distance from an origin. A row without the field gets 1. */
export function decayFunction(
  curve: keyof typeof CURVES,
): (options: DslObject, parser: QueryParser) => ScoreFunction {
  return (options, parser) => {
    const mode = options.oneOf('multi_value_mode', ['min', 'max', 'avg', 'sum']) ?? 'min';
    const [name] = options.remainingKeys();
    if (name === undefined) throw options.error('needs the name of a field');
    const field = parser.field(name)?.type;
    if (!field) throw queryError(`[${curve}] finds no field [${name}]`);
    requireNumbers(field, curve);
    const { origin, scale, offset, decay } =
      options.object(name, (shape) => readShape(shape, field, parser)) ?? options.missing(name);
    return {
      description: `${curve}(${name})`,
      async bind(segment) {
        const numbers = await numbersOf(segment, field);
        return (row) => {
          const distances = numbers(row).map((value) => Math.max(0, Math.abs(value - origin) - offset));
          return distances.length === 0 ? 1 : CURVES[curve](MODES[mode](distances) / scale, decay);
        };
      },
    };
  };
}

function readShape(options: DslObject, field: FieldType, parser: QueryParser): Shape {
  const isDate = field.family === 'date';
  const distance = (key: string) =>
    isDate && options.has(key) ? parseDuration(options.value(key), key) : options.number(key);
  const date = () =>
    field.format({ inMilliseconds: true }).read(options.scalar('origin') ?? 'now', parser.context);
  const shape = {
    origin: isDate ? Number(creatingQuery(date)) : (options.number('origin') ?? options.missing('origin')),
    scale: distance('scale') ?? options.missing('scale'),
    offset: distance('offset') ?? 0,
    decay: options.number('decay') ?? 0.5,
  };
  if (!(shape.scale > 0 && shape.offset >= 0 && shape.decay > 0 && shape.decay < 1)) {
    throw options.error(
      'needs a [scale] above 0, an [offset] of 0 or more, and a [decay] between 0 and 1',
      'illegal_argument_exception',
    );
  }
  return shape;
}

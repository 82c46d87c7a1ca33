import { AnnalError, illegalArgument, invalidRequest } from '#errors';
import type { JsonObject, JsonValue } from '#json';
import { parseByteSize, parseDuration } from '#notation';

/** Thresholds as the user wrote them, by name, such as `{ max_age: '7d', min_docs: 1 }`. */
export type RolloverConditions = Readonly<Record<string, string | number>>;

/** An index as the conditions see it. */
export interface IndexFigures {
  ageMs: number;
  shards: { documents: number; bytes: number }[];
}

export interface Verdict {
  /** Whether there are no conditions, or some `max_*` one and every `min_*` one holds. */
  due: boolean;
  met: RolloverConditions;
}

interface Measure {
  parse(threshold: JsonValue, name: string): number;
  of(figures: IndexFigures): number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const documentsOf = ({ shards }: IndexFigures): number[] => shards.map(({ documents }) => documents);
const bytesOf = ({ shards }: IndexFigures): number[] => shards.map(({ bytes }) => bytes);

/** By what follows `max_` or `min_` in a condition's name. */
const MEASURES = new Map<string, Measure>([
  ['age', { parse: parseDuration, of: ({ ageMs }) => ageMs }],
  ['docs', { parse: parseCount, of: (figures) => sum(documentsOf(figures)) }],
  ['size', { parse: parseByteSize, of: (figures) => sum(bytesOf(figures)) }],
  ['primary_shard_docs', { parse: parseCount, of: (figures) => Math.max(...documentsOf(figures)) }],
  ['primary_shard_size', { parse: parseByteSize, of: (figures) => Math.max(...bytesOf(figures)) }],
]);

/** Refuses an unknown condition, an unfit threshold, and `min_*` conditions with no `max_*` one. */
export function parseRolloverConditions(json: JsonObject): RolloverConditions {
  const entries = Object.entries(json).map(([name, threshold]) => {
    if (measureOf(name).parse(threshold, name) < 0) throw illegalArgument(`[${name}] must not be negative`);
    return [name, typeof threshold === 'number' ? threshold : String(threshold)] as const;
  });
  if (entries.length > 0 && !entries.some(([name]) => isMaximum(name))) {
    throw invalidRequest(
      'min_* conditions only hold a rollover back, so at least one max_* condition is needed with them',
    );
  }
  return Object.fromEntries(entries);
}

export function judgeRollover(conditions: RolloverConditions, figures: IndexFigures): Verdict {
  const names = Object.keys(conditions);
  const met = names.filter(
    (name) => measureOf(name).of(figures) >= measureOf(name).parse(conditions[name], name),
  );
  const due =
    names.length === 0 ||
    (met.some(isMaximum) && names.every((name) => isMaximum(name) || met.includes(name)));
  return { due, met: Object.fromEntries(met.map((name) => [name, conditions[name]])) };
}

function isMaximum(name: string): boolean {
  return name.startsWith('max_');
}

function measureOf(name: string): Measure {
  const measure = MEASURES.get(/^(?:max|min)_(.*)$/.exec(name)?.[1] ?? '');
  if (measure) return measure;
  const known = [...MEASURES.keys()].join(', ');
  throw new AnnalError(
    'x_content_parse_exception',
    `unknown rollover condition [${name}]; use max_ or min_ with ${known}`,
  );
}

function parseCount(threshold: JsonValue, name: string): number {
  if (Array.isArray(threshold) || !/^\d+$/.test(String(threshold))) {
    throw illegalArgument(`[${name}] must be a whole number of documents`);
  }
  return Number(threshold);
}

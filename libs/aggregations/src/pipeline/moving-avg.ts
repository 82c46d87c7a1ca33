import { invalidRequest } from '#errors';
import { DslObject, OPTION_ERROR } from '#query';
import type { Pipeline } from '../aggregator';
import { singleValue } from '../metric/numeric-metric';
import { readChoice, readInteger } from '../options';
import { type Forecast, MODEL_NAMES, type MovingModel, readModel } from './moving-models';
import { readInput } from './pipeline-input';

const DEFAULT_WINDOW = 5;

/** The values that `minimize` tries for each coefficient, and how often it goes through the coefficients. */
const TRIED_COEFFICIENTS = Array.from({ length: 19 }, (_, i) => (i + 1) / 20);
const MINIMIZE_ROUNDS = 3;

export function parseMovingAvg(options: DslObject): Pipeline {
  const { path, read, format } = readInput(options);
  const size = readInteger(options, 'window', 1) ?? DEFAULT_WINDOW;
  const predictions = readInteger(options, 'predict', 1) ?? 0;
  const fit = readFitting(options, size);
  return {
    paths: [path],
    parent: 'histogram without gaps',
    apply(buckets, { add, budget, bucketAfter }) {
      const present = buckets.filter((bucket) => !Number.isNaN(read(bucket, path)));
      const values = present.map((bucket) => read(bucket, path));
      const { forecast, minWindow } = fit(values);
      const windowBefore = (end: number): number[] => values.slice(Math.max(0, end - size), end);
      for (let i = minWindow; i < present.length; i++) {
        add(present[i], singleValue('simple_value', forecast(windowBefore(i), 1), format));
      }
      if (predictions === 0 || values.length < minWindow || !bucketAfter) return buckets;

      const last = buckets.indexOf(present[present.length - 1]);
      budget.spend(Math.max(0, last + predictions + 1 - buckets.length));
      const extended = [...buckets];
      for (let ahead = 1; ahead <= predictions; ahead++) {
        extended[last + ahead] ??= bucketAfter(extended[last + ahead - 1]);
        add(
          extended[last + ahead],
          singleValue('simple_value', forecast(windowBefore(values.length), ahead), format),
        );
      }
      return extended;
    },
  };
}

function readFitting(
  options: DslObject,
  size: number,
): (values: number[]) => { forecast: Forecast; minWindow: number } {
  const name = readChoice(options, 'model', MODEL_NAMES) ?? 'simple';
  const model = DslObject.read(
    options.value('settings') ?? {},
    'settings',
    (each) => readModel(name, each),
    OPTION_ERROR,
  );
  const isMinimized = options.boolean('minimize') ?? name === 'holt_winters';
  if (isMinimized && model.coefficients.length === 0)
    throw invalidRequest(`The [${name}] model has nothing to [minimize]`);
  if (size < model.minWindow) throw invalidRequest('[window] must be at least twice the [period]');
  return (values) => {
    const coefficients = isMinimized ? minimize(model, values.slice(-2 * size), size) : model.coefficients;
    return { forecast: model.withCoefficients(coefficients), minWindow: model.minWindow };
  };
}

/** Finds coefficients with which one window best forecasts the next. Without two whole windows they stay as given. */
function minimize(model: MovingModel, values: number[], size: number): readonly number[] {
  if (values.length < 2 * size) return model.coefficients;
  const [training, test] = [values.slice(0, size), values.slice(size)];
  const errorOf = (coefficients: readonly number[]): number => {
    const forecast = model.withCoefficients(coefficients);
    return test.reduce((sum, value, i) => sum + Math.abs(value - forecast(training, i + 1)), 0);
  };
  let best = { coefficients: model.coefficients, error: errorOf(model.coefficients) };
  for (let step = 0; step < MINIMIZE_ROUNDS * best.coefficients.length; step++) {
    for (const tried of TRIED_COEFFICIENTS) {
      const coefficients = best.coefficients.with(step % best.coefficients.length, tried);
      const error = errorOf(coefficients);
      if (error < best.error) best = { coefficients, error };
    }
  }
  return best.coefficients;
}

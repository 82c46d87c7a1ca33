import type { DslObject } from '#query';

/** Forecasts the value `ahead` steps after a window, which is not empty. One step ahead is the moving average. */
export type Forecast = (window: readonly number[], ahead: number) => number;

export interface MovingModel {
  /** Each is from 0 to 1, and `minimize` may choose others. */
  readonly coefficients: readonly number[];
  /** Values that a window must hold. */
  readonly minWindow: number;
  readonly withCoefficients: (coefficients: readonly number[]) => Forecast;
}

export const MODEL_NAMES = ['simple', 'linear', 'ewma', 'holt', 'holt_winters'] as const;

const DEFAULT_COEFFICIENTS = { alpha: 0.3, beta: 0.1, gamma: 0.3 };

/** Added to the values of a multiplicative model, which divides by them. */
const PADDING = 1e-10;

export function readModel(name: (typeof MODEL_NAMES)[number], settings: DslObject): MovingModel {
  const read = (...names: (keyof typeof DEFAULT_COEFFICIENTS)[]): number[] =>
    names.map((key) => {
      const coefficient = settings.number(key) ?? DEFAULT_COEFFICIENTS[key];
      if (coefficient < 0 || coefficient > 1) throw settings.error(`needs [${key}] to be from 0 to 1`);
      return coefficient;
    });
  switch (name) {
    case 'simple':
      return { coefficients: [], minWindow: 1, withCoefficients: () => mean };
    case 'linear':
      return { coefficients: [], minWindow: 1, withCoefficients: () => linearMean };
    case 'ewma':
      return { coefficients: read('alpha'), minWindow: 1, withCoefficients: exponential };
    case 'holt':
      return { coefficients: read('alpha', 'beta'), minWindow: 1, withCoefficients: holt };
    case 'holt_winters': {
      const period = settings.integer('period', 1) ?? 1;
      const isMultiplicative = settings.oneOf('type', ['add', 'mult']) === 'mult';
      const padding = (settings.boolean('pad') ?? true) && isMultiplicative ? PADDING : 0;
      return {
        coefficients: read('alpha', 'beta', 'gamma'),
        minWindow: 2 * period,
        withCoefficients: (coefficients) => holtWinters(coefficients, { period, isMultiplicative, padding }),
      };
    }
  }
}

function mean(window: readonly number[]): number {
  return window.reduce((sum, value) => sum + value, 0) / window.length;
}

/** The divisor is one more than the sum of the weights, as in OpenSearch. */
function linearMean(window: readonly number[]): number {
  const weights = (window.length * (window.length + 1)) / 2;
  return window.reduce((sum, value, i) => sum + value * (i + 1), 0) / (weights + 1);
}

function exponential([alpha]: readonly number[]): Forecast {
  return (window) => window.reduce((average, value) => value * alpha + average * (1 - alpha));
}

function holt([alpha, beta]: readonly number[]): Forecast {
  return (window, ahead) => {
    let level = window[0];
    let trend = 0;
    for (const value of window.slice(1)) {
      const before = level;
      level = alpha * value + (1 - alpha) * (level + trend);
      trend = beta * (level - before) + (1 - beta) * trend;
    }
    return level + (ahead - 1) * trend;
  };
}

interface Seasonality {
  readonly period: number;
  readonly isMultiplicative: boolean;
  readonly padding: number;
}

function holtWinters(
  [alpha, beta, gamma]: readonly number[],
  { period, isMultiplicative, padding }: Seasonality,
): Forecast {
  const without = (value: number, part: number): number => (isMultiplicative ? value / part : value - part);
  return (window, ahead) => {
    const values = window.map((value) => value + padding);
    let level = mean(values.slice(0, period));
    // OpenSearch starts from no trend, and from seasons that are ratios even where they are added.
    let trend = 0;
    const seasons = values.slice(0, period).map((value) => (level === 0 ? 0 : value / level));
    for (let i = period; i < values.length; i++) {
      const [before, expected] = [level, level + trend];
      level = alpha * without(values[i], seasons[i - period]) + (1 - alpha) * expected;
      const base = isMultiplicative ? expected : before - trend;
      seasons[i] = gamma * without(values[i], base) + (1 - gamma) * seasons[i - period];
      trend = beta * (level - before) + (1 - beta) * trend;
    }
    const season = seasons[values.length - period + ((ahead - 1) % period)];
    return isMultiplicative ? (level + ahead * trend) * season : level + ahead * trend + season;
  };
}

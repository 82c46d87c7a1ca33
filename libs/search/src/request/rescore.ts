import type { JsonValue } from '#json';
import { DslObject } from '#query';

const SCORE_MODES = ['total', 'multiply', 'avg', 'max', 'min'] as const;
const DEFAULT_WINDOW = 10;

/** Scores the best matches of each shard again, with a second query. */
export interface Rescore {
  windowSize: number;
  query: JsonValue;
  queryWeight: number;
  rescoreQueryWeight: number;
  scoreMode: (typeof SCORE_MODES)[number];
}

export function parseRescore(json: JsonValue): Rescore {
  return DslObject.read(json, 'rescore', (options) => ({
    windowSize: options.integer('window_size', 0) ?? DEFAULT_WINDOW,
    ...(options.object('query', readRescorer) ?? options.missing('query')),
  }));
}

function readRescorer(options: DslObject): Omit<Rescore, 'windowSize'> {
  const mode = options.oneOf('score_mode', [...SCORE_MODES, 'sum', 'product']) ?? 'total';
  return {
    query: options.value('rescore_query') ?? options.missing('rescore_query'),
    queryWeight: options.number('query_weight') ?? 1,
    rescoreQueryWeight: options.number('rescore_query_weight') ?? 1,
    scoreMode: mode === 'sum' ? 'total' : mode === 'product' ? 'multiply' : mode,
  };
}

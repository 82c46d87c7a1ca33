export type { Analyzer, Normalizer, Token, TokenSink } from './analyzer';
export { Analyzers, STANDARD_ANALYZER } from './analyzers';

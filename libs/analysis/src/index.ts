export type { Analyzer, TokenSink } from './analyzer';

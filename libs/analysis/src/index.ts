export type { Analyzer, AsciiTokens, Normalizer, Token } from './analyzer';
export { Analyzers, STANDARD_ANALYZER } from './analyzers';
export { inspectAnalysis } from './inspection/analyze';
export type { AnalyzedIndex } from './inspection/analyze';
export { compileRenaming } from './renaming';

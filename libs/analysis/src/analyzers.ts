import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import type { Analyzer, Normalizer } from './analyzer';
import { lowerCase } from './letter-case';
import { StandardAnalyzer } from './standard/standard-analyzer';

export const STANDARD_ANALYZER: Analyzer = new StandardAnalyzer();

/** The analyzers and normalizers of one index. */
export class Analyzers {
  readonly default: Analyzer = STANDARD_ANALYZER;
  readonly defaultSearch: Analyzer = STANDARD_ANALYZER;
  readonly defaultSearchQuote: Analyzer = STANDARD_ANALYZER;

  static of(_settings: Settings): Analyzers {
    return new Analyzers();
  }

  /** Throws `illegal_argument_exception` if there is none of that name. */
  analyzer(name: string): Analyzer {
    if (name === 'standard' || name === 'default') return STANDARD_ANALYZER;
    throw illegalArgument(`there is no analyzer [${name}]`);
  }

  /** Throws `illegal_argument_exception` if there is none of that name. */
  normalizer(name: string): Normalizer {
    if (name === 'lowercase') return { normalize: lowerCase };
    throw illegalArgument(`there is no normalizer [${name}]`);
  }
}

import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import type { Analyzer, Normalizer } from './analyzer';
import { Catalog } from './catalog';
import { StandardAnalyzer } from './standard/standard-analyzer';

export const STANDARD_ANALYZER: Analyzer = new StandardAnalyzer();

const bySettings = new WeakMap<Settings, Analyzers>();

/** The analyzers and normalizers of one index. */
export class Analyzers {
  /** For a text field that names no analyzer. */
  readonly default: Analyzer;
  /** For queries on a field that names neither an analyzer nor a search analyzer. */
  readonly defaultSearch: Analyzer;
  /** The same, for phrases. */
  readonly defaultSearchQuote: Analyzer;
  private readonly analyzers = new Map<string, Analyzer>();
  private readonly normalizers = new Map<string, Normalizer>();

  private constructor(private readonly catalog: Catalog) {
    catalog.validateParts();
    for (const name of catalog.names('analyzer')) {
      if (name.startsWith('_'))
        throw illegalArgument(`the name of the analyzer [${name}] must not start with [_]`);
      this.analyzers.set(name, catalog.analyzer(name));
    }
    for (const name of catalog.names('normalizer')) this.normalizer(name);
    this.default = this.analyzers.get('default') ?? STANDARD_ANALYZER;
    this.defaultSearch = this.analyzers.get('default_search') ?? this.default;
    this.defaultSearchQuote = this.analyzers.get('default_search_quoted') ?? this.defaultSearch;
    this.analyzers.set('default', this.default);
  }

  /**
   * Reads `index.analysis.*`, once for each settings object. Throws `illegal_argument_exception` for any part or
   * option that is wrong or not supported, whether or not a field uses it.
   */
  static of(settings: Settings): Analyzers {
    if (!bySettings.has(settings)) bySettings.set(settings, new Analyzers(new Catalog(settings)));
    return bySettings.get(settings)!;
  }

  /** Throws `illegal_argument_exception` if there is none of that name. */
  analyzer(name: string): Analyzer {
    if (!this.analyzers.has(name)) this.analyzers.set(name, this.catalog.analyzer(name));
    return this.analyzers.get(name)!;
  }

  /** Throws `illegal_argument_exception` if there is none of that name. */
  normalizer(name: string): Normalizer {
    if (!this.normalizers.has(name)) this.normalizers.set(name, this.catalog.normalizer(name));
    return this.normalizers.get(name)!;
  }
}

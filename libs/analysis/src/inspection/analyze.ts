import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import type { JsonObject } from '#json';
import type { Analyzer } from '../analyzer';
import { Analyzers } from '../analyzers';
import { Catalog } from '../catalog';
import { Chain } from '../chain';
import { limitsOf } from '../limits';
import { TokenReport } from './report';
import { readAnalyzeRequest, type AnalyzeRequest } from './request';

/** The index that `_analyze` was called on. */
export interface AnalyzedIndex {
  settings: Settings;
  /** The index analyzer of a field, or `undefined` if it is not mapped. Throws for a type that is not analysed. */
  analyzerOf(field: string): Analyzer | undefined;
}

const NO_SETTINGS: Settings = {};

/** Answers `_analyze`. Throws a 400 for a bad body, an unknown part, or more tokens than the index allows. */
export function inspectAnalysis(body: JsonObject, index?: AnalyzedIndex): JsonObject {
  const request = readAnalyzeRequest(body);
  const analyzer = analyzerFor(request, index);
  // OpenSearch leaves no gap where it uses an analyzer outside an index's mapping.
  const hasGap = request.recipe ? !request.explain : index !== undefined;
  const { maxTokenCount } = limitsOf(index?.settings ?? NO_SETTINGS);
  const report = new TokenReport(request, maxTokenCount, hasGap ? analyzer.positionGap : 0);
  return report.of(analyzer, request.field ?? 'default');
}

function analyzerFor(
  { recipe, analyzer, normalizer, field }: AnalyzeRequest,
  index?: AnalyzedIndex,
): Analyzer {
  const settings = index?.settings ?? NO_SETTINGS;
  const analyzers = Analyzers.of(settings);
  if (recipe) return new Catalog(settings).chain(recipe);
  if (analyzer !== undefined) return analyzers.analyzer(analyzer);
  if (normalizer !== undefined) {
    return new Chain({
      ...new Catalog(settings).normalizer(normalizer).parts,
      builtIn: normalizer,
      positionGap: 0,
    });
  }
  if (field === undefined) return analyzers.default;
  if (!index) throw illegalArgument('[field] needs an index; call [/{index}/_analyze]');
  return index.analyzerOf(field) ?? analyzers.default;
}

import { Aggregations } from '#aggregations';
import type { Micros } from '#events';
import { isJsonObject, type JsonValue } from '#json';
import { innerHitsOf, parseQuery, type Query, type QueryContext } from '#query';
import { BuiltIn } from '#segments';
import { needsScores } from '../request/hit-options';
import type { SearchRequest } from '../request/search-request';
import { versionsBetween } from './version-bounds';

/** What a shard knows of some sealed versions without opening their generation. */
interface Outline {
  firstRecorded: Micros;
  until: Micros;
  mayHaveId(id: string): Promise<boolean>;
}

/** The queries whose scores come from no count of terms. */
const CONSTANT_QUERIES = new Set(['constant_score', 'exists', 'ids', 'match_all', 'range', 'terms']);

/** Tells which generations a search of every version must open: all but those that its times or ids rule out. */
export function generationTestOf(
  request: SearchRequest,
  context: QueryContext,
): (outline: Outline) => Promise<boolean> {
  let query: Query | undefined;
  return async (outline) => {
    query ??= parseQuery(request.query, context);
    if (dependsOnOtherVersions(request, query)) return true;
    if (query.rulesOut?.(versionsBetween(outline.firstRecorded, outline.until))) return false;
    const ids = requiredIds(request.query);
    if (!ids) return true;
    for (const id of ids) if (await outline.mayHaveId(id)) return true;
    return false;
  };
}

/** Whether versions that do not match could change the answer, as they do through the counts that BM25 takes. */
function dependsOnOtherVersions(request: SearchRequest, query: Query): boolean {
  const aggregations = request.aggs === undefined ? undefined : Aggregations.parse(request.aggs);
  if (aggregations?.readsWholeShard || request.rescore.length > 0) return true;
  if (expands(query) || innerHitsOf(query).length > 0) return true;
  const isRanked = request.size > 0 && (needsScores(request) || request.explain);
  const usesScores = isRanked || request.minScore !== undefined || aggregations?.needsScores;
  return Boolean(usesScores) && !scoresAlike(request.query);
}

/** Such a query chooses among the terms of the whole shard. */
function expands(query: Query): boolean {
  return query.expand !== undefined || (query.children ?? []).some(expands);
}

function scoresAlike(query: JsonValue): boolean {
  if (!isJsonObject(query)) return false;
  if (isJsonObject(query.bool))
    return [...listOf(query.bool.must), ...listOf(query.bool.should)].every(scoresAlike);
  return Object.keys(query).every((name) => CONSTANT_QUERIES.has(name)) || requiredIds(query) !== undefined;
}

/** The ids among which every match is, if the query lists them. It has been parsed, and so is well formed. */
function requiredIds(query: JsonValue | undefined): string[] | undefined {
  if (!isJsonObject(query)) return undefined;
  const { bool, constant_score: constant, ids, term, terms } = query;
  if (isJsonObject(bool))
    return [...listOf(bool.must), ...listOf(bool.filter)].map(requiredIds).find((found) => found);
  if (isJsonObject(constant)) return requiredIds(constant.filter);
  if (isJsonObject(ids)) return stringsOf(ids.values);
  if (isJsonObject(terms)) return stringsOf(terms[BuiltIn.id]);
  const value = isJsonObject(term) ? term[BuiltIn.id] : undefined;
  if (!isJsonObject(value)) return stringsOf(value);
  return value.case_insensitive === undefined ? stringsOf(value.value) : undefined;
}

function stringsOf(value: JsonValue | undefined): string[] | undefined {
  const values = listOf(value);
  return values.length > 0 && values.every((one) => typeof one === 'string') ? values : undefined;
}

function listOf(value: JsonValue | undefined): JsonValue[] {
  return value === undefined || value === null ? [] : Array.isArray(value) ? value : [value];
}

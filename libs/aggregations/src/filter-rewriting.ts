import { isJsonObject, type JsonObject, type JsonValue } from '#json';

type Rewrite = (query: JsonValue) => Promise<JsonValue>;

/** Gives `aggs` with each query in it rewritten, which is how terms lookups get resolved. What is malformed stays. */
export function rewriteFilters(aggs: JsonValue, rewrite: Rewrite): Promise<JsonValue> {
  return mapMembers(aggs, (definition) =>
    mapMembers(definition, (body, key) => rewritePart(key, body, rewrite)),
  );
}

async function rewritePart(key: string | undefined, body: JsonValue, rewrite: Rewrite): Promise<JsonValue> {
  if (key === 'aggs' || key === 'aggregations') return rewriteFilters(body, rewrite);
  if (key === 'filter') return rewrite(body);
  if (key !== 'filters' && key !== 'adjacency_matrix') return body;
  return mapMembers(body, async (value, option) =>
    option === 'filters' ? mapMembers(value, rewrite) : value,
  );
}

async function mapMembers(
  json: JsonValue,
  map: (value: JsonValue, key?: string) => Promise<JsonValue>,
): Promise<JsonValue> {
  if (Array.isArray(json)) return Promise.all(json.map((item) => map(item)));
  if (!isJsonObject(json)) return json;
  const members = Object.entries(json).map(async ([key, value]) => [key, await map(value, key)]);
  return Object.fromEntries(await Promise.all(members)) as JsonObject;
}

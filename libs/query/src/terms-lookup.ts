import { illegalArgument } from '#errors';
import {
  isJsonObject,
  RawNumber,
  setOwn,
  type JsonObject,
  type JsonValue,
  type SourceObject,
  type SourceValue,
} from '#json';
import { DslObject, OPTION_ERROR } from './dsl/dsl-object';
import { MAX_TERMS_LOOKUPS } from './limits';
import { unwrap } from './queries/wrapper';

/** Where the values of a `terms` query are: in the document with this `id`, or in all that match this `query`. */
export interface TermsLookup {
  index: string;
  id?: string;
  query?: JsonValue;
  routing?: string;
  path: string;
}

/** Gives the sources of a lookup's documents: none if the id is not there. */
export type FetchSources = (lookup: TermsLookup) => Promise<SourceObject[]>;

/** Replaces each terms lookup in a query, or in a whole search body, by the values that it names. */
export async function resolveTermsLookups<T extends JsonValue | undefined>(
  json: T,
  fetch: FetchSources,
): Promise<T> {
  if (json === undefined || !mayHoldLookup(json)) return json;
  return (await new LookupResolver(fetch).resolve(json)) as T;
}

function mayHoldLookup(json: JsonValue): boolean {
  if (Array.isArray(json)) return json.some(mayHoldLookup);
  if (!isJsonObject(json)) return false;
  return (
    lookupField(json.terms) !== undefined ||
    isWrapper(json.wrapper) ||
    Object.values(json).some(mayHoldLookup)
  );
}

/** The field of a `terms` query that has a lookup. A `terms` aggregation is told apart by its `field`. */
function lookupField(terms: JsonValue | undefined): string | undefined {
  if (!isJsonObject(terms) || typeof terms.field === 'string') return undefined;
  return Object.keys(terms).find((key) => {
    const value = terms[key];
    return isJsonObject(value) && ('index' in value || 'path' in value);
  });
}

/** A field may be called `wrapper` too, as in `{"match": {"wrapper": {"query": "foil"}}}`. */
function isWrapper(body: JsonValue | undefined): boolean {
  return (
    isJsonObject(body) &&
    typeof body.query === 'string' &&
    /^\s*\{\s*"/.test(Buffer.from(body.query, 'base64').toString())
  );
}

class LookupResolver {
  private count = 0;

  constructor(private readonly fetch: FetchSources) {}

  async resolve(json: JsonValue): Promise<JsonValue> {
    if (!mayHoldLookup(json)) return json;
    if (Array.isArray(json)) return Promise.all(json.map((item) => this.resolve(item)));
    if (!isJsonObject(json)) return json;
    if (isWrapper(json.wrapper) && Object.keys(json).length === 1) return this.resolve(unwrap(json.wrapper));
    const resolved: JsonObject = {};
    for (const [key, value] of Object.entries(json)) {
      const field = key === 'terms' ? lookupField(value) : undefined;
      if (field === undefined || !isJsonObject(value)) setOwn(resolved, key, await this.resolve(value));
      else resolved.terms = { ...value, [field]: await this.lookUp(value[field]) };
    }
    return resolved;
  }

  private async lookUp(json: JsonValue): Promise<JsonValue[]> {
    if (++this.count > MAX_TERMS_LOOKUPS) {
      throw illegalArgument(`the request is past the limit [max_terms_lookups] of ${MAX_TERMS_LOOKUPS}`);
    }
    const lookup = DslObject.read(json, 'terms lookup', readLookup, OPTION_ERROR);
    const query = lookup.query === undefined ? undefined : await this.resolve(lookup.query);
    const sources = await this.fetch({ ...lookup, query });
    return [...new Set(sources.flatMap((source) => valuesAt(source, lookup.path)))];
  }
}

function readLookup(options: DslObject): TermsLookup {
  const [id, query] = [options.string('id'), options.value('query')];
  if ((id === undefined) === (query === undefined)) throw options.error('needs either [id] or [query]');
  // Stored fields are read from the source, so `store` changes nothing.
  options.boolean('store');
  return {
    index: options.string('index') ?? options.missing('index'),
    path: options.string('path') ?? options.missing('path'),
    routing: options.string('routing'),
    id,
    query,
  };
}

/** `path` is what is left to walk. A key may have dots of its own. */
function valuesAt(value: SourceValue, path: string): JsonValue[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  if (value instanceof Map) {
    return [...value].flatMap(([key, inner]) =>
      path === key || path.startsWith(`${key}.`) ? valuesAt(inner, path.slice(key.length + 1)) : [],
    );
  }
  if (path !== '' || value === null) return [];
  return [value instanceof RawNumber ? value.text : value];
}

import { illegalArgument, unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { suggest } from '#notation';
import { INDEX_SETTINGS } from '#settings';
import { parsingError } from './dsl/dsl-object';
import { SearchField } from './fields/search-field';
import { MAX_QUERY_DEPTH, MAX_QUERY_NODES, tooManyClauses } from './limits';
import { PatternCompiler } from './patterns/pattern-compiler';
import type { Query } from './query';
import type { QueryContext } from './query-context';
import { queryError } from './query-error';

/** Reads the body of one kind of query: what stands after its name. */
export type QueryReader = (body: JsonValue, parser: QueryParser) => Query;

export interface QueryKinds {
  readers: ReadonlyMap<string, QueryReader>;
  /** Queries that OpenSearch or Elasticsearch has and Annal does not. */
  refused: ReadonlySet<string>;
}

/** Turns the queries of one request into `Query` objects, and keeps the request within its limits. */
export class QueryParser {
  readonly patterns = new PatternCompiler();
  /** The nested field that the query being read runs on. */
  nestedPath?: string;
  private depth = 0;
  private nestedDepth = 0;
  private nodeCount = 0;

  constructor(
    readonly context: QueryContext,
    private readonly kinds: QueryKinds,
  ) {
    this.nestedPath = context.nestedPath;
  }

  parse(json: JsonValue | undefined): Query {
    if (!isJsonObject(json)) throw parsingError('a query must be an object, such as {"match_all": {}}');
    const [kind, other] = Object.keys(json);
    if (kind === undefined)
      throw illegalArgument('a query is empty; to find everything, use {"match_all": {}}');
    const read = this.readerOf(kind);
    if (other !== undefined) {
      throw parsingError(`[${kind}] and [${other}] stand in one query; to combine queries, use [bool]`);
    }
    this.countNode();
    return this.deeper(() => read(json[kind], this));
  }

  /** Parses a query that runs on the rows of a nested field, or on the roots. */
  parseAt(nestedPath: string | undefined, json: JsonValue | undefined): Query {
    const outer = this.nestedPath;
    this.nestedPath = nestedPath;
    try {
      return this.parse(json);
    } finally {
      this.nestedPath = outer;
    }
  }

  /** Parses what a `nested` query holds. */
  parseNested(path: string, json: JsonValue | undefined): Query {
    const limit = INDEX_SETTINGS.number(this.context.settings, 'index.query.max_nested_depth');
    if (this.nestedDepth >= limit)
      throw queryError(
        `[nested] queries are past the limit [index.query.max_nested_depth] of ${limit} levels`,
      );
    this.nestedDepth++;
    try {
      return this.parseAt(path, json);
    } finally {
      this.nestedDepth--;
    }
  }

  /** Reads one level further in. */
  deeper<T>(read: () => T): T {
    checkDepth(++this.depth);
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  countNode(): void {
    if (++this.nodeCount > MAX_QUERY_NODES)
      throw tooManyClauses('the query, over all its levels and fields,', MAX_QUERY_NODES);
  }

  /** Gives `undefined` for a field that is not mapped. */
  field(name: string): SearchField | undefined {
    const type = this.context.mapping.field(name);
    return type && new SearchField(type, this.context, () => this.countNode());
  }

  private readerOf(kind: string): QueryReader {
    const { readers, refused } = this.kinds;
    const read = readers.get(kind);
    if (read) return read;
    if (refused.has(kind)) throw unsupported(`the [${kind}] query`);
    throw parsingError(`unknown query [${kind}]${suggest(kind, readers.keys()).replace(' ->', '')}`);
  }
}

export function checkDepth(depth: number): void {
  if (depth > MAX_QUERY_DEPTH) {
    throw illegalArgument(
      `the query is past the limit [max_query_depth] of ${MAX_QUERY_DEPTH} levels; flatten it`,
    );
  }
}

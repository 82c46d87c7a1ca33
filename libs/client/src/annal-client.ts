import { defer, finalize, from, type Observable } from 'rxjs';
import { type Change, type FeedOptions, followChanges } from './change-feed';
import type { Attribution, Found, History, Long, SearchResult, WriteResult } from './documents';
import { AnnalRequestError } from './request-error';
import { bodyOf, pathOf, type RequestOptions, RestConnection } from './rest-connection';

export interface ClientOptions {
  /** The gateway. Default: `http://127.0.0.1:9200`. */
  url?: string;
  /** Sent with each request, such as `authorization`. */
  headers?: Record<string, string>;
  /** The actor of a write that names none. */
  actor?: string;
}

export interface WriteOptions extends Attribution {
  routing?: string;
  /** Writes only if this is still the current version. */
  ifCurrent?: { _seq_no: number; _primary_term: number };
}

export interface ReadOptions {
  routing?: string;
  /** A date, epoch milliseconds or date math. */
  asOf?: Date | string | number;
}

const NOT_FOUND = 404;

/** A client of the REST API. A refusal is an `AnnalRequestError`. */
export class AnnalClient {
  private readonly rest: RestConnection;
  private readonly actor?: string;

  constructor({ url = 'http://127.0.0.1:9200', headers = {}, actor }: ClientOptions = {}) {
    this.rest = new RestConnection(url, headers);
    this.actor = actor;
  }

  /** Calls any route. */
  async request<Answer = unknown>(
    method: string,
    path: string,
    options: RequestOptions = {},
  ): Promise<Answer> {
    return (await bodyOf(await this.rest.send(method, path, options))) as Answer;
  }

  /** Without an id, Annal makes one. */
  index<Document extends object>(
    index: string,
    document: Document,
    options: WriteOptions & { id?: string } = {},
  ): Promise<WriteResult> {
    const { id } = options;
    return this.write('POST', [index, '_doc', ...(id === undefined ? [] : [id])], document, options);
  }

  update<Document extends object>(
    index: string,
    id: string,
    changes: Partial<Document>,
    options: WriteOptions & { upsert?: boolean } = {},
  ): Promise<WriteResult> {
    return this.write(
      'POST',
      [index, '_update', id],
      { doc: changes, doc_as_upsert: options.upsert },
      options,
    );
  }

  /** Deleting a missing document gives the result `not_found`. */
  delete(index: string, id: string, options: WriteOptions = {}): Promise<WriteResult> {
    return this.write('DELETE', [index, '_doc', id], undefined, options).catch(
      (error: unknown) => answerOfMissing(error) as WriteResult,
    );
  }

  revert(index: string, id: string, version: Long, options: WriteOptions = {}): Promise<WriteResult> {
    return this.write('POST', [index, '_doc', id, '_revert'], { version }, options);
  }

  /** Gives `undefined` for a missing document. A missing index is an error. */
  async get<Document>(
    index: string,
    id: string,
    { routing, asOf, version }: ReadOptions & { version?: Long } = {},
  ): Promise<Found<Document> | undefined> {
    const query = { routing, as_of: asOf, at_version: version };
    return this.request<Found<Document>>('GET', pathOf(index, '_doc', id), { query }).catch(
      (error: unknown) => void answerOfMissing(error),
    );
  }

  async history<Document>(
    index: string,
    id: string,
    query: { routing?: string; size?: number; order?: 'asc' | 'desc'; after?: number } = {},
  ): Promise<History<Document>> {
    return this.request('GET', pathOf(index, '_doc', id, '_history'), { query });
  }

  async search<Document>(
    index: string,
    body: object = {},
    { routing, asOf }: ReadOptions = {},
  ): Promise<SearchResult<Document>> {
    return this.request('POST', pathOf(index, '_search'), { body, query: { routing, as_of: asOf } });
  }

  /**
   * The change feed. Each subscription has its own connection, which it makes again where it left off if it is lost.
   * An Observable cannot slow its source: for work that takes time, use `follow`.
   */
  changes<Document>(index: string, options: FeedOptions = {}): Observable<Change<Document>> {
    return defer(() => {
      const ending = new AbortController();
      const changes = this.follow<Document>(index, { ...options, signal: ending.signal });
      return from(changes).pipe(finalize(() => ending.abort()));
    });
  }

  /** The change feed at the reader's pace, for `for await`. */
  follow<Document>(
    index: string,
    options: FeedOptions & { signal?: AbortSignal } = {},
  ): AsyncIterable<Change<Document>> {
    return followChanges(
      this.rest,
      pathOf(index, '_changes'),
      options,
      options.signal ?? new AbortController().signal,
    );
  }

  private async write(
    method: string,
    path: string[],
    body: unknown,
    options: WriteOptions,
  ): Promise<WriteResult> {
    const { routing, ifCurrent, actor = this.actor, reason } = options;
    const query = { routing, if_seq_no: ifCurrent?._seq_no, if_primary_term: ifCurrent?._primary_term };
    const headers = { 'x-annal-actor': actor, 'x-annal-reason': reason };
    return this.request(method, pathOf(...path), { query, headers, body });
  }
}

/** The body of a 404 that is about a document. Any other error is thrown on. */
function answerOfMissing(error: unknown): unknown {
  const isMissing = error instanceof AnnalRequestError && error.status === NOT_FOUND;
  if (isMissing && (error.body as { _id?: string } | null)?._id !== undefined) return error.body;
  throw error;
}

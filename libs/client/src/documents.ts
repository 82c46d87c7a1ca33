/** An integer comes back as a `bigint` where a `number` would lose digits. */
export type Long = number | bigint;

/** Who makes a change and why. Both are recorded with the version. */
export interface Attribution {
  actor?: string;
  reason?: string;
}

export interface WriteResult {
  _index: string;
  _id: string;
  _version: Long;
  _seq_no: number;
  _primary_term: number;
  _recorded_at: string;
  result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop';
}

export interface Found<Document> {
  _index: string;
  _id: string;
  _version: Long;
  _seq_no: number;
  _primary_term: number;
  _source: Document;
}

export interface Version<Document> {
  _version: Long;
  _seq_no: number;
  _op: 'index' | 'update' | 'delete' | 'revert';
  _recorded_at: string;
  /** Null while the version is current. */
  _superseded_at: string | null;
  _actor: string | null;
  _reason: string | null;
  _routing?: string;
  /** A delete has none. */
  _source?: Document;
}

export interface History<Document> {
  _index: string;
  _id: string;
  total: number;
  /** Set if earlier versions have been deleted: the earliest time that is still whole. */
  earliest_time?: string;
  versions: Version<Document>[];
}

/** A hit of `::history` also has the fields of its version. */
export interface Hit<Document> extends Partial<Version<Document>> {
  _index: string;
  _id: string;
  _score: number | null;
  sort?: unknown[];
  highlight?: Record<string, string[]>;
}

export interface SearchResult<Document> {
  took: number;
  timed_out: boolean;
  /** Set if the search had to do without deleted history: the earliest time that is still whole. */
  earliest_time?: string;
  hits: {
    total?: { value: number; relation: 'eq' | 'gte' };
    max_score: number | null;
    hits: Hit<Document>[];
  };
  aggregations?: Record<string, unknown>;
}

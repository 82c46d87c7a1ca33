import type { Operation } from '#events';
import type { JsonValue, Long } from '#json';
import type { Explanation } from '#query';

/** Which object of a nested field an inner hit is. */
export interface NestedIdentity {
  /** The path from the nested field above, or from the root. */
  field: string;
  offset: number;
  _nested?: NestedIdentity;
}

/** A hit as plain data, under the names that the response gives its parts. */
export interface SearchHit {
  _shard?: string;
  _node?: string;
  _index: string;
  _id?: string;
  _nested?: NestedIdentity;
  _version?: Long;
  _seq_no?: number;
  _primary_term?: number;
  _op?: Operation;
  _recorded_at?: string;
  _superseded_at?: string | null;
  _actor?: string | null;
  _reason?: string | null;
  _score: number | null;
  _routing?: string;
  _ignored?: string[];
  /** JSON text. */
  _source?: string;
  fields?: Map<string, JsonValue[]>;
  highlight?: Record<string, string[]>;
  sort?: JsonValue[];
  matched_queries?: string[] | Map<string, number>;
  _explanation?: Explanation;
  inner_hits?: Map<string, HitList>;
}

export interface HitList {
  /** Unset if it was not counted. */
  total?: { value: number; relation: 'eq' | 'gte' };
  maxScore?: number;
  hits: SearchHit[];
}

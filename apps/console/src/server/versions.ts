import type { Long, SourceObject } from '#json';
import { request, url } from './request';

export interface Version {
  _version: Long;
  _seq_no: number;
  _op: 'index' | 'update' | 'delete' | 'revert';
  _recorded_at: string;
  _actor: string | null;
  _reason: string | null;
  _routing?: string;
  /** A delete has none. */
  _source?: SourceObject;
}

export interface DocumentName {
  _index: string;
  _id: string;
  _routing?: string;
}

export interface Total {
  value: number;
  relation: 'eq' | 'gte';
}

export interface SearchAnswer<Hit, Aggregations = undefined> {
  took: number;
  earliest_time?: string;
  _shards: { failed: number };
  hits: { total: Total; hits: (DocumentName & Hit)[] };
  aggregations?: Aggregations;
}

export function searchHistory<Aggregations = undefined>(
  index: string,
  body: object,
  signal?: AbortSignal,
): Promise<SearchAnswer<Version, Aggregations>> {
  return request(url`/${index}::history/_search`, { body, signal });
}

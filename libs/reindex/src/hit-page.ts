import type { Operation } from '#events';
import type { Long } from '#json';

/** What a job needs of a search hit. */
export interface Hit {
  _index: string;
  _id?: string;
  _routing?: string;
  _version?: Long;
  _seq_no?: number;
  _primary_term?: number;
  /** Only a hit of `::history` has these three. */
  _op?: Operation;
  _actor?: string | null;
  _reason?: string | null;
  /** JSON text. */
  _source?: string;
}

export interface HitPage {
  hits: Hit[];
  /** Of the whole scan. The first page has it. */
  total?: number;
  /** Set if the scan has to do without deleted history: the earliest time that is still whole. */
  earliestTime?: string;
}

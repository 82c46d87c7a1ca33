import type { DocumentEvent, Micros } from '#events';
import type { Long } from '#json';

/** Which versions a read sees. With neither field, the current ones. */
export interface ReadScope {
  /** Every version and delete, up to `asOf` if that is given. */
  history?: boolean;
  /** The shard makes this time final whatever its clock says, so the caller refuses one that is in the future. */
  asOf?: Micros;
  /** With `history`, whether the read needs some sealed versions. Default: it needs them all. */
  needs?: (outline: SealedOutline) => Promise<boolean>;
}

/** What a shard knows of some sealed versions without opening their generation. */
export interface SealedOutline {
  firstRecorded: Micros;
  /** They had all been superseded by this time. */
  until: Micros;
  /** It is seldom wrong, and only by saying yes. */
  mayHaveId(id: string): Promise<boolean>;
}

/** The id's last event: of all, of those up to `asOf`, or of those with `version`. It may be a delete. */
export interface DocumentLookup {
  id: string;
  asOf?: Micros;
  version?: Long;
}

export interface DocumentVersion extends DocumentEvent {
  superseded_at?: Micros;
}

export interface HistoryRequest {
  id: string;
  size: number;
  order: 'asc' | 'desc';
  /** A `seq_no`: the page starts past it, in the given order. */
  after?: number;
  asOf?: Micros;
}

export interface HistoryPage {
  total: number;
  /** Set if earlier versions may have expired: those that were superseded by this time. */
  horizon?: Micros;
  versions: DocumentVersion[];
}

export interface EventsRequest {
  /** The first `seq_no`. */
  from: number;
  /** The most events to give. A page may hold fewer. */
  size?: number;
  asOf?: Micros;
}

export interface EventPage {
  /** The exact lines of consecutive events. */
  lines: string[];
  more: boolean;
}

export interface ChangesRequest {
  /** The first `seq_no`. */
  from: number;
  /** The most changes to give. A page may hold fewer. */
  size: number;
}

/** The events of a shard that have expired. They lie between those that are kept. */
export interface Expiry {
  /** They had all been superseded by this time. */
  horizon: Micros;
  lastSeqNo: number;
}

export interface ChangePage {
  versions: DocumentVersion[];
  /** Set if any of the shard's events has expired. */
  expiry?: Expiry;
  /** The `seq_no` that the shard's next event will take. */
  end: number;
}

/** The shard's Merkle tree at one time. */
export interface TreeHead {
  size: number;
  /** In hexadecimal. */
  root: string;
  time: Micros;
}

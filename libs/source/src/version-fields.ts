import { type DocumentEvent, formatMicros, type Micros, type Operation } from '#events';
import type { Long } from '#json';

/** The fields by which users know a version. */
export interface VersionFields {
  _version: Long;
  _seq_no: number;
  _op: Operation;
  _recorded_at: string;
  /** Null while the version is current. */
  _superseded_at: string | null;
  _actor: string | null;
  _reason: string | null;
}

export function versionFieldsOf(version: DocumentEvent & { superseded_at?: Micros }): VersionFields {
  return {
    _version: version.version,
    _seq_no: version.seq_no,
    _op: version.op,
    _recorded_at: formatMicros(version.recorded_at),
    _superseded_at: version.superseded_at === undefined ? null : formatMicros(version.superseded_at),
    _actor: version.actor ?? null,
    _reason: version.reason ?? null,
  };
}

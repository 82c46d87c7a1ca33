/** The fields that come from an event and not from its source. A name with a leading dot is not shown to searches. */
export const BuiltIn = {
  id: '_id',
  op: '_op',
  routing: '_routing',
  actor: '_actor',
  reason: '_reason',
  nestedPath: '_nested_path',
  seqNo: '_seq_no',
  version: '_version',
  recordedAt: '_recorded_at',
  /** Stored in history segments. For the others it comes from their supersessions. */
  supersededAt: '_superseded_at',
  epoch: '.epoch',
  /** 1 for a delete, else 0. */
  tombstone: '.tombstone',
} as const;

/** Counts a row's tokens that share a position with the one before, as synonyms do. They add no length. */
export function overlapsOf(textField: string): string {
  return `.overlaps.${textField}`;
}

export function isInternal(field: string): boolean {
  return field.startsWith('.overlaps.') || field === BuiltIn.epoch || field === BuiltIn.tombstone;
}

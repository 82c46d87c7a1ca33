import { fromHex, type Hash, leafHash, toHex } from '#merkle';

/** What stands for an event that was deleted on purpose: its place and its leaf hash, and nothing of its content. */
const EXPIRED_LINE = /^\{"seq_no":\d{1,16},"expired":"([0-9a-f]{64})"\}$/;
/** A longer line is spared the test. */
const MAX_EXPIRED_LINE_BYTES = 104;

/** Such a line when it is parsed. `expired` is the leaf hash in hexadecimal. */
export interface ExpiredEvent {
  seq_no: number;
  expired: string;
}

export function encodeExpired(seqNo: number, leaf: Hash): string {
  return `{"seq_no":${seqNo},"expired":"${toHex(leaf)}"}`;
}

export function isExpired<T extends object>(record: T | ExpiredEvent): record is ExpiredEvent {
  return 'expired' in record;
}

/** The leaf hash that a line holds in place of its event, if the event has expired. */
export function expiredLeafOf(line: Buffer): Hash | undefined {
  const hex = line.length <= MAX_EXPIRED_LINE_BYTES ? EXPIRED_LINE.exec(line.toString())?.[1] : undefined;
  return hex === undefined ? undefined : fromHex(hex);
}

/** The leaf hash of an event's line, or of the event that an expired line stands for. */
export function leafOf(line: Buffer): Hash {
  return expiredLeafOf(line) ?? leafHash(line);
}

/** Of an event's line or an expired one, without parsing the rest. NaN for any other line. */
export function seqNoOf(line: Buffer): number {
  return Number(/^\{"seq_no":(\d+),/.exec(line.toString('latin1', 0, 32))?.[1]);
}

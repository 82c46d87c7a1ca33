import { leafOf } from '#events';
import { toHex } from '#merkle';

const SUFFIX_START = ',"shard":';
const SUFFIX = /^,"shard":(0|[1-9]\d{0,5}),"leaf":"([0-9a-f]{64})"\}$/;
const PARTIAL_START = '{"partial":';

/** What a trail was narrowed by, as it was asked for. */
export interface TrailFilter {
  from?: string;
  to?: string;
  id?: string;
}

export interface TrailEvent {
  /** The event's exact line in the log, or the line that stands for an expired one. */
  bytes: Buffer;
  shard: number;
  /** In hexadecimal. It lets a verifier name a changed line, which the root alone could not. */
  leaf: string;
}

/** An event's line with two fields added at its end, and a newline. */
export function trailLineOf(line: string, shard: number): string {
  return `${line.slice(0, -1)}${SUFFIX_START}${shard},"leaf":"${toHex(leafOf(Buffer.from(line)))}"}\n`;
}

export function parseTrailLine(line: string): TrailEvent | undefined {
  const end = line.lastIndexOf(SUFFIX_START);
  const suffix = end < 0 ? null : SUFFIX.exec(line.slice(end));
  if (!suffix) return undefined;
  return { bytes: Buffer.from(`${line.slice(0, end)}}`), shard: Number(suffix[1]), leaf: suffix[2] };
}

/** The last line of a filtered trail, where a whole one has its checkpoint. `earliestTime` tells of deleted history. */
export function partialMark(filter: TrailFilter, earliestTime?: string): string {
  return `${JSON.stringify({ partial: filter, earliest_time: earliestTime })}\n`;
}

export function isPartialMark(line: string): boolean {
  return line.startsWith(PARTIAL_START);
}

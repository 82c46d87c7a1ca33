import { decodeEvent } from '#events';
import type { EventPage, EventsRequest } from '../reads';
import type { Contents } from '../state/contents';

/** Bounds the work of one call where events are small. */
const MAX_PAGE_EVENTS = 2000;
/** A page ends with the event that takes it past this. */
const MAX_PAGE_BYTES = 1024 * 1024;

/**
 * Events in order of `seq_no`, as their exact lines. They come from the segments, so no log is needed. One
 * that has expired stands as its hash.
 */
export async function readEvents(
  contents: Contents,
  { from, size = Infinity, asOf }: EventsRequest,
): Promise<EventPage> {
  if (asOf !== undefined) contents.generations.checkWhole(asOf);
  const lines: string[] = [];
  let bytes = 0;
  for (const place of await contents.placesOf(from, from + Math.min(size, MAX_PAGE_EVENTS))) {
    const line = (await contents.line(place)).toString();
    if (asOf !== undefined && decodeEvent(line).recorded_at > asOf) return { lines, more: false };
    lines.push(line);
    if ((bytes += line.length) >= MAX_PAGE_BYTES) break;
  }
  return { lines, more: from + lines.length < contents.nextSeqNo };
}

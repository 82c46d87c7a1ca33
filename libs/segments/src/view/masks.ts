import type { Micros } from '#events';
import { BuiltIn } from '../built-in-fields';
import { IntList } from '../bytes/growing-list';
import { countUpTo } from '../bytes/sorted-search';
import type { Segment } from '../segment';
import { forEachSupersededRow, type SupersessionList, type Supersessions } from '../supersessions';
import { Visibility } from './visibility';

/** A segment, and for one that is not history, when its versions ended. */
export interface LiveSegment {
  segment: Segment;
  supersessions?: Supersessions;
}

/** The furthest that a latest segment's mask has been brought. Reads of the present each add a little to it. */
interface NewestMask {
  supersessionCount: number;
  visibility: Visibility;
}

/** Every version recorded up to `time`, deletes included. `undefined` if there is none. */
export async function versionsUpTo(segment: Segment, time: Micros): Promise<Visibility | undefined> {
  const limit = await rowsRecordedUpTo(segment, time);
  if (limit === 0) return undefined;
  const { rowCount } = segment;
  return remembered(
    segment,
    `upTo:${limit}`,
    () =>
      new Visibility(rowCount, limit === rowCount ? undefined : new Uint8Array(rowCount).fill(1, 0, limit)),
  );
}

/** The documents that were current at `time`. `undefined` if there is plainly none. */
export async function currentAt(
  { segment, supersessions }: LiveSegment,
  time: Micros,
): Promise<Visibility | undefined> {
  if (!supersessions && segment.range(BuiltIn.supersededAt)!.max <= time) return undefined;
  const limit = await rowsRecordedUpTo(segment, time);
  if (limit === 0) return undefined;
  if (!supersessions) return remembered(segment, `at:${time}`, () => currentInHistory(segment, limit, time));

  const count = supersessions.countUpTo(time);
  const { cache } = segment.pages;
  const newestKey = segment.cacheKey('newest mask');
  const newest = cache.get<NewestMask>(newestKey);
  if (limit < segment.rowCount || count < (newest?.supersessionCount ?? 0)) {
    return remembered(segment, `at:${limit}:${count}`, async () => {
      const documents = new Visibility(segment.rowCount, await documentsBelow(segment, limit));
      return documents.without(await supersededRows(segment, supersessions.slice(0, count)));
    });
  }
  if (newest?.supersessionCount === count) return newest.visibility;
  const before = newest?.visibility ?? new Visibility(segment.rowCount, await documentsBelow(segment, limit));
  const since = supersessions.slice(newest?.supersessionCount ?? 0, count);
  const visibility = before.without(await supersededRows(segment, since));
  return cache.set(newestKey, { supersessionCount: count, visibility }, visibility.heapBytes).visibility;
}

async function remembered(
  segment: Segment,
  what: string,
  make: () => Visibility | Promise<Visibility>,
): Promise<Visibility> {
  const key = segment.pages.key(what);
  const cached = segment.pages.cache.get<Visibility>(key);
  if (cached) return cached;
  const visibility = await make();
  return segment.pages.cache.set(key, visibility, visibility.heapBytes);
}

async function rowsRecordedUpTo(segment: Segment, time: Micros): Promise<number> {
  const { min, max } = segment.range(BuiltIn.recordedAt)!;
  if (time < min) return 0;
  if (time >= max) return segment.rowCount;
  return countUpTo((await segment.numbers(BuiltIn.recordedAt))!.values, time);
}

/** The rows below `limit` that are not deletes. `undefined` if that is all of them. */
async function documentsBelow(segment: Segment, limit: number): Promise<Uint8Array | undefined> {
  const operations = (await segment.terms(BuiltIn.op))!;
  const ordinal = segment.range(BuiltIn.tombstone)!.max > 0 ? await operations.find('delete') : -1;
  if (ordinal < 0 && limit === segment.rowCount) return undefined;
  const mask = new Uint8Array(segment.rowCount).fill(1, 0, limit);
  if (ordinal >= 0) for (const row of (await operations.postings(ordinal)).rows) mask[row] = 0;
  return mask;
}

async function currentInHistory(segment: Segment, limit: number, time: Micros): Promise<Visibility> {
  const ends = (await segment.numbers(BuiltIn.supersededAt))!.values;
  const mask = (await documentsBelow(segment, limit)) ?? new Uint8Array(segment.rowCount).fill(1);
  for (let row = 0; row < limit; row++) mask[row] &= Number(ends[row] > time);
  return new Visibility(segment.rowCount, mask);
}

/** Some of the versions may be of other segments. */
async function supersededRows(segment: Segment, versions: SupersessionList): Promise<Int32Array> {
  const rows = new IntList();
  if (versions.seqNos.length > 0)
    forEachSupersededRow(versions, (await segment.numbers(BuiltIn.seqNo))!.values, (row) => rows.push(row));
  return rows.view();
}

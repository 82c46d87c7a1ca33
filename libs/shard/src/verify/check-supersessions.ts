import { formatMicros, type Micros } from '#events';
import { BuiltIn, checkRange, compareTerms, type Segment, type TermDictionary } from '#segments';
import type { StoredSegment } from '../store/segment-store';
import { Mismatch } from './findings';
import type { Inspection } from './inspection';

/** Ids that are held of each segment at a time. */
const PAGE_IDS = 1024;

interface Version {
  seqNo: number;
  recordedAt: Micros;
  supersededAt?: Micros;
  file: string;
}

/** Walks one segment's ids in order. */
class IdCursor {
  private ordinal = 0;

  private constructor(
    private readonly segment: Segment,
    private readonly ids: TermDictionary,
    /** For a latest segment, by `seq_no`. */
    private readonly ends?: Map<number, Micros>,
  ) {}

  static async open(stored: StoredSegment): Promise<IdCursor> {
    const { segment } = stored;
    if (segment.isHistory) await checkEndsColumn(segment);
    return new IdCursor(segment, (await segment.terms(BuiltIn.id))!, endsOf(stored));
  }

  /** The last id of the next page, if there is one. */
  async pageEnd(): Promise<string | undefined> {
    const { size } = this.ids;
    return this.ordinal < size ? this.ids.term(Math.min(this.ordinal + PAGE_IDS, size) - 1) : undefined;
  }

  /** Adds the versions of the next ids, up to one that is no later than the page's end. */
  async take(lastId: string, into: Map<string, Version[]>): Promise<void> {
    const { segment, ids } = this;
    const rows: number[] = [];
    const owners: Version[][] = [];
    for (const id of await ids.terms(this.ordinal, this.ordinal + PAGE_IDS)) {
      if (compareTerms(id, lastId) > 0) break;
      const versions = into.get(id) ?? [];
      into.set(id, versions);
      for (const row of (await ids.postings(this.ordinal++)).rows) {
        rows.push(row);
        owners.push(versions);
      }
    }
    const seqNos = await segment.longsAt(BuiltIn.seqNo, rows);
    const times = await segment.longsAt(BuiltIn.recordedAt, rows);
    const ends = this.ends ? undefined : await segment.longsAt(BuiltIn.supersededAt, rows);
    for (const [i, versions] of owners.entries()) {
      const seqNo = Number(seqNos[i]);
      const supersededAt = ends ? Number(ends[i]) : this.ends!.get(seqNo);
      versions.push({ seqNo, recordedAt: Number(times[i]), supersededAt, file: segment.source.name });
    }
  }
}

/** Checks that each version ends exactly when its id's next one begins, and that an id's last has no end. */
export async function checkSupersessions({ segments, pause }: Inspection): Promise<void> {
  const cursors: IdCursor[] = [];
  for (const stored of segments) cursors.push(await IdCursor.open(stored));
  let first: Mismatch | undefined;
  for (;;) {
    const pageEnds = await Promise.all(cursors.map((cursor) => cursor.pageEnd()));
    const lastId = pageEnds
      .filter((id) => id !== undefined)
      .sort(compareTerms)
      .at(0);
    if (lastId === undefined) break;
    const byId = new Map<string, Version[]>();
    for (const cursor of cursors) {
      await cursor.take(lastId, byId);
      await pause();
    }
    for (const [id, versions] of byId) first = wrongEndAmong(id, versions, first?.problem.seq_no) ?? first;
  }
  if (first) throw first;
}

function wrongEndAmong(id: string, versions: Version[], before = Infinity): Mismatch | undefined {
  versions.sort((a, b) => a.seqNo - b.seqNo);
  const at = versions.findIndex(({ supersededAt }, i) => supersededAt !== versions.at(i + 1)?.recordedAt);
  if (at < 0 || versions[at].seqNo >= before) return undefined;
  const { seqNo, supersededAt, file } = versions[at];
  const state = (end?: Micros): string => (end === undefined ? 'current' : `ended at ${formatMicros(end)}`);
  const reason =
    `[${file}] has event ${seqNo} of [${id}] as ${state(supersededAt)}, ` +
    `but the events have it as ${state(versions.at(at + 1)?.recordedAt)}`;
  return new Mismatch({ seq_no: seqNo, file, reason });
}

/** A read takes a prefix of the list by time, so it must be in order, and name no version twice. */
function endsOf({ segment, supersessions }: StoredSegment): Map<number, Micros> | undefined {
  if (!supersessions) return undefined;
  const { seqNos, times } = supersessions.slice(0);
  const ends = new Map<number, Micros>();
  for (const [i, seqNo] of seqNos.entries()) {
    if (ends.has(seqNo) || times[i] < times[i - 1]) throw misplacedEnd(segment, seqNo);
    ends.set(seqNo, times[i]);
  }
  return ends;
}

/** The nested rows of a version in history end when its root does. */
async function checkEndsColumn(segment: Segment): Promise<void> {
  const ends = (await segment.numbers(BuiltIn.supersededAt))!;
  checkRange(segment, BuiltIn.supersededAt, ends);
  const seqNos = (await segment.numbers(BuiltIn.seqNo))!.values;
  if (ends.starts) throw misplacedEnd(segment, seqNos[0]);
  for (let row = 1; row < segment.rowCount; row++) {
    if (seqNos[row] === seqNos[row - 1] && ends.values[row] !== ends.values[row - 1])
      throw misplacedEnd(segment, seqNos[row]);
  }
}

function misplacedEnd({ source: { name: file } }: Segment, seqNo: number): Mismatch {
  return new Mismatch({
    seq_no: seqNo,
    file,
    reason: `[${file}] has an end for event ${seqNo} out of place`,
  });
}

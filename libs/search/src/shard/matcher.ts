import type { SegmentMatches } from '#aggregations';
import { isAnnalError } from '#errors';
import { SEARCH_TIMED_OUT, type ShardSearch, shortlist, type Weight } from '#query';
import { BuiltIn, type SegmentView } from '#segments';
import type { SearchRequest } from '../request/search-request';
import { countMatches, firstPlacePast, keepMatches, seqNosOf, takeRows } from './match-sets';
import type { ShardContext } from './shard-context';
import { bindSlice, type Slicer } from './slices';

/** How many times wider each range of `_seq_no` is than the last, while a page in document order is not full. */
const RANGE_GROWTH = 4;

interface Filters {
  query: Weight;
  postFilter?: Weight;
  slicer?: Slicer;
}

/** Finds the matches of a search in one shard. If its time runs out, it keeps those of the segments it has done. */
export class Matcher {
  /** What aggregations see. */
  matches: SegmentMatches[] = [];
  /** Those that also pass `post_filter`. */
  hits: SegmentMatches[] = [];
  timedOut = false;
  terminatedEarly = false;
  /** Set where matches were passed over: there are at least this many, which is more than are to be counted. */
  leastTotal?: number;

  constructor(
    private readonly context: ShardContext,
    private readonly request: SearchRequest,
    private readonly search: ShardSearch,
    private readonly scores: boolean,
  ) {}

  async findAll(): Promise<void> {
    await this.untilTimeout(async () => {
      const filters = await this.bind();
      for (const segment of this.search.view.segments) await this.add(filters, segment);
    });
    const { terminateAfter = Infinity } = this.request;
    if (countMatches(this.hits) > terminateAfter) await this.keepFirst(terminateAfter);
  }

  /** Finds at least the `count` hits with the best scores. */
  async findBest(count: number): Promise<void> {
    await this.untilTimeout(async () => {
      const filters = await this.bind();
      const countUpTo = this.request.trackedHits ?? 0;
      const listed = await shortlist(filters.query, this.search, { count, countUpTo });
      for (const segment of this.search.view.segments) {
        const within = listed?.rows.get(segment);
        if (within?.length !== 0) await this.add(filters, segment, within);
      }
      this.leastTotal = listed?.leastTotal;
    });
  }

  /**
   * Finds at least the first `count` hits past a `_seq_no`, and looks little further: so a scroll in document order
   * costs as much for its last page as for its first.
   */
  async findNext(count: number, afterSeqNo: number): Promise<void> {
    const ranges = this.search.view.segments.map((segment) => ({
      segment,
      ...segment.range(BuiltIn.seqNo)!,
    }));
    const last = ranges.reduce((highest, { max }) => Math.max(highest, max), -1);
    await this.untilTimeout(async () => {
      const filters = await this.bind();
      let after = Math.max(afterSeqNo, -1);
      for (let width = count; after < last && countMatches(this.hits) < count; width *= RANGE_GROWTH) {
        const upTo = after + width;
        for (const { segment, min, max } of ranges) {
          if (max > after && min <= upTo)
            await this.add(filters, segment, await rootsBetween(segment, after, upTo));
        }
        after = upTo;
      }
    });
  }

  async untilTimeout<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isAnnalError(error, SEARCH_TIMED_OUT)) throw error;
      this.timedOut = true;
      return undefined;
    }
  }

  private async bind(): Promise<Filters> {
    const { context, search } = this;
    const { postFilter, slice } = this.request;
    return {
      slicer: slice && bindSlice(context, slice),
      postFilter: postFilter === undefined ? undefined : await context.parse(postFilter).weight(search),
      query: await context.filteredQuery.weight(search, context.subject.boost),
    };
  }

  private async add(
    { query, postFilter, slicer }: Filters,
    segment: SegmentView,
    within?: Int32Array,
  ): Promise<void> {
    await this.search.checkpoint.pause();
    const { minScore } = this.request;
    const { rows, scores } = await query.matches(segment, {
      scores: this.scores || minScore !== undefined,
      within,
    });
    let matches: SegmentMatches = { segment, rows, scores };
    if (minScore !== undefined)
      matches = keepMatches(matches, (place) => scores![place] >= Math.fround(minScore));
    if (slicer) matches = await slicer(matches);
    const passed = await postFilter?.matches(segment, { scores: false, within: matches.rows });
    this.matches.push(matches);
    this.hits.push(passed ? takeRows(matches, passed.rows) : matches);
  }

  /** Stops after the first `count` hits in the order of `_seq_no`, so that merges do not change which they are. */
  private async keepFirst(count: number): Promise<void> {
    const columns = await Promise.all(this.hits.map(({ segment }) => seqNosOf(segment)));
    const firsts = this.hits.flatMap(({ rows }, i) =>
      Array.from(rows.subarray(0, count), (row) => columns[i][row]),
    );
    const lastSeqNo = Float64Array.from(firsts).sort()[count - 1];
    const cut = ({ segment, rows, scores }: SegmentMatches, i: number): SegmentMatches => {
      const end = firstPlacePast(rows, columns[i], lastSeqNo);
      return { segment, rows: rows.subarray(0, end), scores: scores?.subarray(0, end) };
    };
    this.matches = this.matches.map(cut);
    this.hits = this.hits.map(cut);
    this.terminatedEarly = true;
  }
}

async function rootsBetween(segment: SegmentView, after: number, upTo: number): Promise<Int32Array> {
  const roots = await segment.roots();
  const seqNos = await seqNosOf(segment);
  return roots.subarray(firstPlacePast(roots, seqNos, after), firstPlacePast(roots, seqNos, upTo));
}

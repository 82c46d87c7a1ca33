import type { SegmentMatches } from '#aggregations';
import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { Hit } from '#segments';
import type { SortClause } from '../request/sort-clauses';
import { firstPlacePast, seqNosOf, takePlaces } from '../shard/match-sets';
import type { ShardContext } from '../shard/shard-context';
import { type Candidate, compareCandidates, type Position, type SortValue } from './candidate';
import { Groups } from './groups';
import { Ranking, type Threshold } from './ranking';
import type { SegmentKey, SortKey, SortKind } from './sort-key';
import { bindSortKey } from './sort-keys';

/** A candidate, with where it is in the view. */
export interface Located extends Hit {
  candidate: Candidate;
}

export interface SorterOptions {
  sort: readonly SortClause[];
  /** With this, only the best match for each value of the field is kept. */
  collapse?: { field: string };
}

/** Gives one segment's best matches, one at each call, and then `undefined`. Terms are read only as they are asked for. */
type Run = () => Promise<Located | undefined>;

/** Finds the best matches of a shard. */
export class Sorter {
  private readonly signs: number[];

  private constructor(
    private readonly context: ShardContext,
    private readonly sort: readonly SortClause[],
    private readonly keys: SortKey[],
    private readonly groups: Groups | undefined,
  ) {
    this.signs = sort.map(({ descending }) => (descending ? -1 : 1));
  }

  /** The rows to be sorted are objects of the nested field `level`, or else roots. */
  static async bind(
    context: ShardContext,
    { sort, collapse }: SorterOptions,
    level?: string,
  ): Promise<Sorter> {
    const keys: SortKey[] = [];
    for (const clause of sort) keys.push(await bindSortKey(context, clause, level));
    return new Sorter(context, sort, keys, collapse && (await Groups.bind(context, collapse.field)));
  }

  get kinds(): SortKind[] {
    return this.keys.map(({ kind }) => kind);
  }

  /** Reads `search_after`. */
  readPosition(values: JsonValue[]): Position {
    if (values.length !== this.keys.length) {
      throw illegalArgument(`[search_after] has ${values.length} values, but [sort] has ${this.keys.length}`);
    }
    return { values: values.map((value, i) => this.keys[i].read(value)) };
  }

  show(values: SortValue[]): JsonValue[] {
    return values.map((value, i) => this.keys[i].show(value));
  }

  /** The best `size` matches past `after`, best first. */
  async top(matches: readonly SegmentMatches[], size: number, after?: Position): Promise<Located[]> {
    const heads: { next: Run; located: Located }[] = [];
    for (const ofSegment of size > 0 ? matches : []) {
      if (ofSegment.rows.length === 0) continue;
      await this.context.search.checkpoint.pause();
      const next = await this.runOf(ofSegment, size, after);
      const located = await next();
      if (located) heads.push({ next, located });
    }
    const top: Located[] = [];
    const groupsSeen = new Set<SortValue | undefined>();
    while (top.length < size && heads.length > 0) {
      const head = heads.reduce((a, b) =>
        compareCandidates(this.sort, a.located.candidate, b.located.candidate) < 0 ? a : b,
      );
      const { group } = head.located.candidate;
      if (!groupsSeen.has(group)) top.push(head.located);
      if (this.groups) groupsSeen.add(group);
      const located = await head.next();
      if (located) head.located = located;
      else heads.splice(heads.indexOf(head), 1);
    }
    return top;
  }

  private async runOf(all: SegmentMatches, size: number, after: Position | undefined): Promise<Run> {
    const matches = this.groups ? await this.leadersOf(all, this.groups) : all;
    const { segment, rows, scores } = matches;
    const keys = await this.keysOf(matches);
    const groups = await this.groups?.forSegment(matches);
    const threshold = after && (await this.thresholdOf(after, keys, matches));
    const places = new Ranking(keys, this.signs, rows.length).top(size, threshold);
    let taken = 0;
    return async () => {
      if (taken === places.length) return undefined;
      const place = places[taken++];
      const row = rows[place];
      const candidate: Candidate = { seqNo: await segment.seqNoAt(row), score: scores?.[place], values: [] };
      for (const key of keys) candidate.values.push(await key.valueAt(place));
      if (groups) candidate.group = await groups.groupAt(place);
      return { segment, row, candidate };
    };
  }

  private async leadersOf(matches: SegmentMatches, groups: Groups): Promise<SegmentMatches> {
    const ranking = new Ranking(await this.keysOf(matches), this.signs, matches.rows.length);
    return takePlaces(matches, (await groups.forSegment(matches)).leaders(ranking));
  }

  private async keysOf(matches: SegmentMatches): Promise<SegmentKey[]> {
    const keys: SegmentKey[] = [];
    for (const key of this.keys) keys.push(await key.forSegment(matches));
    return keys;
  }

  private async thresholdOf(
    after: Position,
    keys: SegmentKey[],
    { segment, rows }: SegmentMatches,
  ): Promise<Threshold> {
    const points = await Promise.all(keys.map(async (key, i) => key.pointOf(after.values[i])));
    const { ordinal } = this.context.subject;
    if (after.hit?.shardOrdinal === ordinal) {
      const seqNos = await seqNosOf(segment);
      return { points, firstTiedPlace: firstPlacePast(rows, seqNos, after.hit.seqNo) };
    }
    return { points, firstTiedPlace: after.hit && after.hit.shardOrdinal < ordinal ? 0 : rows.length };
  }
}

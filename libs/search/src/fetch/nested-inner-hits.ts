import { illegalArgument, unsupported } from '#errors';
import { ChildMatcher, innerHitsOf, type Query } from '#query';
import type { Hit } from '#segments';
import { type HitOptions, needsScores } from '../request/hit-options';
import { checkInnerWindow } from '../request/index-limits';
import { type InnerHitsRequest, parseInnerHits } from '../request/inner-hits';
import { maxScoreOf } from '../shard/max-score';
import type { ShardContext } from '../shard/shard-context';
import { Sorter } from '../sort/sorter';
import type { HitFetcher, HitOrigin } from './hit-fetcher';
import type { HitList } from './search-hit';

type MakeFetcher = (options: HitOptions, origin: HitOrigin) => HitFetcher;

interface Definition {
  path: string;
  /** The nested field whose objects the outer hits are. */
  parentPath: string | undefined;
  query: Query;
  options: InnerHitsRequest;
}

/** Finds the objects of a hit that made a `nested` query match. */
export class NestedInnerHits {
  readonly name: string;
  private bound?: { children: ChildMatcher; sorter: Sorter; fetcher: HitFetcher };

  private constructor(
    private readonly context: ShardContext,
    private readonly definition: Definition,
    private readonly makeFetcher: MakeFetcher,
  ) {
    const { options, path } = definition;
    if (options.collapse) throw unsupported('[collapse] in the [inner_hits] of a [nested] query');
    checkInnerWindow(options, context.settings);
    this.name = options.name ?? path;
  }

  /** One for each of the outermost `nested` queries with `inner_hits`. */
  static of(
    context: ShardContext,
    queries: readonly Query[],
    parentPath: string | undefined,
    makeFetcher: MakeFetcher,
  ): NestedInnerHits[] {
    const all = queries.flatMap(innerHitsOf).map(({ path, query, options }) => {
      return new NestedInnerHits(
        context,
        { path, parentPath, query, options: parseInnerHits(options) },
        makeFetcher,
      );
    });
    const twin = all.find(({ name }, i) => all.findIndex((other) => other.name === name) < i);
    if (twin) throw illegalArgument(`two [inner_hits] are called [${twin.name}]; give each its own [name]`);
    return all;
  }

  async of({ segment, row }: Hit): Promise<HitList> {
    const { options } = this.definition;
    const { children, sorter, fetcher } = (this.bound ??= await this.bind());
    const found = await children.matches(segment, {
      scores: needsScores(options),
      within: Int32Array.of(row),
    });
    const matches = [{ segment, ...found }];
    const top = await sorter.top(matches, options.from + options.size);
    return {
      total: { value: found.rows.length, relation: 'eq' },
      maxScore: maxScoreOf(options, matches, top),
      hits: await fetcher.fetch(top.slice(options.from)),
    };
  }

  private async bind(): Promise<NonNullable<typeof this.bound>> {
    const { path, query, options } = this.definition;
    const sorter = await Sorter.bind(this.context, options, path);
    const fetcher = this.makeFetcher(options, { query, sorter, level: path, innerHitsFrom: [query] });
    return { children: await ChildMatcher.of(this.definition, this.context.search), sorter, fetcher };
  }
}

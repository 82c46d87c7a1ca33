import { illegalArgument } from '#errors';
import { getOwn, isJsonObject, type JsonObject } from '#json';
import type { DslObject } from '#query';
import type { Aggregator, FieldContext } from '../aggregator';
import { checked, readInteger } from '../options';
import { compareKeys, identityOf, type Key } from '../rows/key';
import { ceilingId } from '../rows/key-table';
import { type Level, Tuples } from '../rows/tuples';
import { collectChosenBuckets, mergeBuckets, type PartialBucket } from './bucket-partials';
import { CompositeSource } from './composite-source';

const DEFAULT_SIZE = 10;

/** Pages of buckets make sense only where there is one set of them. */
const ALLOWED_ANCESTORS = ['nested', 'reverse_nested', 'filter'];

export function parseComposite(
  options: DslObject,
  ancestors: readonly string[],
): Aggregator<PartialBucket<Key[]>[]> {
  const parent = ancestors.find((type) => !ALLOWED_ANCESTORS.includes(type));
  if (parent) throw illegalArgument(`A [composite] aggregation cannot be inside a [${parent}] aggregation`);
  const sources = readSources(options);
  const size = readInteger(options, 'size', 1) ?? DEFAULT_SIZE;
  const after = options.value('after');
  if (after !== undefined && !isJsonObject(after))
    throw options.error('needs [after] to be the [after_key] of a page');
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const readers = sources.map((source) => source.reader(context));
      const afterKeys = after && parseAfter(after, sources, context);
      const tuples = await Tuples.of(selection, readers, context.search.checkpoint);
      const walks = await Promise.all(
        sources.map((source, i) => planWalk(source, tuples.levels[i], afterKeys?.[i])),
      );
      const page: number[] = [];
      visit(walks, { depth: 0, owner: 0, isOnEdge: after !== undefined }, page, size);
      context.budget.spend(page.length);
      return collectChosenBuckets(tuples, { chosen: [page] }, context, children);
    },
    reducer(context, children) {
      context.budget.check(size);
      const presenters = sources.map((source) => source.presenter(context));
      const reduceChildren = children.reducer(context);
      return (partials) => {
        const merged = [...mergeBuckets(partials, identityOf).values()];
        const page = merged.sort((a, b) => compareBySources(sources, a.key, b.key)).slice(0, size);
        context.budget.spend(page.length);
        const buckets = page.map(({ key, docCount, children: inner }) => {
          const members = sources.map(({ name }, i) => [name, presenters[i](key[i])] as const);
          const label = `{${members.map(([name, value]) => `${name}=${value}`).join(', ')}}`;
          return {
            label,
            fields: { key: Object.fromEntries(members) },
            docCount,
            children: reduceChildren(inner),
          };
        });
        return {
          type: 'composite',
          fields: page.length > 0 ? { after_key: buckets.at(-1)?.fields.key } : {},
          buckets,
        };
      };
    },
  };
}

function readSources(options: DslObject): CompositeSource[] {
  if (!options.has('sources')) throw illegalArgument('[composite] requires [sources]');
  return checked(() => {
    const sources = (options.list('sources') ?? []).map((json) => CompositeSource.read(json));
    if (sources.length > 0 && new Set(sources.map(({ name }) => name)).size === sources.length)
      return sources;
    throw illegalArgument(
      '[composite] needs at least one source in [sources], and each with a name of its own',
    );
  });
}

function parseAfter(after: JsonObject, sources: readonly CompositeSource[], context: FieldContext): Key[] {
  if (Object.keys(after).length !== sources.length) {
    throw illegalArgument(`[after] must have one value for each of the ${sources.length} sources`);
  }
  return sources.map((source) => source.parseAfter(getOwn(after, source.name), context));
}

function compareBySources(sources: readonly CompositeSource[], a: Key[], b: Key[]): number {
  const i = sources.findIndex((_, place) => compareKeys(a[place], b[place]) !== 0);
  return i < 0 ? 0 : sources[i].compare(a[i], b[i]);
}

/** How to go through the buckets of one level. */
interface Walk {
  readonly level: Level;
  /** Where a key id comes in the source's order. */
  readonly rankOf: (keyId: number) => number;
  /** The rank of the key in `after`. One that no row has falls between two ranks. */
  readonly afterRank: number;
}

async function planWalk(source: CompositeSource, level: Level, after: Key | undefined): Promise<Walk> {
  const { table } = level;
  const keyAt = async (id: number) => (id < table.counts.length ? (await table.keys([id]))[0] : undefined);
  const nullId = (await keyAt(0)) === null ? 0 : undefined;
  const nullRank = (source.isNullFirst ? -1 : 1) * (table.counts.length + 1);
  const rankOf = (id: number): number => (id === nullId ? nullRank : source.isDescending ? -id : id);
  if (after === undefined || after === null) return { level, rankOf, afterRank: nullRank };
  const ceiling = await ceilingId(table, after);
  const isFound = compareKeys((await keyAt(ceiling)) ?? null, after) === 0;
  return { level, rankOf, afterRank: rankOf(isFound ? ceiling : ceiling - 0.5) };
}

interface Position {
  readonly depth: number;
  readonly owner: number;
  /** Whether the keys so far are those of `after`. */
  readonly isOnEdge: boolean;
}

/** Adds to the page, in order, the buckets under one owner that come after `after`. */
function visit(
  walks: readonly Walk[],
  { depth, owner, isOnEdge }: Position,
  page: number[],
  size: number,
): void {
  if (depth === walks.length) {
    if (!isOnEdge) page.push(owner);
    return;
  }
  const { level, rankOf, afterRank } = walks[depth];
  const { starts, keyIds } = level.buckets;
  const rank = (bucket: number): number => rankOf(keyIds[bucket]);
  const owned: number[] = [];
  for (let bucket = starts[owner]; bucket < starts[owner + 1]; bucket++) {
    if (!isOnEdge || rank(bucket) >= afterRank) owned.push(bucket);
  }
  for (const bucket of owned.sort((a, b) => rank(a) - rank(b))) {
    if (page.length === size) return;
    visit(
      walks,
      { depth: depth + 1, owner: bucket, isOnEdge: isOnEdge && rank(bucket) === afterRank },
      page,
      size,
    );
  }
}

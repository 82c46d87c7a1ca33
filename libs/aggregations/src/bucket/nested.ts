import { illegalArgument } from '#errors';
import { type DslObject, NestedRows, parsingError } from '#query';
import { BuiltIn } from '#segments';
import type { AnyAggregator } from '../aggregator';
import { expand } from '../rows/expansion';
import { distinctRows, gather, mapSlices, pick, type Selection, type Slice } from '../rows/selection';
import { singleBucket } from './single-bucket';

export function parseNested(options: DslObject): AnyAggregator {
  const path = options.string('path');
  if (path === undefined) throw parsingError('[nested] requires [path]');
  return singleBucket('nested', (selection) => moveTo(path, selection));
}

export function parseReverseNested(options: DslObject, ancestors: readonly string[]): AnyAggregator {
  if (!ancestors.includes('nested'))
    throw illegalArgument('A [reverse_nested] aggregation must be inside a [nested] one');
  const path = options.string('path');
  return singleBucket('reverse_nested', (selection) => moveTo(path, selection));
}

/** Goes up to the nearest level that holds both the selection's rows and the objects of `path`, and then down. */
async function moveTo(path: string | undefined, selection: Selection): Promise<Selection> {
  const from = selection.nestedPath;
  const slices = await mapSlices(selection, async (slice) => {
    const shared = await sharedLevel(slice, from, path);
    if (from !== undefined && from !== shared) {
      slice = ascend(slice, await NestedRows.of(slice.segment, from, shared), selection.ownerCount);
    }
    return path === undefined || path === shared
      ? slice
      : descend(slice, await NestedRows.of(slice.segment, path, shared));
  });
  return { ownerCount: selection.ownerCount, slices, nestedPath: path };
}

/** The longest nested path that both begin with, or undefined for the root. */
async function sharedLevel({ segment }: Slice, a = '', b = ''): Promise<string | undefined> {
  const nestedPaths = await segment.terms(BuiltIn.nestedPath);
  for (const steps = a.split('.'); steps.length > 0; steps.pop()) {
    const level = steps.join('.');
    if (nestedPaths && `${b}.`.startsWith(`${level}.`) && (await nestedPaths.find(level)) >= 0) return level;
  }
  return undefined;
}

function descend(slice: Slice, nested: NestedRows): Slice {
  const parents = distinctRows(slice);
  const children = nested.childrenOf(parents);
  const places = byRow(slice, parents, (place) => place);
  const { slice: repeated, at } = expand({ ...slice, rows: places }, children, false);
  return { ...repeated, rows: gather(children.rows, at) };
}

function ascend(slice: Slice, nested: NestedRows, ownerCount: number): Slice {
  const children = distinctRows(slice);
  const parents = nested.parentOfEach(children);
  const rows = byRow(slice, children, (place) => parents[place]);
  const lastRows = new Int32Array(ownerCount).fill(-1);
  const firsts = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const owner = slice.owners ? slice.owners[i] : 0;
    if (lastRows[owner] !== rows[i]) firsts[count++] = i;
    lastRows[owner] = rows[i];
  }
  return pick({ ...slice, rows }, firsts.subarray(0, count));
}

/** For each entry, a number that depends on the place of its row among the `distinct` ones. */
function byRow(
  { segment, rows }: Slice,
  distinct: Int32Array,
  numberAt: (place: number) => number,
): Int32Array {
  const numbers = new Int32Array(segment.rowCount);
  for (let place = 0; place < distinct.length; place++) numbers[distinct[place]] = numberAt(place);
  return gather(numbers, rows);
}

import { BuiltIn, type SegmentView } from '#segments';
import { maskRows, NO_ROWS, seekRow } from './row-sets';

/** The children of `parents[i]` are `rows[starts[i]]` up to `rows[starts[i + 1]]`. */
export interface ChildRows {
  rows: Int32Array;
  starts: Uint32Array;
}

/** The visible rows that are objects of the nested field `path`, or the visible roots if there is no path. */
async function rowsOfLevel(segment: SegmentView, path?: string): Promise<Int32Array> {
  if (path === undefined) return segment.roots();
  const paths = await segment.terms(BuiltIn.nestedPath);
  const ordinal = paths ? await paths.find(path) : -1;
  return paths && ordinal >= 0 ? maskRows((await paths.postings(ordinal)).rows, segment.visible) : NO_ROWS;
}

/** Joins the visible objects of a nested field to the rows, of any level above it, that hold them. */
export class NestedRows {
  private constructor(
    readonly children: Int32Array,
    readonly parents: Int32Array,
  ) {}

  /** Without a `parentPath` the parents are the roots. */
  static async of(segment: SegmentView, path: string, parentPath?: string): Promise<NestedRows> {
    return new NestedRows(await rowsOfLevel(segment, path), await rowsOfLevel(segment, parentPath));
  }

  /** The children of some ascending parents. */
  childrenOf(parents: Int32Array): ChildRows {
    const firsts = new Uint32Array(parents.length);
    const starts = new Uint32Array(parents.length + 1);
    let place = 0;
    let end = 0;
    for (let i = 0; i < parents.length; i++) {
      // An object stands before its parent, and after the parent before that one.
      place = seekRow(this.parents, parents[i], place);
      firsts[i] = seekRow(this.children, place === 0 ? 0 : this.parents[place - 1] + 1, end);
      end = seekRow(this.children, parents[i], firsts[i]);
      starts[i + 1] = starts[i] + end - firsts[i];
    }
    const rows = new Int32Array(starts[parents.length]);
    for (let i = 0; i < parents.length; i++) {
      for (let to = starts[i], from = firsts[i]; to < starts[i + 1];) rows[to++] = this.children[from++];
    }
    return { rows, starts };
  }

  /** The parent of each of some ascending children, so with repeats. */
  parentOfEach(children: Int32Array): Int32Array {
    const parents = new Int32Array(children.length);
    let place = 0;
    for (let i = 0; i < children.length; i++) {
      place = seekRow(this.parents, children[i], place);
      parents[i] = this.parents[place];
    }
    return parents;
  }

  /** The distinct parents of some ascending children. */
  parentsOf(children: Int32Array): Int32Array {
    return this.parentOfEach(children).filter((row, i, rows) => i === 0 || row !== rows[i - 1]);
  }
}

import { parseSource, type SourceObject, type SourceValue, stringifyJson } from '#json';
import type { Mapping } from '#mapping';
import { NestedRows, placeOfRow } from '#query';
import type { Hit } from '#segments';
import { filterSource, shownSource, type SourceFilter } from '#source';
import type { NestedIdentity } from './search-hit';

/** One step down from the root to a nested object. */
interface Step {
  /** From the step before. */
  field: string;
  offset: number;
}

/** Where a nested object stands in its document. */
export interface NestedPlace {
  path: string;
  rootRow: number;
  steps: Step[];
}

/** Finds the place of a row that is an object of the nested field `path`. */
export async function placeOfObject(
  mapping: Mapping,
  { segment, row }: Hit,
  path: string,
): Promise<NestedPlace> {
  const steps: Step[] = [];
  let current = row;
  for (let level: string | undefined = path; level !== undefined;) {
    const above: string | undefined = mapping.object(level)?.nestedPath;
    const join = await NestedRows.of(segment, level, above);
    const parent = join.parentOfEach(Int32Array.of(current));
    const offset = placeOfRow(join.childrenOf(parent).rows, current);
    steps.unshift({ field: above === undefined ? level : level.slice(above.length + 1), offset });
    current = parent[0];
    level = above;
  }
  return { path, rootRow: current, steps };
}

export function identityOf({ steps }: NestedPlace): NestedIdentity | undefined {
  return steps.reduceRight<NestedIdentity | undefined>(
    (inner, step) => ({ ...step, _nested: inner }),
    undefined,
  );
}

/** The source of a version, or of one nested object in it. It is parsed only if something needs that. */
export class HitSource {
  private parsed?: SourceObject;

  constructor(
    private readonly text: string,
    private readonly mapping: Mapping,
    private readonly place?: NestedPlace,
  ) {}

  /** A document that holds nothing but this source, so that fields are found in it by their full names. */
  get document(): SourceObject {
    const keys = this.place?.path.split('.') ?? [];
    return keys.reduceRight<SourceObject>((inner, key) => new Map([[key, inner]]), this.object);
  }

  /** The JSON text of what `filter` and the mapping let a hit show. */
  shown(filter: SourceFilter): string | undefined {
    if (!this.place) return shownSource(this.mapping, this.text, filter)?.text;
    const { enabled, includes, excludes } = this.mapping.source;
    if (!filter.fetch || !enabled) return undefined;
    const mapped = { fetch: true, includes, excludes };
    const prefix = `${this.place.path}.`;
    return stringifyJson(filterSource(filterSource(this.object, mapped, prefix), filter, prefix));
  }

  private get object(): SourceObject {
    return (this.parsed ??= (this.place?.steps ?? []).reduce<SourceObject>(
      (parent, { field, offset }) => objectsAt(parent, field)[offset] ?? new Map(),
      parseSource(this.text) as SourceObject,
    ));
  }
}

/** The objects at a path, in the order of the source. Keys may hold dots. */
function objectsAt(value: SourceValue, path: string): SourceObject[] {
  if (Array.isArray(value)) return value.flatMap((item) => objectsAt(item, path));
  if (!(value instanceof Map)) return [];
  if (path === '') return [value];
  return [...value].flatMap(([key, item]) => {
    if (key === path || path.startsWith(`${key}.`)) return objectsAt(item, path.slice(key.length + 1));
    return key.startsWith(`${path}.`) ? [new Map([[key.slice(path.length + 1), item]])] : [];
  });
}

import { sourceEquals, type SourceObject, type SourceValue } from '#json';

export type PatchOperation =
  { op: 'add' | 'replace'; path: string; value: SourceValue } | { op: 'remove'; path: string };

/** The RFC 6902 patch that turns one source into another. A number that is spelt differently has changed. */
export function diffSources(from: SourceObject, to: SourceObject): PatchOperation[] {
  return [...diffObjects(from, to, '')];
}

function* diffValues(from: SourceValue, to: SourceValue, path: string): Generator<PatchOperation> {
  if (from instanceof Map && to instanceof Map) yield* diffObjects(from, to, path);
  else if (Array.isArray(from) && Array.isArray(to)) yield* diffArrays(from, to, path);
  else if (!sourceEquals(from, to)) yield { op: 'replace', path, value: to };
}

function* diffObjects(from: SourceObject, to: SourceObject, path: string): Generator<PatchOperation> {
  for (const [key, before] of from) {
    const after = to.get(key);
    if (after === undefined) yield { op: 'remove', path: pointer(path, key) };
    else yield* diffValues(before, after, pointer(path, key));
  }
  for (const [key, value] of to) {
    if (!from.has(key)) yield { op: 'add', path: pointer(path, key), value };
  }
}

/** Leaves the common end alone, so that one insertion or removal anywhere is one operation. */
function* diffArrays(from: SourceValue[], to: SourceValue[], path: string): Generator<PatchOperation> {
  let fromEnd = from.length;
  let toEnd = to.length;
  while (fromEnd > 0 && toEnd > 0 && sourceEquals(from[fromEnd - 1], to[toEnd - 1])) {
    fromEnd--;
    toEnd--;
  }
  const paired = Math.min(fromEnd, toEnd);
  for (let at = 0; at < paired; at++) yield* diffValues(from[at], to[at], `${path}/${at}`);
  for (let at = fromEnd - 1; at >= paired; at--) yield { op: 'remove', path: `${path}/${at}` };
  for (let at = paired; at < toEnd; at++) yield { op: 'add', path: `${path}/${at}`, value: to[at] };
}

function pointer(path: string, key: string): string {
  return `${path}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

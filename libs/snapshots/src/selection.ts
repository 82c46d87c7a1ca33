import { AnnalError } from '#errors';
import { isPicked, plainNamesIn, snapshotMissing } from '#metadata';
import { countOf, isSaved, type Manifest } from './format/manifest';

type Contents = Pick<Manifest, 'indices' | 'data_streams' | 'global_state'>;

/** Those that some names and patterns pick, each once: the first of two with one uuid stands. */
export function pickSnapshots<T extends { snapshot: string; uuid: string; repository?: string }>(
  repository: string,
  snapshots: readonly T[],
  terms: readonly string[],
  ignoreMissing = false,
): T[] {
  const missing = plainNamesIn(terms).find((name) => !snapshots.some(({ snapshot }) => snapshot === name));
  if (missing !== undefined && !ignoreMissing) throw snapshotMissing(repository, missing);
  const picked = new Map<string, T>();
  for (const found of snapshots.filter(({ snapshot }) => isPicked(terms, snapshot))) {
    const key = `${found.repository ?? repository}/${found.uuid}`;
    if (!picked.has(key)) picked.set(key, found);
  }
  return [...picked.values()];
}

/** The contents of a clone that has some of a snapshot's indices. It uploads nothing. */
export function cloneOf(source: Manifest, { indices, data_streams }: Contents): Contents {
  const cloned = indices.map((index) => {
    if (!index.shards.every(isSaved)) {
      const reason = `[${index.index}] cannot be cloned, since [${source.snapshot}] lacks some of its shards`;
      throw new AnnalError('snapshot_exception', reason);
    }
    return { ...index, shards: index.shards.map((shard) => ({ ...shard, uploaded: countOf([]) })) };
  });
  return { indices: cloned, data_streams, global_state: source.global_state };
}

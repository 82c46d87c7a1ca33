import type { Targets } from '#bulk';
import { AnnalError, type ErrorDescription, isPassing } from '#errors';
import { type ClusterMetadata, indexByUuid, indexNotFound, type WriteRoute } from '#metadata';
import { abridged } from './rejections';

/** Where a name led when its batch was planned, or why it led nowhere. With neither, nothing had the name. */
export interface RecordedTarget extends Pick<WriteRoute, 'alias' | 'backs'> {
  name: string;
  uuid?: string;
  data_stream?: WriteRoute['dataStream'];
  error?: ErrorDescription;
}

/** Throws if a name could not be resolved for a passing reason, which must not go on record. */
export function recordTargets(targets: Targets): RecordedTarget[] {
  return [...targets].map(([name, target]): RecordedTarget => {
    if (target === undefined) return { name };
    if (target instanceof AnnalError) {
      if (isPassing(target)) throw target;
      return { name, error: abridged(AnnalError.describe(target)) };
    }
    const { index, alias, dataStream, backs } = target;
    return {
      name,
      uuid: index.uuid,
      alias: alias && { name: alias.name, index_routing: alias.index_routing },
      data_stream: dataStream && { name: dataStream.name },
      backs: backs && { name: backs.name },
    };
  });
}

/** The same indices again, whatever the names stand for by now. */
export function restoreTargets(recorded: readonly RecordedTarget[], metadata: ClusterMetadata): Targets {
  const targets: Targets = new Map();
  for (const { name, uuid, error, alias, data_stream: dataStream, backs } of recorded) {
    if (error) targets.set(name, AnnalError.from(error));
    if (uuid === undefined) continue;
    const index = indexByUuid(metadata, uuid);
    targets.set(
      name,
      index ? { index, alias, dataStream, backs } : indexNotFound(name, 'it was deleted meanwhile'),
    );
  }
  return targets;
}

import { AnnalError, isAnnalError } from '#errors';
import { Mapping } from '#mapping';
import { admitWrite, type IndexMetadata, indexNotFound, shardOf, type WriteRoute } from '#metadata';
import type { Write } from '#shard';
import type { Operation, Outcome } from '../operation';

/** What each name stands for: undefined if nothing has it, or the reason that it takes no writes. */
export type Targets = Map<string, WriteRoute | AnnalError | undefined>;

/** The writes that go to one shard, in their order. Each one's `item` is its place among the operations. */
export interface ShardBatch {
  index: IndexMetadata;
  shard: number;
  writes: (Write & { item: number })[];
}

/** Groups operations by shard. `outcomes` has the failure of each that goes nowhere, and a gap for the others. */
export function placeOperations(
  operations: readonly Operation[],
  targets: Targets,
): { batches: ShardBatch[]; outcomes: Outcome[] } {
  const batchesByIndex = new Map<string, ShardBatch[]>();
  const outcomes = new Array<Outcome>(operations.length);
  for (const [item, operation] of operations.entries()) {
    let index: IndexMetadata | undefined;
    try {
      const target = targetOf(operation, targets);
      index = target.index;
      const routing = routingOf(operation.write, target);
      const shard = shardOf(index, operation.write.id, routing);
      let batches = batchesByIndex.get(index.uuid);
      if (!batches) batchesByIndex.set(index.uuid, (batches = []));
      (batches[shard] ??= { index, shard, writes: [] }).writes.push(
        Object.assign({}, operation.write, { routing, item }),
      );
    } catch (error) {
      if (!isAnnalError(error)) throw error;
      outcomes[item] = { error: AnnalError.describe(error), index };
    }
  }
  return { batches: [...batchesByIndex.values()].flat(), outcomes };
}

/** Throws `routing_missing_exception` if the mapping demands routing and there is none. */
export function requireRouting(index: IndexMetadata, id: string, routing: string | undefined): void {
  if (routing !== undefined || !Mapping.of(index.definition).routingRequired) return;
  const reason = `routing is required for [${index.name}]/[${id}]; add the [routing] parameter`;
  throw new AnnalError('routing_missing_exception', reason, { index: index.name, index_uuid: index.uuid });
}

function targetOf({ target: name, refusal, requireAlias }: Operation, targets: Targets): WriteRoute {
  if (refusal) throw refusal;
  const target = targets.get(name);
  if (target instanceof AnnalError) throw target;
  if (requireAlias && !target?.alias)
    throw indexNotFound(name, '[require_alias] is true, and it is no alias');
  if (!target) throw indexNotFound(name);
  return target;
}

function routingOf(write: Write, target: WriteRoute): string | undefined {
  const conditional = write.precondition?.kind === 'seq_no';
  const routing = admitWrite(target, { op: write.action, routing: write.routing, conditional });
  requireRouting(target.index, write.id, routing);
  return routing;
}

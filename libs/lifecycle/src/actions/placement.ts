import { eligibleNodesOf, pendingAllocationOf } from '#metadata';
import type { Situation, Wait } from './action';

/** Holds a step back until each shard is on a node that the index's filters and tier preference allow. */
export function awaitPlacement({ metadata, index }: Situation): Wait | undefined {
  const pending = pendingAllocationOf(metadata, index);
  if (pending === undefined) return undefined;
  const message = `waiting for shards to be on nodes that fit the index's allocation settings: ${pending}`;
  const { settings } = index.definition;
  if (eligibleNodesOf(metadata, settings).length > 0) return { message };
  const rules = Object.entries(settings).filter(([name]) => /^index\.routing\.allocation\.\w+\./.test(name));
  const listed = rules.map(([name, value]) => `${name}=${String(value)}`).join(', ');
  return {
    message,
    advice: `no data node fits [${listed}]; start one that does, or change those with PUT /${index.name}/_settings`,
  };
}

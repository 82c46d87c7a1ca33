import { type Platform, type RunningService, startMicroservice } from '#platform';
import { dataNode } from '#transport';
import { DataNodeModule } from './data-node.module';
import { Membership } from './membership';
import type { DataNodeOptions } from './options';

export type { DataNodeOptions } from './options';

/** Resolves once the controller knows the node. A call to a shard that is still opening waits for it. */
export async function startDataNode(platform: Platform, options: DataNodeOptions): Promise<RunningService> {
  const service = await startMicroservice(DataNodeModule.of(options), dataNode(options.name), platform);
  await service.get(Membership).join();
  return service;
}

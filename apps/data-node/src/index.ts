import { AnnalError } from '#errors';
import { type Platform, type RunningService, startMicroservice } from '#platform';
import { CheckNode } from '#protocol';
import { dataNode } from '#transport';
import { DataNodeModule } from './data-node.module';
import { Membership } from './membership';
import type { DataNodeOptions } from './options';

export type { DataNodeOptions } from './options';

/** Milliseconds to wait for a node of the same name. One that is paused or was cut off is not worth waiting for. */
const NAMESAKE_TIMEOUT_MS = 1000;

/**
 * Resolves once the controller knows the node. A call to a shard that is still opening waits for it. Closing hands
 * the node's primaries over first.
 */
export async function startDataNode(platform: Platform, options: DataNodeOptions): Promise<RunningService> {
  await refuseNamesake(platform, options.name);
  const service = await startMicroservice(DataNodeModule.of(options), dataNode(options.name), platform);
  const membership = service.get(Membership);
  await membership.join();
  return { close: () => membership.leave().then(() => service.close()) };
}

/** Two nodes of one name would take the same shards, and keep fencing each other. */
async function refuseNamesake({ bus }: Platform, name: string): Promise<void> {
  const check = bus.call(
    dataNode(name),
    CheckNode,
    { metadataVersion: 0 },
    { timeoutMs: NAMESAKE_TIMEOUT_MS },
  );
  if (!(await check.catch(() => undefined))) return;
  throw new AnnalError(
    'settings_exception',
    `a data node named [${name}] is running; give this one another --name`,
  );
}

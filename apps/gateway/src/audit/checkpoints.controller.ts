import { Controller } from '@nestjs/common';
import { type Checkpoint, parseCheckpoint, parsePublicKey, type Verification } from '#audit';
import type { JsonObject } from '#json';
import { checkCleared, EVERY_INDEX, MetadataView } from '#metadata';
import { Flag, List, type RestRequest, Route } from '../http';
import { TaskRegistry } from '../tasks/task-registry';
import { AuditTargets } from './audit-targets';
import { type AuditedTrees, checkpointOf, verifyTrees } from './audited-trees';
import { MetadataTree } from './metadata-tree';
import { Signer } from './signer';

class VerifyParameters {
  /** Further keys that may have signed the earlier checkpoint, such as that of the cluster a snapshot came from. */
  @List() public_key: string[] = [];
  @Flag() wait_for_completion: boolean = true;
}

@Controller()
export class CheckpointsController {
  constructor(
    private readonly targets: AuditTargets,
    private readonly metadataTree: MetadataTree,
    private readonly signer: Signer,
    private readonly tasks: TaskRegistry,
    private readonly metadata: MetadataView,
  ) {}

  @Route(['GET /_audit/checkpoint', 'GET /{index}/_audit/checkpoint'], { right: 'audit' })
  async checkpoint({ path }: RestRequest): Promise<Checkpoint> {
    return checkpointOf(await this.treesOf(path.index), this.signer);
  }

  @Route(['POST /_audit/verify', 'POST /{index}/_audit/verify'], {
    right: 'audit',
    query: VerifyParameters,
    body: 'json',
  })
  async verify(request: RestRequest<VerifyParameters, JsonObject>): Promise<Verification | { task: string }> {
    const { path, query, body } = request;
    const earlier = Object.keys(body).length > 0 ? parseCheckpoint(body) : undefined;
    const publicKeys = query.public_key.map(parsePublicKey);
    const trees = await this.treesOf(path.index);
    const describe = (): string => `verify [${path.index ?? trees.uuid}]`;
    const options = { action: 'indices:monitor/audit/verify', describe, cancellable: true };
    const work = ({ signal }: { signal: AbortSignal }): Promise<Verification> =>
      verifyTrees(trees, this.signer, { earlier, publicKeys, signal });
    return query.wait_for_completion
      ? this.tasks.runWhileConnected(options, request, work)
      : this.tasks.start(options, request, work);
  }

  private async treesOf(name: string | undefined): Promise<AuditedTrees> {
    if (name !== undefined) return this.targets.resolve(name);
    checkCleared(this.metadata.current, EVERY_INDEX);
    return this.metadataTree;
  }
}

import { Injectable } from '@nestjs/common';
import { illegalArgument } from '#errors';
import { ShardClient } from '#shard-client';
import { ReadTargets } from '../shards/read-targets';
import { IndexTrees } from './index-trees';

@Injectable()
export class AuditTargets {
  constructor(
    private readonly targets: ReadTargets,
    private readonly shards: ShardClient,
  ) {}

  /** The trees of the one index that a name stands for. */
  async resolve(name: string): Promise<IndexTrees> {
    if (/[*,]|::|^_all$/.test(name))
      throw illegalArgument(
        `an audit is of one whole index, so [${name}] cannot be a list, a pattern or a selector`,
      );
    return new IndexTrees(this.shards, (await this.targets.resolveOne(name, {})).index);
  }
}

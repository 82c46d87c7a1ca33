import { Controller, Inject } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { type DiskSpace, MetadataView } from '#metadata';
import { CheckNode } from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { Machine } from './machine';

@Controller()
export class NodeCheckController {
  private readonly machine: Machine;
  private disk?: DiskSpace;
  private refreshing?: Promise<unknown>;

  constructor(
    @Inject(DATA_NODE_OPTIONS) options: DataNodeOptions,
    private readonly metadata: MetadataView,
  ) {
    this.machine = new Machine(options.directory);
  }

  /** It answers with the disk as it was at the check before, so that a slow disk does not make the node look dead. */
  @MessagePattern(CheckNode.pattern)
  check(@Payload() { metadataVersion }: RequestOf<typeof CheckNode>): ResponseOf<typeof CheckNode> {
    this.refreshing ??= Promise.allSettled([
      this.metadata.atLeast(metadataVersion),
      this.machine.disk().then(({ total, available }) => (this.disk = { total, available })),
    ]).then(() => (this.refreshing = undefined));
    return { disk: this.disk };
  }
}

import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, interval, type Subscription } from 'rxjs';
import { isRegistered, MetadataView, type NodeMetadata } from '#metadata';
import { LOGGER } from '#platform';
import { NODE_HEARTBEAT_MS } from '#protocol';
import { MetadataWriter } from '../commands/metadata-writer';

/** Rounds without a heartbeat after which a node counts as gone: enough to ride out a long pause for garbage. */
export const MAX_SILENT_ROUNDS = 4;

/** Keeps the list of live data nodes, and has their shards moved when they fall silent. */
@Injectable()
export class NodeWatch implements OnModuleInit, OnModuleDestroy {
  /** Rounds are counted, not time, so that a stall of the controller itself is not blamed on the nodes. */
  private readonly silentRounds = new Map<string, number>();
  private rounds?: Subscription;

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleInit(): void {
    const round = () =>
      this.round().catch((err: unknown) => this.logger.warn({ err }, 'could not check the data nodes'));
    this.rounds = interval(NODE_HEARTBEAT_MS).pipe(exhaustMap(round)).subscribe();
  }

  onModuleDestroy(): void {
    this.rounds?.unsubscribe();
  }

  /** The version in the answer has the shards that the node was given. */
  async register(node: NodeMetadata): Promise<{ metadataVersion: number }> {
    this.silentRounds.set(node.name, 0);
    // A heartbeat must not wait behind slow commands, or the node would miss its next one.
    const metadata = await this.view.fresh();
    if (isRegistered(metadata, node)) return { metadataVersion: metadata.version };
    await this.writer.write({ type: 'register_node', node });
    const { after } = await this.writer.write({ type: 'assign_shards' });
    return { metadataVersion: after.version };
  }

  /** One heartbeat interval has passed. */
  async round(): Promise<void> {
    for (const node of this.view.current.nodes.keys()) {
      const rounds = (this.silentRounds.get(node) ?? 0) + 1;
      this.silentRounds.set(node, rounds);
      if (rounds < MAX_SILENT_ROUNDS) continue;
      this.logger.warn({ node }, 'a data node has fallen silent; its shards go to the others');
      await this.writer.write({ type: 'remove_node', node });
      this.silentRounds.delete(node);
    }
    await this.writer.write({ type: 'assign_shards' });
  }
}

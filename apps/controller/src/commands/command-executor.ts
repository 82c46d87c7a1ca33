import { setMaxListeners } from 'node:events';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { isAnnalError } from '#errors';
import type { JsonObject } from '#json';
import {
  type Command,
  indexByUuid,
  type IndexMetadata,
  resolveTarget,
  shardsOf,
  type Target,
} from '#metadata';
import { LOGGER } from '#platform';
import { type AddDynamicMappings, type Outcome, type Submission, SyncShard } from '#protocol';
import { ShardClient } from '#shard-client';
import type { ResponseOf } from '#transport';
import { MetadataWriter, type Transition } from './metadata-writer';

/** Carries out commands, and acknowledges a change of an index once each of its shards has recorded it. */
@Injectable()
export class CommandExecutor implements OnModuleDestroy {
  /** One for each command that is waiting for shards. */
  private readonly waits = new Set<AbortController>();

  constructor(
    private readonly writer: MetadataWriter,
    private readonly shards: ShardClient,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleDestroy(): void {
    for (const wait of this.waits) wait.abort();
  }

  /** Other commands go ahead while this one waits for shards. */
  async execute(command: Command, { origin, timeoutMs }: Submission): Promise<Outcome> {
    const transition = await this.writer.write(command, origin);
    const acknowledged = await this.syncAll(indicesToSync(command, transition), timeoutMs);
    return { event: transition.event, metadataVersion: transition.after.version, acknowledged };
  }

  /** The caller is a shard in the middle of a write, so waiting for shards here would never end. */
  async addDynamicMappings(
    uuid: string,
    mappings: JsonObject,
  ): Promise<ResponseOf<typeof AddDynamicMappings>> {
    const { after } = await this.writer.write({ type: 'add_dynamic_mappings', uuid, mappings });
    return { metadataVersion: after.version, definition: indexByUuid(after, uuid)!.definition };
  }

  private async syncAll(indices: IndexMetadata[], timeoutMs: number): Promise<boolean> {
    if (indices.length === 0 || timeoutMs === 0) return indices.length === 0;
    const wait = new AbortController();
    setMaxListeners(0, wait.signal);
    const timer = setTimeout(() => wait.abort(), timeoutMs);
    this.waits.add(wait);
    const syncs = indices.flatMap((index) =>
      shardsOf(index).map((shard) => this.sync(index, shard, wait.signal)),
    );
    const recorded = await Promise.all(syncs);
    clearTimeout(timer);
    this.waits.delete(wait);
    return recorded.every(Boolean);
  }

  private async sync(index: IndexMetadata, shard: number, signal: AbortSignal): Promise<boolean> {
    try {
      await this.shards.call(index, shard, SyncShard, {}, { signal, patienceMs: Infinity });
      return true;
    } catch (error) {
      if (isAnnalError(error, 'index_not_found_exception')) return true;
      this.logger.warn(
        { err: error, index: index.name, shard },
        'a shard has not recorded its new definition',
      );
      return false;
    }
  }
}

/**
 * The indices that are new or have a new definition. Those that the command names count even if it changed nothing,
 * since the earlier command that did may still be waiting for the same shards.
 */
function indicesToSync(command: Command, { before, after }: Transition): IndexMetadata[] {
  if (command.type === 'delete_indices') return [];
  const named = 'target' in command ? resolveTarget(before, lenient(command.target), after.time) : [];
  const uuids = new Set(named.map(({ uuid }) => uuid));
  return [...after.indices.values()].filter(
    ({ uuid, definition }) => uuids.has(uuid) || indexByUuid(before, uuid)?.definition !== definition,
  );
}

function lenient(target: Target): Target {
  return { ...target, ignoreUnavailable: true, allowNoIndices: true };
}

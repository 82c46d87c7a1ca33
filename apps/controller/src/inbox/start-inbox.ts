import { randomUUID } from 'node:crypto';
import { type Observable, of } from 'rxjs';
import type { CreateTarget } from '#bulk';
import { illegalArgument } from '#errors';
import type { InboxLimits } from '#events';
import { InboxPump } from '#inbox';
import { parseByteSize, parseDuration } from '#notation';
import type { NodeSettings, Platform, RunningService } from '#platform';
import { ExecuteCommand } from '#protocol';
import { ShardClient } from '#shard-client';
import { CONTROLLER } from '#transport';

/** About twenty minutes of all that a synced stream accepts, in documents of a few hundred bytes. */
const DEFAULT_MAX_SIZE = '1gb';
/** NATS's own default. The server holds each id of the window in memory. */
const DEFAULT_DUPLICATE_WINDOW = '2m';
/** NATS takes no shorter window. */
const LEAST_WINDOW_MS = 100;

function limitsOf(settings: NodeSettings): InboxLimits {
  const [size, window] = ['inbox.max_size', 'inbox.duplicate_window'];
  const maxBytes = parseByteSize(settings.get(size) ?? DEFAULT_MAX_SIZE, size);
  const duplicateWindowMs = parseDuration(settings.get(window) ?? DEFAULT_DUPLICATE_WINDOW, window);
  if (maxBytes <= 0) throw illegalArgument(`[${size}] must be above 0`);
  if (duplicateWindowMs < LEAST_WINDOW_MS)
    throw illegalArgument(`[${window}] must be at least ${LEAST_WINDOW_MS}ms`);
  return { maxBytes, duplicateWindowMs };
}

/** Applies what producers publish, while this controller leads. Once the leader's has resolved, the inbox takes messages. */
export async function startInbox(
  platform: Platform,
  leading: Observable<boolean> = of(true),
): Promise<RunningService> {
  const limits = limitsOf(platform.nodeSettings);
  let pump: Promise<InboxPump | undefined> = Promise.resolve(undefined);
  const replacePump = (leads: boolean): void => {
    pump = pump.then(async (running) => {
      await running?.close();
      return leads ? startPump(platform, limits) : undefined;
    });
  };
  const changes = leading.subscribe(replacePump);
  await pump;
  return {
    async close() {
      changes.unsubscribe();
      replacePump(false);
      await pump;
    },
  };
}

function startPump(platform: Platform, limits: InboxLimits): Promise<InboxPump> {
  const { bus, metadata, logger } = platform;
  const createTarget: CreateTarget = async (name, attribution) => {
    const { metadataVersion } = await bus.call(CONTROLLER, ExecuteCommand, {
      command: { type: 'auto_create', name },
      origin: { id: randomUUID(), ...attribution },
      timeoutMs: 0,
    });
    await metadata.atLeast(metadataVersion);
  };
  return InboxPump.start({
    ...platform,
    limits,
    shards: new ShardClient(bus, metadata),
    createTarget,
    onFailure: (err) => logger.warn({ err }, 'the inbox cannot go on for now; its messages wait in order'),
  });
}

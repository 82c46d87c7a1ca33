import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pino } from 'pino';
import { AnnalError, isAnnalError } from '#errors';
import { type EventLog, systemClock } from '#events';
import { DirectoryLock, EmbeddedServer, JetStreamLog, NatsLink } from '#log';
import { type ClusterMetadata, type Command, decide, encodeMetadataEvent, MetadataView } from '#metadata';
import type { NatsFlags } from '../services/service-flags';
import { embeddedNats, type NatsAccess, outsideNats, refuseIdleNatsFlags } from '../services/tls-files';

/** Where the log is: on `nats` if that is given, and else in the data directory. */
export interface KeyPlace extends NatsFlags {
  data?: string;
  nats?: string;
}

/** No key can have this name. */
const ACTOR = 'cli:keys';
const logger = pino({ level: 'silent' });

type Work<T> = (view: MetadataView, log: EventLog) => Promise<T>;

export async function readMetadata(place: KeyPlace): Promise<ClusterMetadata> {
  return withLog(place, async (view) => view.current);
}

export async function requiresKeys(place: KeyPlace): Promise<boolean> {
  return !hasNoLog(place) && (await readMetadata(place)).apiKeys !== undefined;
}

export function hasNoLog({ nats, data }: KeyPlace): boolean {
  return nats === undefined && !existsSync(join(data!, 'log'));
}

/**
 * Appends to the metadata log itself, so that it works before anything runs, and so that no key can make another.
 * Gives the metadata after the change.
 */
export function changeKeys(
  place: KeyPlace,
  command: Command<'create_key' | 'revoke_key'>,
): Promise<ClusterMetadata> {
  const origin = { id: randomUUID(), actor: ACTOR };
  return withLog(place, async (view, log) => {
    for (;;) {
      const metadata = await view.catchUp();
      if (view.eventOf(origin.id)) return metadata;
      const event = decide(metadata, command, origin, systemClock.now())!;
      try {
        await log.metadata().append(encodeMetadataEvent(event), metadata.version);
      } catch (error) {
        if (!isAnnalError(error, 'log_conflict_exception')) throw error;
      }
    }
  });
}

async function withLog<T>(place: KeyPlace, work: Work<T>): Promise<T> {
  if (place.nats !== undefined) return connected(outsideNats(place.nats, place), work);
  refuseIdleNatsFlags(place);
  const directory = resolve(place.data!);
  if (hasNoLog(place) && existsSync(join(directory, 'indices'))) {
    const reason = `${directory} holds no log, so its Annal uses an outside NATS server; give that as --nats`;
    throw new AnnalError('settings_exception', reason);
  }
  const running = DirectoryLock.isHeld(directory) && (await EmbeddedServer.lastUrlIn(directory));
  return running ? connected(embeddedNats(running), work) : withOwnServer(directory, work);
}

async function withOwnServer<T>(directory: string, work: Work<T>): Promise<T> {
  const lock = await DirectoryLock.take(directory);
  try {
    const server = await EmbeddedServer.start(lock, logger);
    return await connected(embeddedNats(server.url), work).finally(() => server.close());
  } finally {
    lock.release();
  }
}

async function connected<T>(nats: NatsAccess, work: Work<T>): Promise<T> {
  const link = await NatsLink.open(nats.url, 'annal-keys', logger, nats);
  try {
    const log = await JetStreamLog.open(link, { exclusive: false });
    const view = await MetadataView.open(log);
    return await work(view, log).finally(() => view.close());
  } finally {
    await link.close();
  }
}

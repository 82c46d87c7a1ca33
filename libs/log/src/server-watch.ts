import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import { apiCodeOf, NO_STREAM } from './jetstream-failures';
import type { NatsLink } from './nats-link';
import { isAuthoritative } from './stream-end';
import { METADATA_STREAM } from './stream-names';

const PROBE_INTERVAL_MS = 1000;
/** Probes in a row that must fail. An election fails them too, but nothing can be done during one anyway. */
const MAX_FAILED_PROBES = 2;

/**
 * Moves a link to another server of the cluster when its own cannot reach the log. A server that is cut off from the
 * others still answers pings, so its clients would otherwise stay with it. It ends when the link closes.
 */
export async function leaveIsolatedServers(link: NatsLink, logger: Logger): Promise<void> {
  for (let failures = 0; !link.isClosed; await pause(PROBE_INTERVAL_MS, undefined, { ref: false })) {
    failures = !link.isUp || (await reachesLog(link)) ? 0 : failures + 1;
    if (failures < MAX_FAILED_PROBES || !link.isUp) continue;
    failures = 0;
    logger.warn(
      { server: link.connection.getServer() },
      'this NATS server cannot reach the log; trying another',
    );
    await link.connection.reconnect().catch(() => {});
  }
}

function reachesLog(link: NatsLink): Promise<boolean> {
  return link
    .ask(() => link.manager.streams.info(METADATA_STREAM.name))
    .then(isAuthoritative, (error: unknown) => apiCodeOf(error) === NO_STREAM);
}

import type { ServerInfo } from 'nats';
import { AnnalError, messageOf } from '#errors';

/** The oldest NATS that has all we rely on, `sync_interval` among it. */
const OLDEST_VERSION = { major: 2, minor: 11 };
/** Milliseconds to wait for the monitoring endpoint, which must not hold up the start for long. */
const MONITOR_TIMEOUT_MS = 2_000;

const SYNC_ADVICE =
  'a power cut can lose acknowledged writes unless its jetstream block has "sync_interval: always"';

/** Refuses a server that is too old or has no JetStream. */
export function checkServer(info: ServerInfo | undefined): ServerInfo {
  if (!info) throw new AnnalError('log_unavailable_exception', 'the connection to NATS is down');
  const [major, minor] = info.version.split('.').map(Number);
  const oldest = OLDEST_VERSION;
  if (major < oldest.major || (major === oldest.major && minor < oldest.minor)) {
    const reason = `Annal needs NATS ${oldest.major}.${oldest.minor} or later, and this server is ${info.version}`;
    throw new AnnalError('settings_exception', reason);
  }
  if (!info.jetstream) {
    throw new AnnalError(
      'settings_exception',
      'this NATS server has JetStream off; start it with --jetstream',
    );
  }
  return info;
}

/**
 * What an operator should be told about an outside server's syncing, or undefined if it syncs each write. NATS
 * shows the setting only on its monitoring port, so without `monitorUrl` there is always a warning.
 */
export async function syncWarning(monitorUrl: string | undefined): Promise<string | undefined> {
  if (monitorUrl === undefined) {
    const remedy = 'to have this checked, pass --set nats.monitor_url=http://HOST:8222';
    return `cannot see how NATS syncs to disk: ${SYNC_ADVICE}; ${remedy}`;
  }
  try {
    const signal = AbortSignal.timeout(MONITOR_TIMEOUT_MS);
    const response = await fetch(new URL('/varz', monitorUrl), { signal });
    const status = (await response.json()) as { jetstream?: { config?: { sync_always?: boolean } } };
    return status.jetstream?.config?.sync_always
      ? undefined
      : `NATS does not sync each write: ${SYNC_ADVICE}`;
  } catch (error) {
    return `cannot ask ${monitorUrl} how NATS syncs to disk (${messageOf(error)}): ${SYNC_ADVICE}`;
  }
}

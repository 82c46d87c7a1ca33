import { AnnalError } from '#errors';
import { isLoopback } from '#notation';
import { type KeyPlace, requiresKeys } from '../keys/key-log';
import type { HttpFlags } from './service-flags';

/** It runs before anything listens on the address, the embedded NATS server included. */
export async function refuseExposure(flags: HttpFlags & KeyPlace): Promise<void> {
  if (flags.insecure || isLoopback(flags.host) || (await requiresKeys(flags))) return;
  throw new AnnalError(
    'settings_exception',
    `anyone who can reach ${flags.host} could read and delete everything; ` +
      'make a key first with `annal keys create`, or add --insecure if the network is trusted',
  );
}

/** Turns the system's reason for not listening into advice. Any other error is given back as it is. */
export function explainListenFailure(error: unknown, { host, port }: HttpFlags): unknown {
  const refusal = (reason: string): AnnalError => new AnnalError('bind_http_exception', reason);
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return refusal(
        `port ${port} on ${host} is in use, perhaps by another Annal or OpenSearch; stop that, or choose another --port`,
      );
    case 'EACCES':
      return refusal(`this user may not listen on port ${port}; choose a --port above 1023`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return refusal(`${host} is not an address of this machine; choose another --host`);
    default:
      return error;
  }
}

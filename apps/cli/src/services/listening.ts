import { AnnalError } from '#errors';
import type { HttpFlags } from './service-flags';

const LOOPBACK = /^(localhost|::1|127(\.\d+){3})$/i;

export function refuseExposure({ host, insecure }: HttpFlags): void {
  if (insecure || LOOPBACK.test(host)) return;
  throw new AnnalError(
    'settings_exception',
    `anyone who can reach ${host} could read and delete everything; add --insecure if the network is trusted`,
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

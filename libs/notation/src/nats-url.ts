import { AnnalError } from '#errors';

/** Where and as whom to connect, under the names that the NATS client gives its options. */
export interface NatsAddress {
  servers: string[];
  user?: string;
  pass?: string;
  token?: string;
  tls?: object;
}

/** Reads `nats://user:password@host:4222`, `nats://token@host` or `tls://host`; commas part several servers. */
export function parseNatsUrl(urls: string): NatsAddress {
  const servers = urls.split(',').map((url) => {
    const full = url.includes('://') ? url.trim() : `nats://${url.trim()}`;
    if (URL.canParse(full) && /^(nats|tls):\/\/./.test(full)) return new URL(full);
    throw new AnnalError('settings_exception', 'a NATS URL looks like nats://127.0.0.1:4222');
  });
  const user = decoded(servers[0].username);
  const pass = decoded(servers[0].password);
  return {
    servers: servers.map((server) => server.host),
    ...(pass ? { user, pass } : user && { token: user }),
    ...(servers[0].protocol === 'tls:' && { tls: {} }),
  };
}

function decoded(credential: string): string {
  try {
    return decodeURIComponent(credential);
  } catch {
    throw new AnnalError(
      'settings_exception',
      'in the credentials of a NATS URL, write a percent sign as %25',
    );
  }
}

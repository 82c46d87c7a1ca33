import { join } from 'node:path';
import { producerAccess } from './producer-account';
import { writeSecret } from './secrets';

export const SERVER_USER = 'annal';
/** The streams lie in a directory of this name, so it can never change. */
const ACCOUNT = 'ANNAL';

/** The paths of a certificate chain and of its private key, as PEM. */
export interface TlsFiles {
  cert: string;
  key: string;
}

export interface ServerSetup {
  host: string;
  password: string;
  /** Without one, producers cannot connect. */
  producerPassword?: string;
  tls?: TlsFiles;
}

function accountsOf({ password, producerPassword }: ServerSetup): object {
  const own = { jetstream: 'enabled', users: [{ user: SERVER_USER, password }] };
  if (producerPassword === undefined) return { [ACCOUNT]: own };
  const { exports, producers } = producerAccess(ACCOUNT, producerPassword);
  return { [ACCOUNT]: { ...own, exports }, PRODUCERS: producers };
}

function tlsOf({ tls }: ServerSetup): string {
  return tls
    ? `tls: ${JSON.stringify({ cert_file: tls.cert, key_file: tls.key, timeout: 30 }, null, 2)}\n`
    : '';
}

/** Writes the server's configuration among the keys, as it holds the passwords, and gives its path. */
export function writeServerConfig(directory: string, setup: ServerSetup): Promise<string> {
  return writeSecret(
    directory,
    'nats-server.conf',
    `# Annal writes this file at each start.
host: ${JSON.stringify(setup.host)}
max_payload: 8MB
pid_file: ${JSON.stringify(join(directory, 'nats-server.pid'))}
# A long pause of Annal's own is no reason to cut it off.
write_deadline: "60s"
jetstream {
  store_dir: ${JSON.stringify(join(directory, 'log'))}
  sync_interval: always
  # The disk is the limit. The default, a share of what is free at the start, shrinks as the log grows.
  max_file_store: 1024TB
}
authorization { timeout: 30 }
accounts: ${JSON.stringify(accountsOf(setup), null, 2)}
${tlsOf(setup)}`,
  );
}

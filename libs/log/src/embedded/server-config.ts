import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export const SERVER_HOST = '127.0.0.1';
export const SERVER_USER = 'annal';

async function writeSecret(file: string, text: string): Promise<void> {
  await writeFile(`${file}.new`, text, { mode: 0o600 });
  await rename(`${file}.new`, file);
}

/** The password in `keys/nats-password`, which is made up on first use. */
export async function loadPassword(directory: string): Promise<string> {
  const file = join(directory, 'keys', 'nats-password');
  await mkdir(join(directory, 'keys'), { recursive: true, mode: 0o700 });
  const stored = await readFile(file, 'utf8').catch(() => '');
  if (stored.trim()) return stored.trim();
  const password = randomBytes(24).toString('hex');
  await writeSecret(file, `${password}\n`);
  return password;
}

/** Writes the server's configuration among the keys, as it holds the password, and gives its path. */
export async function writeServerConfig(directory: string, password: string): Promise<string> {
  const file = join(directory, 'keys', 'nats-server.conf');
  await writeSecret(
    file,
    `# Annal writes this file at each start.
host: ${SERVER_HOST}
max_payload: 8MB
pid_file: ${JSON.stringify(join(directory, 'nats-server.pid'))}
# Annal is the only client, and a long pause of its own is no reason to cut it off.
write_deadline: "60s"
jetstream {
  store_dir: ${JSON.stringify(join(directory, 'log'))}
  sync_interval: always
  # The disk is the limit. The default, a share of what is free at the start, shrinks as the log grows.
  max_file_store: 1024TB
}
authorization {
  timeout: 30
  users: [{ user: ${SERVER_USER}, password: ${JSON.stringify(password)} }]
}
`,
  );
  return file;
}

import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Writes a file in `keys` that only its owner can read, and gives its path. */
export async function writeSecret(directory: string, name: string, text: string): Promise<string> {
  const file = join(directory, 'keys', name);
  await mkdir(join(directory, 'keys'), { recursive: true, mode: 0o700 });
  await writeFile(`${file}.new`, text, { mode: 0o600 });
  await rename(`${file}.new`, file);
  return file;
}

/** The text of a file in `keys`, if it can be read. */
export async function readSecret(directory: string, name: string): Promise<string | undefined> {
  return (await readFile(join(directory, 'keys', name), 'utf8').catch(() => undefined))?.trim();
}

/** The password in a file in `keys`, which is made up on first use. */
export async function loadPassword(directory: string, name: string): Promise<string> {
  const stored = await readSecret(directory, name);
  if (stored) return stored;
  const password = randomBytes(24).toString('hex');
  await writeSecret(directory, name, `${password}\n`);
  return password;
}

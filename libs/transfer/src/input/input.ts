import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { illegalArgument, messageOf } from '#errors';

export interface Input {
  /** As the user gave it. Its extension hints at the format. */
  name: string;
  /** In bytes. Undefined for a pipe, which can be read only once. */
  size?: number;
  read(): AsyncIterable<Buffer>;
}

/** A file, or standard input for `-`. */
export async function openInput(name: string): Promise<Input> {
  if (name === '-') return { name, read: () => process.stdin };
  const status = await stat(name).catch((error: NodeJS.ErrnoException) => {
    throw illegalArgument(
      `cannot read ${name}: ${error.code === 'ENOENT' ? 'there is no such file' : messageOf(error)}`,
    );
  });
  if (status.isDirectory()) throw illegalArgument(`${name} is a directory; give its files one by one`);
  return { name, size: status.isFile() ? status.size : undefined, read: () => readFile(name) };
}

async function* readFile(name: string): AsyncIterable<Buffer> {
  try {
    yield* createReadStream(name);
  } catch (error) {
    throw illegalArgument(`cannot read ${name}: ${messageOf(error)}`);
  }
}

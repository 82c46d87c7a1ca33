import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function filesUnder(directory: string, ending = ''): string[] {
  const paths = readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((path) =>
    join(directory, path),
  );
  return paths.filter((path) => path.endsWith(ending) && statSync(path).isFile());
}

/** Changes one bit of a file, by default in its middle. A second call undoes it. */
export function flip(path: string, place?: number): void {
  const bytes = readFileSync(path);
  bytes[place ?? bytes.length >> 1] ^= 1;
  writeFileSync(path, bytes);
}

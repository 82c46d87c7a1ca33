import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** From dist/apps/cli/src, where this file runs. */
const MANIFEST = join(__dirname, '../../../../package.json');

export function packageVersion(): string {
  return (JSON.parse(readFileSync(MANIFEST, 'utf8')) as { version: string }).version;
}

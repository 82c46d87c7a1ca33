import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FakeServer, ranged } from './fake-server';

/** Serves the files of a directory. */
export function startFakeWeb(directory, { knowsRanges = true } = {}) {
  return FakeServer.start(({ url, headers }) => {
    const path = join(directory, url.pathname);
    if (!existsSync(path)) return { status: 404 };
    return ranged(readFileSync(path), knowsRanges && headers.range) ?? { status: 416 };
  });
}

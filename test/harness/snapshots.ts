import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from './answers';
import type { HttpClient } from './http-client';

export const WAIT = '?wait_for_completion=true';

const WORDS = 'alder birch cedar elder fir hazel larch maple oak pine rowan yew'.split(' ');

/** An `fs` repository in the folder of its name. */
export function register(server: HttpClient, name: string, settings = {}) {
  return ok(server.put(`/_snapshot/${name}`, { type: 'fs', settings: { location: name, ...settings } }));
}

/** `path` is `repository/snapshot`. */
export async function takeSnapshot(server: HttpClient, path: string, indices: string) {
  return (await ok(server.put(`/_snapshot/${path}${WAIT}`, { indices, include_global_state: false })))
    .snapshot;
}

/** Writes the ids from `from` up to `to`. Each round gives them other contents. */
export function loadNotes(server: HttpClient, index: string, from: number, to: number, round = 0) {
  const lines = Array.from({ length: to - from }, (_, at) => from + at).flatMap((id) => {
    const note = [id, id * 7 + round, id % 5].map((n) => WORDS[n % WORDS.length]).join(' ');
    return [
      { index: { _id: String(id) } },
      { note, girth: id * 31 + round, tag: (id * 2654435761).toString(36) },
    ];
  });
  return ok(server.bulk(`/${index}/_bulk`, lines));
}

/** Every hit with a score that depends on its note, and without the index's name, so that copies compare equal. */
export async function hitsOf(server: HttpClient, target: string) {
  const query = { bool: { should: [{ match: { note: 'oak cedar' } }, { match_all: {} }] } };
  const { hits, _shards } = await ok(server.post(`/${target}/_search`, { query, size: 2000 }));
  expect(_shards.failed).toBe(0);
  return hits.hits.map(({ _index, ...hit }) => hit);
}

/** What a copy of an index must have in common with it: its present, its history, one past time and its roots. */
export async function contentsOf(server: HttpClient, index: string, pastTime: string) {
  const { shards } = await ok(server.get(`/${index}/_audit/checkpoint`));
  return {
    latest: await hitsOf(server, index),
    history: await hitsOf(server, `${index}::history`),
    past: await hitsOf(server, `${index}::${pastTime}`),
    roots: shards.map(({ size, root }) => ({ size, root })),
  };
}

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

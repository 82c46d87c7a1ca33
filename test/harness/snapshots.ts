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

/** An index of two shards with an alias, updates, a delete, nested rows and a late field. Gives a time halfway. */
export async function createNotes(server: HttpClient, index: string, alias: string, count: number) {
  const mappings = { properties: { rings: { type: 'nested' } } };
  await ok(
    server.put(`/${index}`, { settings: { number_of_shards: 2 }, mappings, aliases: { [alias]: {} } }),
  );
  await loadNotes(server, index, 0, count);
  const midway = await ok(server.put(`/${index}/_doc/7`, { note: 'midway oak' }));
  await loadNotes(server, index, 0, 100, 1);
  await ok(server.put(`/${index}/_doc/late`, { added: 7, rings: [{ year: 1 }, { year: 2 }] }));
  await ok(server.delete(`/${index}/_doc/5`));
  return midway._recorded_at;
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

import type { HttpClient } from '../harness';
import type { Data } from './suite';

/** Deletes everything on the server, since each section expects an empty one. */
export async function cleanSlate(client: HttpClient): Promise<void> {
  await resetClusterSettings(client);
  await deleteSnapshots(client);
  await client.delete('/_search/point_in_time/_all');
  await client.delete('/_data_stream/*');
  await deleteIndices(client);
  // An index template goes before the components that it uses.
  for (const kind of ['_index_template', '_component_template', '_template'])
    await client.delete(`/${kind}/*`);
}

async function resetClusterSettings(client: HttpClient): Promise<void> {
  const settings = await listing(client, '/_cluster/settings?flat_settings=true');
  for (const scope of ['persistent', 'transient']) {
    const resets = Object.keys(settings[scope] ?? {}).map((name) => [name, null]);
    if (resets.length > 0) await client.put('/_cluster/settings', { [scope]: Object.fromEntries(resets) });
  }
}

async function deleteSnapshots(client: HttpClient): Promise<void> {
  for (const repository of Object.keys(await listing(client, '/_snapshot'))) {
    const path = `/_snapshot/${encodeURIComponent(repository)}`;
    const { snapshots = [] } = await listing(client, `${path}/_all`);
    for (const { snapshot } of snapshots) await client.delete(`${path}/${encodeURIComponent(snapshot)}`);
    await client.delete(path);
  }
}

async function deleteIndices(client: HttpClient): Promise<void> {
  const everything = '/*?expand_wildcards=all';
  if ((await client.delete(everything)).status === 200) return;
  await client.put('/*/_settings?expand_wildcards=all', { 'index.blocks.*': null });
  const { status, text } = await client.delete(everything);
  if (status !== 200) throw new Error(`the indices of the section before could not be deleted: ${text}`);
}

async function listing(client: HttpClient, path: string): Promise<Data> {
  const { status, body } = await client.get(path);
  return status === 200 ? body : {};
}

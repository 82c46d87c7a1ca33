import { FakeServer, pageOf, ranged, textsOf, xml } from './fake-server';

const refusal = (status, code) =>
  xml(`<Error><Code>${code}</Code></Error>`, status, { 'x-ms-error-code': code });

/** Azure's Blob service with one container. It wants a signature for its account, but does not check it. */
export async function startFakeAzure(account, container) {
  const state = { blobs: new Map(), blocks: new Map() };
  return FakeServer.start((request) => {
    const { url, headers, query } = request;
    const [, , name, ...path] = url.pathname.split('/').map(decodeURIComponent);
    const isSigned = query.sig || headers.authorization?.startsWith(`SharedKey ${account}:`);
    if (!isSigned) return refusal(403, 'AuthenticationFailed');
    if (name !== container) return refusal(404, 'ContainerNotFound');
    if (query.comp === 'list') return list(state, query);
    return request.method === 'PUT'
      ? put(state, path.join('/'), request)
      : onBlob(state, path.join('/'), request);
  });
}

function list({ blobs }, { prefix, marker }) {
  const { keys, next = '' } = pageOf(blobs, prefix, marker);
  const entries = keys.map((key) => {
    const size = `<Content-Length>${blobs.get(key).body.length}</Content-Length>`;
    return `<Blob><Name>${key}</Name><Properties>${size}</Properties></Blob>`;
  });
  return xml(
    `<EnumerationResults><Blobs>${entries.join('')}</Blobs><NextMarker>${next}</NextMarker></EnumerationResults>`,
  );
}

function put({ blobs, blocks }, key, { query, headers, body }) {
  if (query.comp === 'block') {
    blocks.set(query.blockid, body);
    return { status: 201 };
  }
  if (headers['if-none-match'] === '*' && blobs.has(key)) return refusal(409, 'BlobAlreadyExists');
  const parts = query.comp === 'blocklist' ? textsOf(body, 'Latest').map((id) => blocks.get(id)) : [body];
  const metadata = Object.entries(headers).filter(([name]) => name.startsWith('x-ms-meta-'));
  blobs.set(key, { body: Buffer.concat(parts), headers: { ...Object.fromEntries(metadata), etag: '"1"' } });
  return { status: 201 };
}

function onBlob({ blobs }, key, { method, headers }) {
  const blob = blobs.get(key);
  if (!blob) return refusal(404, 'BlobNotFound');
  if (method !== 'DELETE')
    return ranged(blob.body, headers['x-ms-range'], blob.headers) ?? refusal(416, 'InvalidRange');
  blobs.delete(key);
  return { status: 202 };
}

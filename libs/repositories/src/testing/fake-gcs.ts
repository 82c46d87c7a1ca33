import { createHash, createVerify, randomUUID } from 'node:crypto';
import { FakeServer, json, pageOf, ranged } from './fake-server';

const refusal = (code, message) => json({ error: { code, message } }, code);

/** Google Cloud Storage's JSON API with one bucket. It takes tokens that are signed for `publicKey`. */
export async function startFakeGcs(bucket, publicKey) {
  const state = { objects: new Map(), sessions: new Map() };
  return FakeServer.start((request) => {
    const [, name, key] = /\/b\/([^/]+)\/o(?:\/(.+))?$/.exec(request.url.pathname);
    if (!isSigned(request.headers.authorization, publicKey)) return refusal(401, 'Invalid Credentials');
    if (name !== bucket) return refusal(404, 'The specified bucket does not exist.');
    if (request.query.upload_id) return resume(state, request);
    if (request.method === 'POST') return begin(state, request);
    return key ? onObject(state, decodeURIComponent(key), request) : list(state, request.query);
  });
}

function isSigned(authorization = '', publicKey) {
  const [header, claims, signature = ''] = authorization.replace('Bearer ', '').split('.');
  return createVerify('RSA-SHA256').update(`${header}.${claims}`).verify(publicKey, signature, 'base64url');
}

function list({ objects }, { prefix, pageToken }) {
  const { keys, next } = pageOf(objects, prefix, pageToken);
  return json({ items: keys.map((key) => objects.get(key).resource), nextPageToken: next });
}

function onObject({ objects }, key, { method, query, headers }) {
  const object = objects.get(key);
  if (!object) return refusal(404, 'No such object');
  if (query.alt === 'media')
    return ranged(object.body, headers.range) ?? refusal(416, 'Range not satisfiable');
  if (method === 'GET') return json(object.resource);
  objects.delete(key);
  return { status: 204 };
}

function begin({ objects, sessions }, { url, query, headers, body }) {
  if (query.uploadType === 'resumable') {
    const id = randomUUID();
    sessions.set(id, { query, resource: JSON.parse(body), received: Buffer.alloc(0) });
    return { headers: { location: `${url.origin}${url.pathname}?upload_id=${id}` } };
  }
  const boundary = /boundary=(.+)/.exec(headers['content-type'])[1];
  const parts = body.toString('latin1').split(`--${boundary}`).slice(1, 3);
  const [resource, media] = parts.map((part) => part.slice(part.indexOf('\r\n\r\n') + 4, -2));
  return store(objects, { query, resource: JSON.parse(resource), received: Buffer.from(media, 'latin1') });
}

function resume({ objects, sessions }, { method, query, headers, body }) {
  if (method === 'DELETE') return { status: 499 };
  const session = sessions.get(query.upload_id);
  const [, first, total] = /bytes (?:(\d+)-[\d*]+|\*)\/([\d*]+)/.exec(headers['content-range']);
  if (first) session.received = Buffer.concat([session.received.subarray(0, Number(first)), body]);
  const size = session.received.length;
  if (Number(total) === size) return store(objects, session);
  return { status: 308, headers: size > 0 ? { range: `bytes=0-${size - 1}` } : {} };
}

function store(objects, { query, resource: given, received: body }) {
  if (query.ifGenerationMatch === '0' && objects.has(query.name)) return refusal(412, 'Precondition Failed');
  const md5Hash = createHash('md5').update(body).digest('base64');
  const resource = { ...given, name: query.name, size: String(body.length), md5Hash };
  objects.set(query.name, { body, resource });
  return json(resource);
}

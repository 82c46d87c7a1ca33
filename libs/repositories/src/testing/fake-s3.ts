import { createHash, randomUUID } from 'node:crypto';
import { FakeServer, pageOf, ranged, textsOf, xml } from './fake-server';

const MIN_PART_BYTES = 5 * 1024 ** 2;
const refusal = (status, code) => xml(`<Error><Code>${code}</Code></Error>`, status);

/** Path-style S3 with one bucket. It checks the access key and the digests, but no signature. */
export async function startFakeS3(bucket, accessKey) {
  const state = { objects: new Map(), uploads: new Map() };
  const server = await FakeServer.start((request) => {
    const { url, headers, body, query } = request;
    const [, name, ...path] = url.pathname.split('/').map(decodeURIComponent);
    if (!headers.authorization?.includes(`Credential=${accessKey}/`))
      return refusal(403, 'InvalidAccessKeyId');
    if (name !== bucket) return refusal(404, 'NoSuchBucket');
    const digest = createHash('md5').update(body).digest('base64');
    if ((headers['content-md5'] || 'delete' in query) && headers['content-md5'] !== digest) {
      return refusal(400, 'BadDigest');
    }
    const key = path.join('/');
    if (key === '') return onBucket(state, request);
    return 'uploads' in query || query.uploadId
      ? onUpload(state, key, request)
      : onObject(state, key, request);
  });
  return Object.assign(server, state);
}

function onBucket({ objects }, { query, body }) {
  if ('delete' in query) {
    for (const key of textsOf(body, 'Key')) objects.delete(key);
    return xml('<DeleteResult/>');
  }
  const { keys, next } = pageOf(objects, query.prefix, query['continuation-token']);
  const entries = keys.map(
    (key) => `<Contents><Key>${key}</Key><Size>${objects.get(key).body.length}</Size></Contents>`,
  );
  const more = next ? `<NextContinuationToken>${next}</NextContinuationToken>` : '';
  return xml(`<ListBucketResult>${entries.join('')}${more}</ListBucketResult>`);
}

function onObject({ objects }, key, { method, headers, body }) {
  if (method === 'PUT') return store(objects, key, { headers, body }, headers) ?? {};
  const object = objects.get(key);
  if (!object) return refusal(404, 'NoSuchKey');
  const metadata = Object.entries(object.headers).filter(([name]) => name.startsWith('x-amz-meta-'));
  return ranged(object.body, headers.range, Object.fromEntries(metadata)) ?? refusal(416, 'InvalidRange');
}

function onUpload({ objects, uploads }, key, { method, query, headers, body }) {
  if ('uploads' in query) {
    const id = randomUUID();
    uploads.set(id, { headers, parts: new Map() });
    return xml(`<InitiateMultipartUploadResult><UploadId>${id}</UploadId></InitiateMultipartUploadResult>`);
  }
  const upload = uploads.get(query.uploadId);
  if (!upload) return refusal(404, 'NoSuchUpload');
  if (method === 'PUT') {
    upload.parts.set(query.partNumber, body);
    return { headers: { etag: `"${query.partNumber}"` } };
  }
  if (method === 'POST') {
    const parts = textsOf(body, 'PartNumber').map((number) => upload.parts.get(number));
    if (parts.slice(0, -1).some((part) => part.length < MIN_PART_BYTES))
      return refusal(400, 'EntityTooSmall');
    const refused = store(objects, key, { headers: upload.headers, body: Buffer.concat(parts) }, headers);
    if (refused) return refused;
  }
  uploads.delete(query.uploadId);
  return method === 'POST'
    ? xml('<CompleteMultipartUploadResult></CompleteMultipartUploadResult>')
    : { status: 204 };
}

function store(objects, key, object, headers) {
  if (headers['if-none-match'] === '*' && objects.has(key)) return refusal(412, 'PreconditionFailed');
  objects.set(key, object);
  return undefined;
}

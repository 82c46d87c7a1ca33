import type { S3ClientConfig } from '@aws-sdk/client-s3';
import { BUCKET_SETTINGS, bucketNameOf, BucketStore, MAX_OBJECT_BYTES } from '../../remote/bucket-store';
import { ClientSettings, DEFAULT_READ_TIMEOUT, DEFAULT_RETRIES } from '../../remote/client-settings';
import type { RepositoryType } from '../../repository-type';
import { type ObjectOptions, S3Bucket } from './s3-bucket';

/** The client's settings that a repository may set for itself. */
const OVERRIDES = [
  'endpoint',
  'protocol',
  'region',
  'path_style_access',
  'disable_chunked_encoding',
  'max_retries',
  'read_timeout',
];
const CANNED_ACLS = [
  'private',
  'public-read',
  'public-read-write',
  'authenticated-read',
  'bucket-owner-read',
  'bucket-owner-full-control',
] as const;
/** Those from which an object can be read at once. */
const STORAGE_CLASSES = [
  'STANDARD',
  'REDUCED_REDUNDANCY',
  'STANDARD_IA',
  'ONEZONE_IA',
  'INTELLIGENT_TIERING',
] as const;
/** As in OpenSearch. */
const DEFAULT_CONNECTIONS = 50;
const DEFAULT_CONNECTION_TIMEOUT = '10s';

export const S3: RepositoryType = {
  settings: [
    'bucket',
    ...BUCKET_SETTINGS,
    ...OVERRIDES,
    'canned_acl',
    'storage_class',
    'expected_bucket_owner',
    'server_side_encryption',
    'server_side_encryption_type',
    'server_side_encryption_kms_key_id',
  ],
  maxBlobBytes: MAX_OBJECT_BYTES,
  async open(settings, environment) {
    const client = ClientSettings.of('s3', settings, environment);
    const place = { Bucket: bucketNameOf(settings), ExpectedBucketOwner: settings.expected_bucket_owner };
    const objectOptions = objectOptionsOf(client);
    const maxRetries = client.count('max_retries', DEFAULT_RETRIES);
    const configuration = configurationOf(client, maxRetries);
    // The lockfile holds a release that supports this Node, and standard error is for JSON lines.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const { S3: Service } = await import('@aws-sdk/client-s3');
    return new BucketStore(
      new S3Bucket(new Service(configuration), place, objectOptions, maxRetries),
      settings,
    );
  },
};

/** It sets all that the SDK would otherwise look for in the environment, in files or on the network. */
function configurationOf(client: ClientSettings, maxRetries: number): S3ClientConfig {
  // Each body is sent with its length, so both values are honoured.
  client.flag('disable_chunked_encoding');
  const agent = { keepAlive: true, maxSockets: client.count('max_connections', DEFAULT_CONNECTIONS, 1) };
  return {
    endpoint: endpointOf(client),
    region: regionOf(client),
    forcePathStyle: client.flag('path_style_access'),
    credentials: {
      accessKeyId: client.required('access_key'),
      secretAccessKey: client.required('secret_key'),
      sessionToken: client.text('session_token'),
    },
    maxAttempts: maxRetries + 1,
    requestHandler: {
      connectionTimeout: client.timeout('connection_timeout', DEFAULT_CONNECTION_TIMEOUT),
      socketTimeout: client.timeout('read_timeout', DEFAULT_READ_TIMEOUT),
      httpAgent: agent,
      httpsAgent: agent,
    },
    defaultsMode: 'standard',
    retryMode: 'standard',
    ignoreConfiguredEndpointUrls: true,
    useDualstackEndpoint: false,
    useFipsEndpoint: false,
    // Many services that speak S3 know only Content-MD5, and not the SDK's newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  };
}

function regionOf(client: ClientSettings): string {
  const region = client.text('region') ?? 'us-east-1';
  return /^[a-z\d][a-z\d-]*$/i.test(region) ? region : client.refuse('region', 'must look like eu-west-1');
}

function endpointOf(client: ClientSettings): string | undefined {
  const protocol = client.choice('protocol', ['https', 'http']) ?? 'https';
  for (const name of ['endpoint', 'protocol']) {
    // Unlike the secret key, the token travels with each request.
    if (client.text('session_token') && client.text(name) !== client.ofNode(name)) {
      client.refuse(name, 'cannot differ from that of a client that has a session token');
    }
  }
  const endpoint = client.text('endpoint');
  if (!endpoint && protocol === 'http') client.refuse('protocol', 'can be http only with an endpoint');
  return (
    endpoint && client.url('endpoint', endpoint.includes('://') ? endpoint : `${protocol}://${endpoint}`).href
  );
}

function objectOptionsOf(client: ClientSettings): ObjectOptions {
  const type =
    client.choice('server_side_encryption_type', ['AES256', 'aws:kms', 'bucket_default']) ??
    (client.flag('server_side_encryption') ? 'AES256' : 'bucket_default');
  const keyId = client.text('server_side_encryption_kms_key_id');
  if (keyId && type !== 'aws:kms') {
    client.refuse('server_side_encryption_kms_key_id', 'needs a [server_side_encryption_type] of aws:kms');
  }
  return {
    ACL: client.choice('canned_acl', CANNED_ACLS),
    StorageClass: client.choice('storage_class', STORAGE_CLASSES),
    ServerSideEncryption: type === 'bucket_default' ? undefined : type,
    SSEKMSKeyId: keyId,
  };
}

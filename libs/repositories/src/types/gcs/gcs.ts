import { createPrivateKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { BUCKET_SETTINGS, bucketNameOf, BucketStore, MAX_OBJECT_BYTES } from '../../remote/bucket-store';
import { ClientSettings, DEFAULT_READ_TIMEOUT, DEFAULT_RETRIES } from '../../remote/client-settings';
import { HttpClient } from '../../remote/http-client';
import type { RepositoryType } from '../../repository-type';
import { GcsBucket } from './gcs-bucket';

const GOOGLE = 'https://storage.googleapis.com';
const SCOPE = 'https://www.googleapis.com/auth/devstorage.read_write';

interface ServiceAccount {
  client_email: string;
  private_key: string;
  private_key_id?: string;
}

export const GCS: RepositoryType = {
  settings: ['bucket', 'application_name', ...BUCKET_SETTINGS],
  maxBlobBytes: MAX_OBJECT_BYTES,
  async open(settings, environment) {
    const client = ClientSettings.of('gcs', settings, environment);
    const name = bucketNameOf(settings);
    const endpoint = client.url('endpoint', client.text('endpoint') ?? GOOGLE);
    const application = client.text('application_name') ?? 'annal';
    if (!/^[ -~]+$/.test(application)) client.refuse('application_name', 'must be printable ASCII');
    const http = new HttpClient(
      `the Google Cloud Storage bucket [${name}]`,
      client.timeout('read_timeout', DEFAULT_READ_TIMEOUT),
      client.count('max_retries', DEFAULT_RETRIES),
    );
    // Another endpoint, such as an emulator, may need no credentials.
    const isAnonymous = client.text('endpoint') && !client.text('credentials_file');
    const authorization = isAnonymous ? () => ({}) : await authorizerOf(await serviceAccountOf(client));
    const headers = () => ({ 'user-agent': application, ...authorization() });
    return new BucketStore(new GcsBucket(endpoint, name, http, headers), settings);
  },
};

/** The account signs its own tokens, so nothing but the endpoint is ever called. */
async function authorizerOf(account: ServiceAccount): Promise<() => Record<string, string>> {
  const { JWTAccess } = await import('google-auth-library');
  const signer = new JWTAccess(account.client_email, account.private_key, account.private_key_id);
  return () => Object.fromEntries(signer.getRequestHeaders(undefined, undefined, SCOPE));
}

async function serviceAccountOf(client: ClientSettings): Promise<ServiceAccount> {
  const text = await readFile(client.required('credentials_file'), 'utf8').catch(() =>
    client.refuse('credentials_file', 'must be the path of a file that Annal can read'),
  );
  try {
    const account = JSON.parse(text) as ServiceAccount;
    createPrivateKey(account.private_key);
    if (account.client_email) return account;
  } catch {
    // The parser's message would quote the key.
  }
  return client.refuse('credentials_file', "must name the JSON file of a service account's key");
}

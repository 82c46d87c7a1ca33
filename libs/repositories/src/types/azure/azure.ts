import { BUCKET_SETTINGS, BucketStore, MAX_OBJECT_BYTES } from '../../remote/bucket-store';
import { ClientSettings, DEFAULT_READ_TIMEOUT, DEFAULT_RETRIES } from '../../remote/client-settings';
import type { RepositoryType } from '../../repository-type';
import { AzureContainer } from './azure-container';

/** As in OpenSearch. */
const DEFAULT_CONTAINER = 'opensearch-snapshots';
/** Milliseconds. With the SDK's own four seconds, an outage would be reported after most of a minute. */
const RETRY_DELAY_MS = 200;

export const AZURE: RepositoryType = {
  settings: ['container', 'location_mode', ...BUCKET_SETTINGS],
  maxBlobBytes: MAX_OBJECT_BYTES,
  async open(settings, environment) {
    const client = ClientSettings.of('azure', settings, environment);
    client.choice('location_mode', ['primary_only']);
    const name = settings.container ?? DEFAULT_CONTAINER;
    if (!/^[a-z\d][a-z\d-]*$/.test(name))
      client.refuse('container', 'must be lowercase letters, digits and -');
    const account = client.required('account');
    const url = `${endpointOf(client, account).href.replace(/\/$/, '')}/${name}`;
    const token = client.text('sas_token')?.replace(/^\?/, '');
    if (token && client.text('key')) client.refuse('sas_token', 'cannot be set together with a key');
    const key = token ? undefined : client.required('key');
    const timeoutMs = client.timeout('timeout', DEFAULT_READ_TIMEOUT);
    const maxRetries = client.count('max_retries', DEFAULT_RETRIES);

    const sdk = await import('@azure/storage-blob');
    const credential = key ? new sdk.StorageSharedKeyCredential(account, key) : new sdk.AnonymousCredential();
    const pipeline = sdk.newPipeline(credential, {
      retryOptions: { maxTries: maxRetries + 1, retryDelayInMs: RETRY_DELAY_MS },
    });
    const container = new sdk.ContainerClient(token ? `${url}?${token}` : url, pipeline);
    return new BucketStore(new AzureContainer(container, name, timeoutMs, maxRetries), settings);
  },
};

function endpointOf(client: ClientSettings, account: string): URL {
  const endpoint = client.text('endpoint');
  if (endpoint) return client.url('endpoint', endpoint);
  const suffix = client.text('endpoint_suffix') ?? 'core.windows.net';
  // OpenSearch pastes the suffix into a connection string, and its users name an endpoint that way.
  const pasted = /;BlobEndpoint=([^;]+)/i.exec(suffix)?.[1];
  return client.url('endpoint_suffix', pasted ?? `https://${account}.blob.${suffix}`);
}

// Each service comes with the settings that reach it: an endpoint on loopback and credentials made up for the test.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRepository } from '../repository';
import { startFakeAzure } from './fake-azure';
import { startFakeGcs } from './fake-gcs';
import { startFakeHdfs } from './fake-hdfs';
import { startFakeS3 } from './fake-s3';

export const BUCKET = 'backups';
export const ACCOUNT = 'annaltest';
export const SECRETS = {
  accessKey: 'TESTACCESSKEY',
  secretKey: 'test-secret-key',
  azureKey: btoa('test-azure-key'),
  delegation: 'test-delegation-token',
};

export const s3At = (server) => ({
  type: 's3',
  server,
  settingsFor: (base_path) => ({ bucket: BUCKET, base_path, buffer_size: '5mb' }),
  client: {
    endpoint: server.url,
    region: 'us-east-1',
    path_style_access: 'true',
    access_key: SECRETS.accessKey,
    secret_key: SECRETS.secretKey,
  },
});

export const azureAt = (server) => ({
  type: 'azure',
  server,
  settingsFor: (base_path) => ({ container: BUCKET, base_path, buffer_size: '5mb' }),
  client: { endpoint: `${server.url}/${ACCOUNT}`, account: ACCOUNT, key: SECRETS.azureKey },
});

export const gcsAt = (server, credentials_file) => ({
  type: 'gcs',
  server,
  settingsFor: (base_path) => ({ bucket: BUCKET, base_path, buffer_size: '5mb' }),
  client: { endpoint: server.url, project_id: 'annal-test', credentials_file },
});

/** Writes the file of a new service account into a directory. */
export function makeServiceAccount(directory) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const private_key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const file = join(directory, 'service-account.json');
  writeFileSync(
    file,
    JSON.stringify({ type: 'service_account', client_email: 'annal@test.invalid', private_key }),
  );
  return { publicKey, file };
}

/** By type: starts a fake of it, given a scratch directory. */
export const FAKES = {
  s3: async () => s3At(await startFakeS3(BUCKET, SECRETS.accessKey)),
  azure: async () => azureAt(await startFakeAzure(ACCOUNT, BUCKET)),
  async gcs(directory) {
    const { publicKey, file } = makeServiceAccount(directory);
    return gcsAt(await startFakeGcs(BUCKET, publicKey), file);
  },
  async hdfs() {
    const server = await startFakeHdfs();
    const uri = server.url.replace('http', 'webhdfs');
    const client = { uri, delegation_token: SECRETS.delegation };
    return { type: 'hdfs', server, settingsFor: (path) => ({ uri, path }), client };
  },
};

export function environmentOf(values, repoPaths = []) {
  const under = (prefix) => {
    const matching = Object.entries(values).filter(([name]) => name.startsWith(prefix));
    return Object.fromEntries(matching.map(([name, value]) => [name.slice(prefix.length), value]));
  };
  return { repoPaths, nodeSettings: { get: (name) => values[name], under } };
}

function nodeSettingsOf({ type, client }, changes = {}) {
  const entries = Object.entries({ ...client, ...changes });
  return Object.fromEntries(entries.map(([name, value]) => [`${type}.client.default.${name}`, value]));
}

/** Opens an empty repository in a service. */
export function openIn(service, { settings = {}, client = {} } = {}) {
  const all = { ...service.settingsFor(`/tests/${randomUUID()}/`), ...settings };
  const environment = environmentOf(nodeSettingsOf(service, client));
  return openRepository({ name: 'r', type: service.type, settings: all }, environment);
}

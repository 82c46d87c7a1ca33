import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { FakeServer } from './fake-server';
import { ACCOUNT, azureAt, BUCKET, gcsAt, makeServiceAccount, s3At, SECRETS } from './services';

/** Where infra/scripts/install-emulators.sh has put them. */
export const EMULATORS_DIRECTORY = process.env.TEST_EMULATORS;

/** Milliseconds between looks at a server that is starting. */
const POLL_MS = 100;

async function launch(program, argumentsFor, directory, variables = {}) {
  const placeholder = await FakeServer.start(() => ({}));
  await placeholder.close();
  const { url } = placeholder;
  const env = { PATH: process.env.PATH, HOME: directory, ...variables };
  const args = argumentsFor(new URL(url).port).split(' ');
  const child = spawn(resolve(EMULATORS_DIRECTORY, program), args, { cwd: directory, env, stdio: 'ignore' });
  const ended = once(child, 'exit');
  await once(child, 'spawn');
  while (!(await fetch(url).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`${program} ended with ${child.exitCode}`);
    await pause(POLL_MS);
  }
  return { url, close: () => (child.kill('SIGKILL'), ended) };
}

/** By name: starts it with one empty bucket, given a scratch directory. */
export const EMULATORS = {
  async moto(directory) {
    const variables = { AWS_EC2_METADATA_DISABLED: 'true' };
    const server = await launch(
      'python/bin/moto_server',
      (port) => `-H 127.0.0.1 -p ${port}`,
      directory,
      variables,
    );
    await fetch(`${server.url}/${BUCKET}`, { method: 'PUT' });
    return s3At(server);
  },
  async azurite(directory) {
    const flags =
      '--disableTelemetry --inMemoryPersistence --skipApiVersionCheck --silent --blobHost 127.0.0.1';
    const variables = { AZURITE_ACCOUNTS: `${ACCOUNT}:${SECRETS.azureKey}` };
    const program = 'node_modules/.bin/azurite-blob';
    const server = await launch(program, (port) => `${flags} --blobPort ${port}`, directory, variables);
    const { ContainerClient, StorageSharedKeyCredential } = await import('@azure/storage-blob');
    const credential = new StorageSharedKeyCredential(ACCOUNT, SECRETS.azureKey);
    await new ContainerClient(`${server.url}/${ACCOUNT}/${BUCKET}`, credential).create();
    return azureAt(server);
  },
  async 'gcp-storage-emulator'(directory) {
    const argumentsFor = (port) =>
      `start --host 127.0.0.1 --port ${port} --in-memory --default-bucket ${BUCKET}`;
    const server = await launch('python/bin/gcp-storage-emulator', argumentsFor, directory);
    return gcsAt(server, makeServiceAccount(directory).file);
  },
};

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { get } from 'node:http';
import { pino } from 'pino';
import { DirectoryLock, EmbeddedServer } from '#log';
import { removeDirectory, scratchDirectory } from './scratch';

const IMAGE = 'nats:2.14.0-alpine';
const LOCAL_ENGINE = 'unix:///var/run/docker.sock';
const PING_TIMEOUT_MS = 500;

export interface TestNats {
  url: string;
  close(): Promise<void>;
}

function dockerAnswers(): Promise<boolean> {
  const engine = new URL(process.env.DOCKER_HOST || LOCAL_ENGINE);
  const isSocket = engine.protocol === 'unix:';
  if (isSocket ? !existsSync(engine.pathname) : engine.protocol !== 'tcp:') return Promise.resolve(false);
  const place = isSocket ? { socketPath: engine.pathname } : { host: engine.hostname, port: engine.port };
  return new Promise((resolve) => {
    const ping = get(
      { ...place, path: '/_ping', signal: AbortSignal.timeout(PING_TIMEOUT_MS) },
      (response) => {
        resolve(response.resume().statusCode === 200);
      },
    );
    ping.on('error', () => resolve(false));
  });
}

async function startContainer(): Promise<TestNats> {
  const { GenericContainer, Wait } = await import('testcontainers');
  const container = await new GenericContainer(IMAGE)
    .withCopyFilesToContainer([
      { source: join(__dirname, '../../infra/nats/nats.conf'), target: '/annal.conf' },
    ])
    .withCommand(['--config', '/annal.conf'])
    .withExposedPorts(4222)
    .withWaitStrategy(Wait.forLogMessage('Server is ready'))
    .start();
  return {
    url: `nats://${container.getHost()}:${container.getMappedPort(4222)}`,
    close: async () => void (await container.stop()),
  };
}

/** Always the embedded binary, for tests that signal the server's process. */
export async function startEmbeddedNats(): Promise<TestNats & { server: EmbeddedServer; directory: string }> {
  const lock = await DirectoryLock.take(scratchDirectory());
  const server = await EmbeddedServer.start(lock, pino({ level: 'silent' }));
  const close = async () => {
    await server.close();
    lock.release();
    removeDirectory(lock.directory);
  };
  return { url: server.url, server, directory: lock.directory, close };
}

/** A real, empty nats-server: in a container where a Docker engine answers, else the embedded binary. */
export async function startNats(): Promise<TestNats> {
  return (await dockerAnswers()) ? startContainer() : startEmbeddedNats();
}

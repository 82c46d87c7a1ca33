import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Writable } from 'node:stream';
import type { Logger } from 'pino';
import { AnnalError } from '#errors';

/**
 * The shell becomes the server, and leaves a watcher on descriptor 3, whose other end is ours. However we die,
 * the kernel closes that end and the watcher kills the server; a line from us dismisses the watcher.
 */
const TIE_TO_PARENT = '(read line <&3 || kill -9 $$) >/dev/null 2>&1 4>&- & exec "$@" 3<&-';
/** Go's soft limit on the server's heap, most of which is cached blocks that a log's writer never reads again. */
const MEMORY_LIMIT = '64MiB';
/** Milliseconds that the server gets to write its stream indices before it is killed. No event depends on them. */
const STOP_GRACE_MS = 10_000;

const LISTENING = /Listening for client connections on \S+:(\d+)/;
const TROUBLE = /\[(?:WRN|ERR|FTL)\] (?!Plaintext passwords)(.*)|^(?:nats-server|panic): (.*)/;
/** The server serves that stream no more until it is started again, which its supervisor then does. */
const STREAM_GIVEN_UP = /JetStream stream .* critical write error/;

export interface Launch {
  binary: string;
  configFile: string;
  /** Undefined for any free port. */
  port?: number;
  lockDescriptor: number;
}

function spawnTied({ binary, configFile, port, lockDescriptor }: Launch): ChildProcess {
  const args = ['--config', configFile, '--port', String(port ?? -1)];
  const env = { GOMEMLIMIT: MEMORY_LIMIT, ...process.env };
  // On Windows, Node puts its children in a job that ends with it.
  if (process.platform === 'win32') return spawn(binary, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });

  const child = spawn('/bin/sh', ['-c', TIE_TO_PARENT, 'sh', binary, ...args], {
    env,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', lockDescriptor],
    // Out of our process group, so that Ctrl-C does not stop it before we have finished writing.
    detached: true,
  });
  const watcher = (child.stdio[3] as Writable).on('error', () => {});
  child.once('exit', () => watcher.end('\n'));
  return child;
}

/** One run of nats-server. */
export class ServerProcess {
  /** The port, once the server listens. Rejects with the server's last complaint if it exits first. */
  readonly listening: Promise<number>;
  readonly exited: Promise<void>;
  private readonly child: ChildProcess;

  constructor(launch: Launch, logger: Logger) {
    const child = (this.child = spawnTied(launch));
    let complaint = 'it gave no reason';
    this.exited = new Promise((resolve) => {
      child.once('close', () => resolve());
      child.on('error', (error) => (complaint = error.message));
    });
    this.listening = new Promise((resolve, reject) => {
      createInterface({ input: child.stderr! }).on('line', (line) => {
        const port = LISTENING.exec(line)?.[1];
        if (port) resolve(Number(port));
        const trouble = TROUBLE.exec(line);
        if (trouble) complaint = trouble[1] ?? trouble[2];
        if (STREAM_GIVEN_UP.test(line)) void this.stop();
        logger[trouble ? 'warn' : 'debug']({ source: 'nats-server' }, trouble ? complaint : line);
      });
      void this.exited.then(() =>
        reject(new AnnalError('log_unavailable_exception', `nats-server did not start: ${complaint}`)),
      );
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGINT');
    const impatience = setTimeout(() => this.child.kill('SIGKILL'), STOP_GRACE_MS);
    await this.exited;
    clearTimeout(impatience);
  }
}

import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { AnnalProcess, type ProcessOptions } from './annal-process';
import { HttpClient } from './http-client';
import { removeDirectory, scratchDirectory } from './scratch';

export interface AnnalOptions extends ProcessOptions {
  /** Further flags for `annal serve`. */
  args?: string[];
  /** Whether it gets a scratch directory as its `--path-repo`. Default: false. */
  repositories?: boolean;
}

/** A real `annal serve` on a free port and a scratch directory, and a client of it. */
export class Annal extends HttpClient {
  readonly directory = scratchDirectory();
  /** Its `--path-repo`, if the options ask for one. */
  readonly repositories?: string;
  private running!: AnnalProcess;

  constructor(private readonly options: AnnalOptions) {
    super('');
    if (options.repositories) this.repositories = scratchDirectory();
  }

  get pid(): number {
    return this.running.child.pid!;
  }

  get natsPid(): number {
    return Number(readFileSync(join(this.directory, 'nats-server.pid'), 'utf8'));
  }

  /** What the current run has printed and logged. */
  get output(): string {
    return this.running.stdout + this.running.stderr;
  }

  /** Starts it on the same directory, after `stop` or `kill`. The port, and so `url`, changes. */
  async start(): Promise<void> {
    const args = ['serve', '--port', '0', '--data', this.directory, ...(this.options.args ?? [])];
    if (this.repositories) args.push('--path-repo', this.repositories);
    this.running = new AnnalProcess(args, this.options);
    this.url = await this.running.ready();
  }

  /** Shuts it down cleanly, keeps the directory and gives the exit code. */
  stop(): Promise<number | null> {
    this.dropConnections();
    return this.running.end('SIGTERM');
  }

  /** As `kill -9`. */
  async kill(): Promise<void> {
    await this.running.end('SIGKILL');
    this.dropConnections();
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** Has it rebuild every shard from the log. */
  async restartWithoutIndexFiles(): Promise<void> {
    await this.kill();
    rmSync(join(this.directory, 'indices'), { recursive: true });
    await this.start();
  }

  /** Ends it for good and deletes its directories. */
  async close(): Promise<void> {
    await this.kill();
    removeDirectory(this.directory);
    if (this.repositories) removeDirectory(this.repositories);
  }
}

export async function startAnnal(options: AnnalOptions = {}): Promise<Annal> {
  const annal = new Annal(options);
  try {
    await annal.start();
  } catch (error) {
    await annal.close();
    throw error;
  }
  return annal;
}

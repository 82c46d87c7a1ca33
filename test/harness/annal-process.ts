import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from 'node:child_process';
import { join } from 'node:path';

const MAIN = join(__dirname, '../../dist/apps/cli/src/main.js');
const READY = /is listening on (\S+)\n|is ready\n/;

export interface ProcessOptions {
  env?: Record<string, string>;
  /** Flags for Node itself, such as a heap cap. */
  nodeArgs?: string[];
}

/** One run of the built `annal` command. Set TEST_SHOW_LOGS to see what it logs. */
export class AnnalProcess {
  stdout = '';
  stderr = '';
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  readonly child: ChildProcessWithoutNullStreams;

  constructor(args: string[], { env, nodeArgs = [] }: ProcessOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ANNAL_'));
    this.child = spawn(process.execPath, [...nodeArgs, MAIN, ...args], {
      env: { ...Object.fromEntries(inherited), ...env },
    });
    this.child.stdin.on('error', () => {});
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    if (process.env.TEST_SHOW_LOGS) this.child.stderr.on('data', (text) => process.stderr.write(text));
    this.exited = new Promise((resolve) => this.child.once('close', resolve));
  }

  /** Waits until the service says that it is ready, and gives its URL if it has one. */
  ready(): Promise<string> {
    return new Promise((resolve, reject) => {
      const check = () => {
        const match = READY.exec(this.stdout);
        if (match) resolve(match[1] ?? '');
      };
      check();
      this.child.stdout.on('data', check);
      void this.exited.then((code) => reject(new Error(`annal exited with ${code}:\n${this.stderr}`)));
    });
  }

  end(signal: NodeJS.Signals): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

export function residentBytesOf(pid: number): number {
  return 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]));
}

/** Runs a command to its end. */
export async function runAnnal(args: string[], options: ProcessOptions & { input?: string | Buffer } = {}) {
  const run = new AnnalProcess(args, options);
  run.child.stdin.end(options.input);
  const code = await run.exited;
  return { code, stdout: run.stdout, stderr: run.stderr };
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { startAnnal } from '../harness';
import { Connection } from './connection';

/** A running engine. What cannot be measured of it is `undefined`. */
export interface Server {
  http: Connection;
  /** The sum of its processes' peak resident memory since they started. */
  peakBytes(): Promise<number | undefined>;
  /** The processor time that it has used, in hundredths of a second. */
  busyTicks(): Promise<number | undefined>;
  diskBytes(indices: string[]): Promise<number>;
  stop?(): Promise<unknown>;
  start?(): Promise<void>;
  close(): Promise<unknown>;
}

const START_TIMEOUT_MS = 300_000;

function peakOf(pids: number[]): number | undefined {
  try {
    const peaks = pids.map((pid) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
    return peaks.reduce((total, kilobytes) => total + Number(kilobytes) * 1024, 0);
  } catch {
    return undefined;
  }
}

function ticksOf(pid: number): number | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
    return Number(fields[11]) + Number(fields[12]);
  } catch {
    return undefined;
  }
}

function sizeOf(directory: string): number {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return files.reduce((total, file) => total + statSync(join(file.parentPath, file.name)).size, 0);
}

/** Tries until it works, for a server that is starting. */
export async function whenUp<T>(attempt: () => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + START_TIMEOUT_MS; ; await pause(10)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export async function annalServer(nodeArgs: string[], args: string[] = []): Promise<Server> {
  const annal = await startAnnal({ nodeArgs, args });
  const server: Server = {
    http: new Connection(annal.url),
    peakBytes: async () => peakOf([annal.pid, annal.natsPid]),
    busyTicks: async () => ticksOf(annal.pid),
    diskBytes: async () => sizeOf(join(annal.directory, 'log')) + sizeOf(join(annal.directory, 'indices')),
    stop: () => annal.stop(),
    start: () => annal.start().then(() => void (server.http = new Connection(annal.url))),
    close: () => annal.stop().then(() => annal.close()),
  };
  return server;
}

/** With a `command` that runs it in the foreground, each layout gets a fresh process, and a restart can be timed. */
export async function openSearchServer(url: string, command?: string): Promise<Server> {
  const http = new Connection(url);
  let child;
  const start = async () => {
    child = spawn(`exec ${command}`, { shell: true, stdio: 'ignore' });
    await whenUp(() => http.send('GET', '/_cluster/health?wait_for_status=yellow'));
  };
  const stop = async () => child?.kill() && once(child, 'exit');
  const pidOf = async () => Object.values((await http.json('GET', '/_nodes/process')).nodes)[0].process.id;
  if (command) await start();
  return {
    http,
    ...(command && { start, stop }),
    close: stop,
    peakBytes: async () => (command ? peakOf([await pidOf()]) : undefined),
    busyTicks: async () => (command ? ticksOf(await pidOf()) : undefined),
    diskBytes: async (indices) =>
      (await http.json('GET', `/${indices}/_stats/store`))._all.primaries.store.size_in_bytes,
  };
}

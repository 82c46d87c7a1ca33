import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { AnnalError, messageOf } from '#errors';

/** Milliseconds to wait for the lock: a process that was just killed, and its nats-server, let go well within it. */
const LOCK_WAIT_MS = 2_000;
const LOCK_RETRY_MS = 20;

const READ_WRITE = fs.constants.O_RDWR | fs.constants.O_CREAT;
/** O_EXLOCK, which Node does not name. Where it exists, opening a file can lock it. */
const LOCK_ON_OPEN: Partial<Record<NodeJS.Platform, number>> = {
  darwin: 0x20 | fs.constants.O_NONBLOCK,
  freebsd: 0x20 | fs.constants.O_NONBLOCK,
  win32: 0x10000000,
};

/** Node has no flock(2). The lock that flock(1) takes belongs to the open file, and so stays with us. */
function flock(descriptor: number): boolean {
  const { status, error } = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'ignore', descriptor],
    env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
  });
  if (error) throw new Error(`the flock command of util-linux is needed (${error.message})`);
  return status === 0;
}

function tryLock(file: string): number | undefined {
  const lockFlags = LOCK_ON_OPEN[process.platform];
  try {
    const descriptor = fs.openSync(file, READ_WRITE | (lockFlags ?? 0));
    if (lockFlags || flock(descriptor)) return descriptor;
    fs.closeSync(descriptor);
  } catch (error) {
    if (!['EAGAIN', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
  return undefined;
}

async function waitForLock(file: string): Promise<number | undefined> {
  const deadline = performance.now() + LOCK_WAIT_MS;
  for (;;) {
    const descriptor = tryLock(file);
    if (descriptor !== undefined || performance.now() > deadline) return descriptor;
    await pause(LOCK_RETRY_MS);
  }
}

/** Keeps other processes out of a data directory. The kernel holds the lock, so a crash leaves none behind. */
export class DirectoryLock {
  private constructor(
    readonly directory: string,
    /** A child that inherits this keeps the directory locked until it too has gone. */
    readonly descriptor: number,
  ) {}

  /** Creates the directory if it is missing. Fails with `lock_obtain_failed_exception`. */
  static async take(directory: string): Promise<DirectoryLock> {
    const file = join(directory, 'lock');
    const refusal = (cause: string): AnnalError =>
      new AnnalError('lock_obtain_failed_exception', `the data directory ${directory} ${cause}`);
    let descriptor: number | undefined;
    try {
      fs.mkdirSync(directory, { recursive: true });
      descriptor = await waitForLock(file);
    } catch (error) {
      throw refusal(`cannot be used: ${messageOf(error)}`);
    }
    if (descriptor === undefined) {
      const holder = await fs.promises.readFile(file, 'utf8').catch(() => 'unknown');
      throw refusal(
        `is locked by another Annal (process ${holder.trim()}); stop it, or choose another --data`,
      );
    }
    fs.ftruncateSync(descriptor);
    fs.writeSync(descriptor, `${process.pid}\n`);
    return new DirectoryLock(directory, descriptor);
  }

  /** Whether some process holds the directory just now. */
  static isHeld(directory: string): boolean {
    const file = join(directory, 'lock');
    if (!fs.existsSync(file)) return false;
    const descriptor = tryLock(file);
    if (descriptor !== undefined) fs.closeSync(descriptor);
    return descriptor === undefined;
  }

  release(): void {
    fs.closeSync(this.descriptor);
  }
}

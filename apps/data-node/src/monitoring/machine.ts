import { mkdir, readdir, readFile, statfs } from 'node:fs/promises';
import * as os from 'node:os';
import { getHeapStatistics } from 'node:v8';
import type { MachineReport } from '#protocol';

/** Measures this process, and the machine and disk under it. */
export class Machine {
  private lastSample = { uptimeMs: 0, cpuMs: 0 };

  constructor(private readonly directory: string) {}

  async report(): Promise<Omit<MachineReport, 'cacheBytes'>> {
    const heap = getHeapStatistics();
    return {
      host: os.hostname(),
      ip: ownAddress(),
      pid: process.pid,
      runtimeVersion: process.versions.node,
      uptimeMs: Math.floor(process.uptime() * 1000),
      os: {
        name: os.type(),
        arch: os.arch(),
        version: os.release(),
        processors: os.availableParallelism(),
        loadAverages: os.loadavg(),
      },
      memory: { total: os.totalmem(), free: os.freemem(), resident: process.memoryUsage.rss() },
      heap: { used: heap.used_heap_size, committed: heap.total_heap_size, max: heap.heap_size_limit },
      cpu: this.sampleCpu(),
      fileDescriptors: await fileDescriptors().catch(() => ({ open: -1, max: -1 })),
      disk: await this.disk(),
    };
  }

  private sampleCpu(): MachineReport['cpu'] {
    const { user, system } = process.cpuUsage();
    const sample = { uptimeMs: process.uptime() * 1000, cpuMs: (user + system) / 1000 };
    const offeredMs = (sample.uptimeMs - this.lastSample.uptimeMs) * os.availableParallelism();
    const percent = Math.min(100, Math.round(((sample.cpuMs - this.lastSample.cpuMs) / offeredMs) * 100));
    this.lastSample = sample;
    return { percent, totalMs: Math.floor(sample.cpuMs) };
  }

  async disk(): Promise<MachineReport['disk']> {
    // A node that has never had a shard has no directory yet.
    await mkdir(this.directory, { recursive: true });
    const { bsize, blocks, bfree, bavail } = await statfs(this.directory);
    return { path: this.directory, total: blocks * bsize, free: bfree * bsize, available: bavail * bsize };
  }
}

export function ownAddress(): string {
  const addresses = Object.values(os.networkInterfaces()).flatMap((list) => list ?? []);
  return addresses.find(({ family, internal }) => family === 'IPv4' && !internal)?.address ?? '127.0.0.1';
}

/** Fails where there is no `/proc`. */
async function fileDescriptors(): Promise<MachineReport['fileDescriptors']> {
  const [open, limits] = await Promise.all([readdir('/proc/self/fd'), readFile('/proc/self/limits', 'utf8')]);
  return { open: open.length, max: Number(/^Max open files\s+(\d+)/m.exec(limits)?.[1] ?? -1) };
}

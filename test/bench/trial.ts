import { setTimeout as pause } from 'node:timers/promises';
import { eventually } from '../harness';
import type { Layout, Read } from './layouts';
import { Random } from './random';
import { essenceOf, READS } from './reads';
import { type Server, whenUp } from './servers';
import { BULK_SIZE, CLIENTS, newDocument, roundsOf } from './workload';

export interface TrialSize {
  documents: number;
  rounds: number;
}

const WARM_UP = { documents: 25_000, rounds: 4 };
const READS_TO_WARM = 500;
const READS_TO_TIME = 500;
const READS_TO_COMPARE = 20;
const WRITES_TO_WARM = 1000;
const WRITES_TO_TIME = 500;
const WRITES_PER_WRITER = 500;
const CONCURRENT_WRITERS = 16;
/** An engine has settled once it uses under a tenth of a core for this long. Where that is unknown, it gets three spells. */
const QUIET_MS = 5000;
const MERGE_LIMIT_MS = 300_000;
const LOADED_READ_INTERVAL_MS = 20;

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** One engine in one layout, and each thing that is measured of it. Times are in milliseconds. */
export class Trial {
  private moments: (string | number)[] = [];
  private readonly random = new Random(2);
  private singles = 0;

  constructor(
    private readonly server: Server,
    private readonly layout: Layout,
    private readonly size: TrialSize,
  ) {}

  private get indices(): string[] {
    return Object.keys(this.layout.indices);
  }

  /** Runs a small load with reads and writes, and leaves empty indices. */
  async warmUp(): Promise<void> {
    const small = new Trial(this.server, this.layout, WARM_UP);
    await small.recreate();
    await small.load();
    for (const kind of Object.keys(READS)) await small.readTime(kind);
    await this.recreate();
  }

  /** Versions a second, until they are all searchable. Making the requests is not timed. */
  async load(): Promise<number> {
    let elapsed = 0;
    const rounds = Array.from(roundsOf(this.size.documents, this.size.rounds), (versions) =>
      this.bulksOf(versions),
    );
    // That may have taken minutes, in which the server has closed the idle connections.
    await pause(100);
    for (const [round, bulks] of rounds.entries()) {
      const client = async () => {
        while (bulks.length > 0) await this.server.http.bulk(bulks.shift());
      };
      elapsed += await timed(async () => {
        await Promise.all(Array.from({ length: CLIENTS }, client));
        // A moment in whole milliseconds must lie strictly between two rounds.
        await pause(2);
        this.moments.push(this.layout.moment?.(round));
        await pause(2);
      });
    }
    this.moments = this.moments.length > 1 ? this.moments.slice(0, -1) : this.moments;
    elapsed += await timed(async () => {
      await this.server.http.send('POST', `/${this.indices}/_refresh`);
      await this.expectCount(this.size.documents);
    });
    return (this.size.documents * this.size.rounds * 1000) / elapsed;
  }

  /** Waits out the merges after a load, which are not what the reads are meant to time. */
  async settle(): Promise<void> {
    let ticks = await this.server.busyTicks();
    if (ticks === undefined) return pause(3 * QUIET_MS);
    for (let before = -Infinity; ticks - before > QUIET_MS / 100; ticks = await this.server.busyTicks()) {
      before = ticks;
      await pause(QUIET_MS);
    }
  }

  /** The median, or `undefined` if the layout cannot answer this kind. */
  async readTime(kind: string): Promise<number | undefined> {
    const times = [];
    for (const read of this.reads(kind, READS_TO_WARM + READS_TO_TIME))
      times.push(await timed(() => this.send(read)));
    return times.length > 0 ? percentile(times.slice(READS_TO_WARM), 0.5) : undefined;
  }

  /** Answers to the same few requests of each kind. Scores are comparable once the indices are merged. */
  async answers(): Promise<Record<string, unknown[]>> {
    const answers = {};
    for (const kind of Object.keys(READS)) {
      for (const read of this.reads(kind, READS_TO_COMPARE)) {
        (answers[kind] ??= []).push(essenceOf(kind, JSON.parse((await this.send(read)).toString())));
      }
    }
    return answers;
  }

  /** OpenSearch keeps replaced documents, on disk and in its scores, until a retention lease has moved past them. */
  async mergedDiskBytes(): Promise<number> {
    const { http } = this.server;
    await eventually(async () => {
      for (const step of ['_flush', '_forcemerge?max_num_segments=1', '_refresh', '_flush']) {
        await http.send('POST', `/${this.indices}/${step}`);
      }
      const { deleted } = (await http.json('GET', `/${this.indices}/_stats/docs`))._all.primaries.docs;
      if (deleted > 0) throw new Error(`${deleted} replaced documents have outlived the merge`);
    }, MERGE_LIMIT_MS);
    return this.server.diskBytes(this.indices);
  }

  /** The median for one version. To be `searchable` it is refreshed, and then counted by a search. */
  async writeTime(searchable: boolean): Promise<number> {
    const times = [];
    for (let i = 0; i < WRITES_TO_WARM + WRITES_TO_TIME; i++) {
      const { id, lines } = this.newVersion();
      times.push(
        await timed(async () => {
          await this.server.http.bulk(lines, searchable ? '?refresh=true' : '');
          if (searchable) await this.expectCount(1, { ids: { values: [id] } });
        }),
      );
    }
    return percentile(times.slice(WRITES_TO_WARM), 0.5);
  }

  async concurrentWriteRate(): Promise<number> {
    const writes = Array.from(
      { length: CONCURRENT_WRITERS * WRITES_PER_WRITER },
      () => this.newVersion().lines,
    );
    const count = writes.length;
    const writer = async () => {
      while (writes.length > 0) await this.server.http.bulk(writes.pop());
    };
    return (
      (count * 1000) / (await timed(() => Promise.all(Array.from({ length: CONCURRENT_WRITERS }, writer))))
    );
  }

  /** The 99th percentile of one-word searches while every document is written again at `rate` versions a second. */
  async searchTailUnderLoad(rate: number): Promise<number> {
    const [versions] = roundsOf(this.size.documents, 1);
    const bulks = this.bulksOf(versions.map((version) => ({ ...version, round: this.size.rounds })));
    const reads = this.reads(
      'Match, 1 word',
      Math.ceil((versions.length * 1000) / rate / LOADED_READ_INTERVAL_MS),
    );
    const start = performance.now();
    const onSchedule = (at: number) => pause(Math.max(0, start + at - performance.now()));
    const writing = async (client: number) => {
      for (let i = client; i < bulks.length; i += CLIENTS) {
        await onSchedule((i * BULK_SIZE * 1000) / rate);
        await this.server.http.bulk(bulks[i]);
      }
    };
    // Searches keep to their schedule, so one that is slow does not spare the engine those behind it.
    const times = reads.map((read, i) =>
      onSchedule(i * LOADED_READ_INTERVAL_MS).then(() => timed(() => this.send(read))),
    );
    await Promise.all(Array.from({ length: CLIENTS }, (_, client) => writing(client)));
    return percentile(await Promise.all(times), 0.99);
  }

  /** From starting the process to the first complete answer. */
  async restartTime(): Promise<number | undefined> {
    if (!this.server.stop) return undefined;
    await this.server.stop();
    return timed(async () => {
      await this.server.start();
      await whenUp(() => this.expectCount(this.size.documents + this.singles));
    });
  }

  async deleteIndices(): Promise<void> {
    await this.server.http.send('DELETE', `/${this.indices}?ignore_unavailable=true`);
  }

  async recreate(more: object = {}): Promise<void> {
    await this.deleteIndices();
    for (const [index, properties] of Object.entries(this.layout.indices)) {
      const settings = { number_of_shards: 1, number_of_replicas: 0, ...more };
      await this.server.http.json('PUT', `/${index}`, { settings, mappings: { properties } });
    }
  }

  private bulksOf(versions): Buffer[] {
    return Array.from({ length: Math.ceil(versions.length / BULK_SIZE) }, (_, i) =>
      Buffer.from(
        versions
          .slice(i * BULK_SIZE, (i + 1) * BULK_SIZE)
          .map(this.layout.lines)
          .join(''),
      ),
    );
  }

  private newVersion() {
    const id = `single-${this.singles++}`;
    const source = JSON.stringify(newDocument(this.random));
    return { id, lines: this.layout.lines({ id, round: this.size.rounds, source }) };
  }

  private reads(kind: string, count: number): Read[] {
    const context = {
      layout: this.layout,
      random: new Random(count),
      documentCount: this.size.documents,
      moments: this.moments,
    };
    return Array.from({ length: count }, () => READS[kind](context)).filter(Boolean);
  }

  private send({ path, body }: Read): Promise<Buffer> {
    return this.server.http.send(body ? 'POST' : 'GET', path, JSON.stringify(body));
  }

  private async expectCount(expected: number, query: object = { match_all: {} }): Promise<void> {
    const { count } = await this.server.http.json('POST', `/${this.indices[0]}/_count`, { query });
    if (count !== expected) throw new Error(`${this.layout.name} counts ${count} documents, not ${expected}`);
  }
}

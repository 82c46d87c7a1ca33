import { setTimeout as pause } from 'node:timers/promises';
import { Annal, Producer, startEmbeddedNats } from '../harness';
import { Connection } from './connection';
import { plain } from './layouts';
import { timed } from './trial';
import { BULK_SIZE, CLIENTS, PROPERTIES, roundsOf, type Version } from './workload';

const ROUNDS = 2;
/** Publishes that await their acknowledgement: enough that the server is never idle. */
const IN_FLIGHT = 256;
/** Of the messages, the share that is published to a running Annal. Each takes a sync, so these take long. */
const LIVE_SHARE = 0.25;
/** Messages in a turn. The two streams take turns, so that a change in the disk's speed hits both. */
const LIVE_TURN = 2500;
const POLL_MS = 10;

async function rateOf(count: number, work: () => Promise<unknown>): Promise<number> {
  return (count * 1000) / (await timed(work));
}

/** Annal on a NATS server of its own, so that the inbox can fill while nothing is applied. */
class InboxTrial {
  constructor(
    private readonly http: Connection,
    private readonly producer: Producer,
    private readonly versions: Version[],
  ) {}

  async bulkRate(index: string): Promise<number> {
    await this.create(index);
    const bulks = [];
    for (let at = 0; at < this.versions.length; at += BULK_SIZE) {
      bulks.push(
        Buffer.from(
          this.versions
            .slice(at, at + BULK_SIZE)
            .map(plain(index).lines)
            .join(''),
        ),
      );
    }
    const client = async () => {
      while (bulks.length > 0) await this.http.bulk(bulks.shift());
    };
    return rateOf(this.versions.length, () => Promise.all(Array.from({ length: CLIENTS }, client)));
  }

  /** A block on the cluster makes the inbox wait. The time runs from its first batch to its last. */
  async backlogRate(index: string): Promise<number> {
    await this.create(index);
    await this.block(true);
    await this.publish(`annal.index.${index}`, this.versions);
    await this.block(false);
    const before = await this.applied(index, 1);
    return rateOf(this.versions.length - before, () => this.applied(index, this.versions.length));
  }

  /** What a stream that nobody reads accepts, what the inbox accepts while it is applied, and how far behind that falls. */
  async liveRates(index: string): Promise<{ bare: number; live: number; lagMs: number }> {
    const versions = this.versions.slice(0, this.versions.length * LIVE_SHARE);
    await (
      await this.producer.connection.jetstreamManager()
    ).streams.add({ name: 'BARE', subjects: ['bare'] });
    await this.create(index);
    const spent = { bare: 0, live: 0 };
    let lagMs = 0;
    for (let at = 0; at < versions.length; at += LIVE_TURN) {
      const turn = versions.slice(at, at + LIVE_TURN);
      spent.bare += await timed(() => this.publish('bare', turn));
      spent.live += await timed(() => this.publish(`annal.index.${index}`, turn));
      lagMs = Math.max(lagMs, await timed(() => this.applied(index, at + turn.length)));
    }
    return {
      bare: (versions.length * 1000) / spent.bare,
      live: (versions.length * 1000) / spent.live,
      lagMs,
    };
  }

  private async publish(subject: string, versions: Version[]): Promise<void> {
    const waiting = versions.values();
    const lane = async () => {
      for (const { id, source } of waiting) await this.producer.publish(subject, source, { 'Annal-Id': id });
    };
    await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
  }

  /** Statistics, unlike a count, do not make the shard index its newest events early. */
  private async applied(index: string, least: number): Promise<number> {
    for (; ; await pause(POLL_MS)) {
      const count = (await this.http.json('GET', `/${index}/_stats/indexing`))._all.primaries.indexing
        .index_total;
      if (count >= least) return count;
    }
  }

  private create(index: string) {
    return this.http.json('PUT', `/${index}`, { mappings: { properties: PROPERTIES } });
  }

  private block(on: boolean) {
    return this.http.json('PUT', '/_cluster/settings', { transient: { 'cluster.blocks.read_only': on } });
  }
}

/** A Markdown table of the inbox's rates, each beside what it is measured against in the same run. */
export async function inboxReport(messages: number, nodeArgs: string[]): Promise<string> {
  const nats = await startEmbeddedNats();
  const annal = new Annal({ args: ['--nats', nats.url], nodeArgs });
  const producer = await Producer.connect(nats.url);
  try {
    await annal.start();
    const trial = new InboxTrial(
      new Connection(annal.url),
      producer,
      [...roundsOf(messages / ROUNDS, ROUNDS)].flat(),
    );
    await trial.bulkRate('warm-up');
    const { bare, live, lagMs } = await trial.liveRates('live');
    const backlog = await trial.backlogRate('backlog');
    const bulk = await trial.bulkRate('bulk');
    const show = (rate) => `${Math.round(rate).toLocaleString('en')}/s`;
    const row = (name, rate, against, base) =>
      `| ${name} | ${show(rate)} | ${against}: ${show(base)} | ${(rate / base).toFixed(2)}× |`;
    return [
      '| Single-document messages | Rate | Against | Ratio |\n| --- | --- | --- | --- |',
      row('Published while being applied', live, 'A synced stream alone', bare),
      row('Draining a backlog', backlog, '`_bulk`', bulk),
      `\nThe inbox was empty at most ${Math.round(lagMs)} ms after the last publish of a turn.`,
    ].join('\n');
  } finally {
    await producer.close();
    await annal.stop().finally(() => annal.close());
    await nats.close();
  }
}

import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '#errors';
import { formatMicros } from '#events';
import { Random } from '../../bench/random';
import { eventually, type HttpResponse } from '../../harness';
import { type FinalState, violationsIn } from './checker';
import { History, type RecordedWrite } from './history';
import type { TestCluster } from './test-cluster';

const IDS = ['a', 'b', 'c', 'd', 'e', 'f'];
const CLIENTS = 6;
/** Milliseconds between a client's requests, which leaves the processes enough of two cores. */
const THINKING_MS = 25;
const STALL_LIMIT_MS = 90_000;

interface Seen {
  _version: number;
  _seq_no: number;
  _primary_term: number;
}

/** Clients that race each other with conditional writes, and read the present and the past from every copy. */
export class Workload {
  readonly history = new History();
  private readonly seen = new Map<string, Seen>();
  private readonly moments: string[] = [];
  private readonly clients: Promise<void>[];
  private isStopping = false;
  private sent = 0;

  constructor(
    private readonly cluster: TestCluster,
    private readonly index: string,
    seed: number,
  ) {
    this.clients = Array.from({ length: CLIENTS }, (_, client) =>
      this.run(new Random(seed * CLIENTS + client + 1)),
    );
  }

  /** Waits until so many writes that began after this call have been acknowledged. */
  async progress(count = 10): Promise<void> {
    const since = performance.now();
    await eventually(() => {
      const done = this.history.writes.filter(
        ({ start, outcome }) => start > since && outcome === 'acknowledged',
      );
      if (done.length < count)
        throw new Error(`writes have stalled: ${this.history.failures.slice(-3).join('\n')}`);
    }, STALL_LIMIT_MS);
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.all(this.clients);
  }

  /** Stops, asks about some past moments once more, and checks the whole history. */
  async violations(): Promise<string[]> {
    await this.stop();
    for (const moment of new Random(1).shuffled(this.moments).slice(0, 20))
      await this.readPast(this.cluster.http, moment);
    return violationsIn(this.history, await finalStateOf(this.cluster, this.index, IDS));
  }

  private async run(random: Random): Promise<void> {
    while (!this.isStopping) {
      const http = random.pick([...this.cluster.gateways.values()]);
      const id = random.pick(IDS);
      const request = random.pick([
        () => this.write(http, id),
        () => this.write(http, id),
        () => this.get(http, id),
        () => this.search(http),
        () => this.readPast(http, this.nextMoment(random)),
      ]);
      await request().catch((error) => this.history.failures.push(messageOf(error)));
      await pause(THINKING_MS);
    }
  }

  private async write(http, id: string): Promise<void> {
    const seen = this.seen.get(id);
    const condition = seen
      ? `if_seq_no=${seen._seq_no}&if_primary_term=${seen._primary_term}`
      : 'op_type=create';
    const value = `w${++this.sent}`;
    const expectedVersion = seen?._version ?? 0;
    const write: RecordedWrite = {
      id,
      value,
      expectedVersion,
      outcome: 'unknown',
      start: performance.now(),
      end: Infinity,
    };
    this.history.writes.push(write);
    const { status, body } = expectStatus(
      await http.put(`/${this.index}/_doc/${id}?${condition}`, { value }),
      200,
      201,
      409,
    );
    const outcome = status === 409 ? 'conflict' : 'acknowledged';
    Object.assign(write, { outcome, version: body._version, end: performance.now() });
    if (status !== 409) this.see(id, body);
  }

  private async get(http, id: string): Promise<void> {
    const start = performance.now();
    const { body } = expectStatus(await http.get(`/${this.index}/_doc/${id}`), 200, 404);
    this.history.reads.push({
      id,
      version: body._version ?? 0,
      value: body._source?.value,
      start,
      end: performance.now(),
    });
    if (body.found) this.see(id, body);
  }

  private async search(http): Promise<void> {
    const start = performance.now();
    const hits = await this.hitsOf(http, 'version=true');
    for (const id of IDS) {
      const hit = hits.find(({ _id }) => _id === id);
      this.history.reads.push({
        id,
        version: hit?._version ?? 0,
        value: hit?._source.value,
        start,
        end: performance.now(),
      });
    }
  }

  private async readPast(http, asOf: string): Promise<void> {
    const hits = await this.hitsOf(http, `as_of=${asOf}`);
    this.history.pastReads.push({ asOf, hits: hits.map(({ _id, _source }) => `${_id}=${_source.value}`) });
  }

  private async hitsOf(http, parameters: string) {
    const path = `/${this.index}/_search?allow_partial_search_results=false&${parameters}`;
    return expectStatus(await http.get(path), 200).body.hits.hits;
  }

  /** The present, which writes are racing with, or a moment that has been asked about before. */
  private nextMoment(random: Random): string {
    if (this.moments.length > 0 && random.below(2) === 0) return random.pick(this.moments);
    this.moments.push(formatMicros(Date.now() * 1000));
    return this.moments.at(-1)!;
  }

  private see(id: string, seen: Seen): void {
    if (seen._version > (this.seen.get(id)?._version ?? 0)) this.seen.set(id, seen);
  }
}

export async function finalStateOf({ http }: TestCluster, index: string, ids: string[]): Promise<FinalState> {
  const final: FinalState = new Map();
  for (const id of ids) {
    const { body } = expectStatus(await http.get(`/${index}/_doc/${id}/_history?size=10000`), 200, 404);
    const versions = (body.versions ?? []).map(({ _version, _source, _recorded_at }) => {
      return { version: _version, value: _source.value, recordedAt: _recorded_at };
    });
    final.set(id, versions);
  }
  return final;
}

function expectStatus(response: HttpResponse, ...statuses: number[]): HttpResponse {
  if (statuses.includes(response.status)) return response;
  throw new Error(`${response.status} ${response.text}`);
}

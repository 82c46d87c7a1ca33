import { eventually, type HttpClient } from '../harness';

const WRITERS = 3;
const BATCH_SIZE = 50;
/** Few, so that each id gets many versions. */
const DOCUMENTS = 40;

interface Version {
  id: string;
  version: number;
}

/** Writers that send bulks until they are stopped. Every write has a token of its own, and none is sent twice. */
export class BulkLoad {
  readonly acknowledged = new Map<number, Version>();
  /** Writes that got an error, as opposed to no answer. */
  readonly refusals: unknown[] = [];
  private tokens = 0;
  private stopped = false;
  private writers: Promise<void>[] = [];

  constructor(
    private readonly client: HttpClient,
    private readonly index: string,
  ) {}

  start(): void {
    this.stopped = false;
    this.writers = Array.from({ length: WRITERS }, () => this.write());
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(this.writers);
  }

  /** Waits until this many more writes are acknowledged. */
  async progress(writes: number): Promise<void> {
    const goal = this.acknowledged.size + writes;
    await eventually(() => expect(this.acknowledged.size).toBeGreaterThanOrEqual(goal));
  }

  /** Every acknowledged write is in the history as it was acknowledged, none is there twice, and no version is skipped. */
  async expectKept(): Promise<void> {
    const recorded = new Map<number, Version>();
    const doubled = [];
    for (let document = 0; document < DOCUMENTS; document++) {
      const id = String(document);
      const { body } = await this.client.get(`/${this.index}/_doc/${id}/_history?size=10000`);
      expect(body.error).toBeUndefined();
      body.versions.forEach(({ _version, _source }, at) => {
        if (_version !== at + 1) throw new Error(`version ${at + 1} of ${id} is numbered ${_version}`);
        if (recorded.has(_source.token)) doubled.push(_source.token);
        recorded.set(_source.token, { id, version: _version });
      });
    }
    const lost = [...this.acknowledged].filter(
      ([token, { id, version }]) =>
        recorded.get(token)?.id !== id || recorded.get(token)?.version !== version,
    );
    expect({ lost, doubled }).toEqual({ lost: [], doubled: [] });
  }

  private async write(): Promise<void> {
    while (!this.stopped) {
      const tokens = Array.from({ length: BATCH_SIZE }, () => this.tokens++);
      const lines = tokens.flatMap((token) => [
        { index: { _id: String(token % DOCUMENTS) } },
        { token, text: `entry ${token} of kind k${token % 7}` },
      ]);
      const response = await this.client.bulk(`/${this.index}/_bulk`, lines).catch(() => undefined);
      if (!response) return;
      if (response.status !== 200) this.refusals.push(response.body);
      response.body.items?.forEach(({ index: item }, at) => {
        if (item.error) this.refusals.push(item.error);
        else this.acknowledged.set(tokens[at], { id: item._id, version: item._version });
      });
    }
  }
}

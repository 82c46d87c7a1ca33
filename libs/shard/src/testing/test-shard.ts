import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeRecord, linesOf, MemoryEventLog } from '#events';
import { mergeMappings } from '#mapping';
import { Shard } from '..';
import { testResources } from './resources';

/** A shard with its directory, log and clock, which can be stopped and opened again. */
export class TestShard {
  shard;
  stream;
  definition;
  now = 1_000_000;
  readonly directory = mkdtempSync(join(tmpdir(), 'annal-shard-'));
  readonly errors = [];
  private sequence = 0;
  private options;

  static async open({
    mappings = {},
    settings = {},
    stream = undefined,
    maxBatchBytes = undefined,
    ...options
  } = {}) {
    const log = new MemoryEventLog({ maxBatchBytes });
    await log.createIndex('uuid', 1);
    const subject = new TestShard();
    subject.stream = stream ?? log.shard('uuid', 0);
    subject.definition = { version: 1, state: 'open', mappings, settings };
    subject.options = options;
    await subject.start();
    return subject;
  }

  async start() {
    this.shard = await Shard.open({
      directory: this.directory,
      stream: this.stream,
      exclusive: true,
      definition: this.definition,
      ...testResources(),
      clock: { now: () => this.now },
      addMappings: async (added) =>
        this.change({
          mappings: mergeMappings(this.definition.mappings, added, this.definition.settings, 'dynamic'),
        }),
      onError: (error) => this.errors.push(error),
      ...this.options,
    });
  }

  /** The index's next definition, which the shard does not have yet. */
  change(changes) {
    return (this.definition = { ...this.definition, ...changes, version: this.definition.version + 1 });
  }

  /** Stops without a flush. */
  async crash() {
    this.shard.fail(new Error('crash'));
    await this.shard.stop();
  }

  async restart({ crash = false, wipe = false } = {}) {
    await (crash ? this.crash() : this.shard.stop());
    if (wipe) rmSync(this.directory, { recursive: true });
    await this.start();
  }

  command(...writes) {
    return { id: { producer: 'test', sequence: this.sequence++ }, writes };
  }

  write(...writes) {
    return this.shard.write(this.command(...writes));
  }

  async records() {
    const records = [];
    for await (const { payload } of this.stream.read(0))
      records.push(...Array.from(linesOf(payload), String).map(decodeRecord));
    return records;
  }

  async events() {
    return (await this.records()).filter((record) => 'seq_no' in record);
  }

  async close() {
    await this.crash();
    rmSync(this.directory, { recursive: true, force: true });
  }
}

export const index = (id, source, rest = {}) => ({
  action: 'index',
  id,
  source: JSON.stringify(source),
  ...rest,
});
export const update = (id, doc, rest = {}) => ({
  action: 'update',
  id,
  doc: JSON.stringify(doc),
  detectNoop: true,
  ...rest,
});
export const remove = (id, rest = {}) => ({ action: 'delete', id, ...rest });

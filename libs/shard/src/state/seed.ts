import { encodeRecord, type IndexDefinition, type LogStream, type Micros } from '#events';
import type { BlockCache } from '#segments';
import { compressesLog } from '../write/log-settings';
import { replay } from './replay';
import type { ShardState } from './shard-state';
import type { Upkeep } from './upkeep';

/** An event from elsewhere, already numbered for this shard. */
export interface SeedEvent {
  /** Its bytes, which go into the log as they are. */
  line: string;
  /** An event that has expired has none. The definition is the one that its `mapping_version` names. */
  facts?: { epoch: number; recordedAt: Micros; definition: IndexDefinition };
}

/** The shard that a seed is for. */
export interface SeedSite {
  directory: string;
  cache: BlockCache;
  stream: LogStream;
  definition: IndexDefinition;
}

/** The events that a new shard begins with. */
export interface Seed {
  /** Its history is complete up to this time, which so stays final. */
  until: Micros;
  /** The same events each time, so that an interrupted copy goes on where it stopped. */
  events(fromSeqNo: number, site: SeedSite): AsyncIterable<SeedEvent>;
  /** A quicker way to fill an empty log and the directory together. What it leaves undone is sown. */
  plant?(site: SeedSite): Promise<void>;
}

/** Bytes in a message: enough that its sync does not count, and little to hold. */
const SEED_BATCH_BYTES = 1024 * 1024;

/** How far the log has come: the version of its definition, and its last stamp. */
type Reached = { version?: number; time: Micros };

/** Appends and applies what the log still lacks of a seed. The expected sequence fences a second sower. */
export async function sow(
  seed: Seed,
  target: SeedSite & { state: ShardState; upkeep: Upkeep },
): Promise<void> {
  const { state, upkeep, stream } = target;
  const events = seed.events(state.progress.nextSeqNo, target);
  const reached = { version: state.definition?.version, time: state.progress.time };
  for await (const payload of batchesOfSeed(events, seed.until, reached, stream)) {
    await upkeep.makeRoom();
    const sequence = await stream.append(payload, state.progress.position, {
      compress: compressesLog(target.definition),
    });
    await replay(state, { sequence, payload });
    upkeep.afterApply();
  }
}

/** Messages for the log, with the definitions that the events name and a closing time mark. */
export async function* batchesOfSeed(
  events: AsyncIterable<SeedEvent>,
  until: Micros,
  reached: Reached,
  stream: LogStream,
): AsyncIterable<Buffer> {
  const maxBytes = Math.min(SEED_BATCH_BYTES, stream.maxBatchBytes);
  let lines: string[] = [];
  let bytes = 0;
  for await (const line of linesOfSeed(events, until, reached)) {
    const length = Buffer.byteLength(line) + 1;
    if (bytes > 0 && bytes + length > maxBytes) {
      yield Buffer.from(`${lines.join('\n')}\n`);
      [lines, bytes] = [[], 0];
    }
    lines.push(line);
    bytes += length;
  }
  if (bytes > 0) yield Buffer.from(`${lines.join('\n')}\n`);
}

async function* linesOfSeed(
  events: AsyncIterable<SeedEvent>,
  until: Micros,
  { version, time }: Reached,
): AsyncIterable<string> {
  for await (const { line, facts } of events) {
    if (facts && facts.definition.version !== version) {
      const { epoch, recordedAt, definition } = facts;
      yield encodeRecord({ type: 'definition_changed', epoch, recorded_at: recordedAt, definition });
      version = definition.version;
    }
    time = facts?.recordedAt ?? time;
    yield line;
  }
  if (until > time) yield encodeRecord({ type: 'time_marked', epoch: 0, recorded_at: until });
}

import { encodeRecord, type IndexDefinition, type LogStream, type Micros } from '#events';
import { compressesLog } from '../write/log-settings';
import { replay } from './replay';
import type { ShardState } from './shard-state';
import type { Upkeep } from './upkeep';

/** An event from elsewhere, already numbered for this shard. */
export interface SeedEvent {
  /** Its bytes, which go into the log as they are. */
  line: string;
  epoch: number;
  recordedAt: Micros;
  /** The one that its `mapping_version` names. */
  definition: IndexDefinition;
}

/** The events that a new shard begins with. */
export interface Seed {
  /** Its history is complete up to this time, which so stays final. */
  until: Micros;
  /** The same events each time, so that an interrupted copy goes on where it stopped. */
  events(fromSeqNo: number): AsyncIterable<SeedEvent>;
}

/** Bytes in a message: enough that its sync does not count, and little to hold. */
const SEED_BATCH_BYTES = 1024 * 1024;

/** Appends and applies what the log still lacks of a seed. The expected sequence fences a second sower. */
export async function sow(
  seed: Seed,
  target: { state: ShardState; upkeep: Upkeep; stream: LogStream; definition: IndexDefinition },
): Promise<void> {
  const { state, upkeep, stream } = target;
  const maxBytes = Math.min(SEED_BATCH_BYTES, stream.maxBatchBytes);
  let lines: string[] = [];
  let bytes = 0;
  const append = async (): Promise<void> => {
    const payload = Buffer.from(`${lines.join('\n')}\n`);
    [lines, bytes] = [[], 0];
    await upkeep.makeRoom();
    const sequence = await stream.append(payload, state.progress.position, {
      compress: compressesLog(target.definition),
    });
    await replay(state, { sequence, payload });
    upkeep.afterApply();
  };
  for await (const line of linesOfSeed(seed, state)) {
    const length = Buffer.byteLength(line) + 1;
    if (bytes > 0 && bytes + length > maxBytes) await append();
    lines.push(line);
    bytes += length;
  }
  if (bytes > 0) await append();
}

async function* linesOfSeed(seed: Seed, state: ShardState): AsyncIterable<string> {
  let version = state.definition?.version;
  let { time } = state.progress;
  for await (const { line, epoch, recordedAt, definition } of seed.events(state.progress.nextSeqNo)) {
    if (definition.version !== version)
      yield encodeRecord({ type: 'definition_changed', epoch, recorded_at: recordedAt, definition });
    version = definition.version;
    time = recordedAt;
    yield line;
  }
  if (seed.until > time) yield encodeRecord({ type: 'time_marked', epoch: 0, recorded_at: seed.until });
}

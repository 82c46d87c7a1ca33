import { type DocumentEvent, encodeEvent } from '#events';
import { type JsonObject, stringifyJson } from '#json';
import type { Mapping } from '#mapping';
import { BlockCache, memorySource, openView, Segment, type ShardView, Supersessions } from '#segments';
import { segmentBytesOf } from './segment-bytes';

const CACHE_BYTES = 16 * 1024 * 1024;

/** A source with its id, or a delete if it has none. */
interface SampleVersion {
  id: string;
  source?: JsonObject | string;
}

/**
 * A view of some versions that are in no shard, for tests of searches. Version `n` has `seq_no` `n` and is recorded
 * at microsecond `n + 1`. A plain source has the id `String(n)`. Fields must be mapped.
 */
export async function viewOfDocuments(
  mapping: Mapping,
  documents: (JsonObject | string)[] | { versions: SampleVersion[] },
  { segmentSize = Infinity, history = false, asOf = Infinity } = {},
): Promise<ShardView> {
  const versions = Array.isArray(documents)
    ? documents.map((source, n) => ({ id: String(n), source }))
    : documents.versions;
  const supersessions = new Supersessions();
  const last = new Map<string, DocumentEvent>();
  const events = versions.map(({ id, source }, n) => {
    const before = last.get(id);
    if (before) supersessions.add(before.seq_no, n + 1);
    const event: DocumentEvent = {
      ...{ seq_no: n, epoch: 1, recorded_at: n + 1, id, mapping_version: 1, command: `sample.0.${n}` },
      op: source === undefined ? 'delete' : 'index',
      version: Number(before?.version ?? 0) + 1,
      source: typeof source === 'object' ? stringifyJson(source) : source,
    };
    last.set(id, event);
    return event;
  });
  const cache = new BlockCache(CACHE_BYTES);
  const segments = [];
  for (let first = 0; first < events.length; first += segmentSize) {
    const own = events
      .slice(first, first + segmentSize)
      .map((event) => ({ event, line: encodeEvent(event) }));
    const segment = await Segment.open(memorySource('sample', segmentBytesOf(mapping, own)), cache);
    segments.push({ segment, supersessions });
  }
  return openView(segments, Math.min(asOf, events.length), history);
}

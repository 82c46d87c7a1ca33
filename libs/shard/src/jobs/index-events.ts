import {
  decodeEvent,
  type DocumentEvent,
  type IndexDefinition,
  isEventLine,
  isExpired,
  linesOf,
} from '#events';
import { parseSource, type SourceObject } from '#json';
import { Mapping, type ParsedRow } from '#mapping';
import { type ByteSink, SegmentBuilder } from '#segments';

/** A stretch of a shard's log with at least one event, and each definition that its events name. */
export interface LogStretch {
  payload: Uint8Array;
  definitions: IndexDefinition[];
}

const TOMBSTONE: readonly ParsedRow[] = [{ values: [] }];

/**
 * Writes the events as one segment, each under the mapping that accepted it, or nothing if all have expired.
 * `onEvent` sees each one's line, the expired ones' too.
 */
export function indexEvents(
  { payload, definitions }: LogStretch,
  sink: ByteSink,
  onEvent?: (line: Buffer) => void,
): void {
  const mappings = new Map(definitions.map((definition) => [definition.version, Mapping.of(definition)]));
  const builder = new SegmentBuilder(sink);
  for (const line of linesOf(Buffer.from(payload.buffer, payload.byteOffset, payload.length))) {
    const text = line.toString();
    if (!isEventLine(text)) continue;
    const event = decodeEvent(text);
    if (!isExpired(event)) builder.add(event, line, rowsOf(event, mappings.get(event.mapping_version)!));
    onEvent?.(line);
  }
  if (builder.rowCount > 0) builder.finish();
}

export function rowsOf({ source }: DocumentEvent, mapping: Mapping): readonly ParsedRow[] {
  return source === undefined ? TOMBSTONE : mapping.parse(parseSource(source) as SourceObject).rows;
}

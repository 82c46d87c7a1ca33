import type { Long } from '#json';
import type { Micros } from './clock';

export type Operation = 'index' | 'update' | 'delete' | 'revert';

/** One version of one document. The field names are those in the log. */
export interface DocumentEvent {
  seq_no: number;
  epoch: number;
  recorded_at: Micros;
  op: Operation;
  id: string;
  version: Long;
  routing?: string;
  actor?: string;
  reason?: string;
  mapping_version: number;
  /** The command that caused it, as `producer.sequence.item`. */
  command: string;
  /** The whole resulting source as compact JSON text. A delete has none. */
  source?: string;
}

/** No string can hold this, since its quotes would be escaped, so the first one ends the envelope. */
const SOURCE_KEY = ',"source":';

/** The event's line in the log, without the newline. These bytes are its leaf in the shard's Merkle tree. */
export function encodeEvent(event: DocumentEvent): string {
  let line =
    `{"seq_no":${event.seq_no},"epoch":${event.epoch},"recorded_at":${event.recorded_at},"op":"${event.op}"` +
    `,"id":${JSON.stringify(event.id)},"version":${event.version}`;
  if (event.routing !== undefined) line += `,"routing":${JSON.stringify(event.routing)}`;
  if (event.actor !== undefined) line += `,"actor":${JSON.stringify(event.actor)}`;
  if (event.reason !== undefined) line += `,"reason":${JSON.stringify(event.reason)}`;
  line += `,"mapping_version":${event.mapping_version},"command":"${event.command}"`;
  return event.source === undefined ? `${line}}` : `${line}${SOURCE_KEY}${event.source}}`;
}

/** The envelope of most events, which this reads in a third of the time that `JSON.parse` takes. */
const PLAIN_ENVELOPE =
  /^\{"seq_no":(\d+),"epoch":(\d+),"recorded_at":(\d+),"op":"(\w+)","id":"([^"\\]*)","version":(\d{1,15}),"mapping_version":(\d+),"command":"([\w.-]*)","source":/;

/** Parses the envelope alone: the source stays text. */
export function decodeEvent(line: string): DocumentEvent {
  const plain = PLAIN_ENVELOPE.exec(line);
  if (!plain) return decodeAnyEvent(line);
  return {
    seq_no: Number(plain[1]),
    epoch: Number(plain[2]),
    recorded_at: Number(plain[3]),
    op: plain[4] as Operation,
    id: plain[5],
    version: Number(plain[6]),
    mapping_version: Number(plain[7]),
    command: plain[8],
    source: line.slice(plain[0].length, -1),
  };
}

function decodeAnyEvent(line: string): DocumentEvent {
  const sourceAt = line.indexOf(SOURCE_KEY);
  const envelope = sourceAt < 0 ? line : `${line.slice(0, sourceAt)}}`;
  const event = JSON.parse(envelope) as DocumentEvent;
  if (event.version > Number.MAX_SAFE_INTEGER) event.version = BigInt(/,"version":(\d+)/.exec(envelope)![1]);
  if (sourceAt >= 0) event.source = line.slice(sourceAt + SOURCE_KEY.length, -1);
  return event;
}

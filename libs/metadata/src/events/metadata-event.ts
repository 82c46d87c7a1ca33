import type { Micros } from '#events';
import { parseJson, stringifyJson } from '#json';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type LifecycleFacts, withLifecycleStates } from './lifecycle-events';
import { EVOLVERS } from './registry';

/** What every event of the metadata stream carries. The field names are those in the log. */
export interface Envelope {
  /** Strictly increasing along the stream. */
  recorded_at: Micros;
  actor: string | null;
  reason?: string;
  /** The identity of the command that caused it. */
  command: string;
}

export type EventType = keyof typeof EVOLVERS;

export const EVENT_TYPES = Object.keys(EVOLVERS) as readonly EventType[];

/** An event as it is decided: its type and the resulting facts. */
export type Change<Type extends EventType = EventType> = {
  [T in Type]: { type: T } & Parameters<(typeof EVOLVERS)[T]>[1] & LifecycleFacts;
}[Type];

export type MetadataEvent<Type extends EventType = EventType> = Change<Type> & Envelope;

type Evolver = (metadata: ClusterMetadata, facts: unknown, time: Micros) => ClusterMetadata;

/** The metadata as a change at `time` leaves it, at the same version. It decides and checks nothing. */
export function applyChange(metadata: ClusterMetadata, change: Change, time: Micros): ClusterMetadata {
  if (!Object.hasOwn(EVOLVERS, change.type)) {
    throw new Error(`the metadata log holds a [${change.type}] event, which needs a newer version of Annal`);
  }
  return withLifecycleStates((EVOLVERS[change.type] as Evolver)(metadata, change, time), change);
}

/** The metadata after the next event of the stream. */
export function evolve(metadata: ClusterMetadata, event: MetadataEvent): ClusterMetadata {
  const time = event.recorded_at;
  return { ...applyChange(metadata, event, time), version: metadata.version + 1, time };
}

/** A message of the metadata stream: one event on one line. */
export function encodeMetadataEvent(event: MetadataEvent): Buffer {
  const { type, recorded_at, actor, reason, command, ...facts } = event;
  return Buffer.from(`${stringifyJson({ type, recorded_at, actor, reason, command, ...facts })}\n`);
}

export function decodeMetadataEvent(payload: Buffer): MetadataEvent {
  return parseJson(payload.toString()) as unknown as MetadataEvent;
}

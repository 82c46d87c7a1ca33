import type { Micros } from '#events';
import type { Change, MetadataEvent } from '../events/metadata-event';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Context, Origin } from './context';
import { DECIDERS } from './registry';

export type CommandType = keyof typeof DECIDERS;

type ArgumentsOf<Decider> = Decider extends (
  metadata: never,
  command: infer Arguments,
  context: never,
) => unknown
  ? Arguments
  : never;

export type Command<Type extends CommandType = CommandType> = {
  [T in Type]: { type: T } & ArgumentsOf<(typeof DECIDERS)[T]>;
}[Type];

type Decider = (metadata: ClusterMetadata, command: unknown, context: Context) => Change | undefined;

/**
 * The event that a command causes, or undefined if it changes nothing. Throws the refusal. The stamp is `clock`, or
 * just after the last event if that is later.
 */
export function decide(
  metadata: ClusterMetadata,
  command: Command,
  { id, actor, reason }: Origin,
  clock: Micros,
): MetadataEvent | undefined {
  const now = Math.max(clock, metadata.time + 1);
  const change = (DECIDERS[command.type] as Decider)(metadata, command, { id, now });
  return change && { ...change, recorded_at: now, actor: actor ?? null, reason, command: id };
}

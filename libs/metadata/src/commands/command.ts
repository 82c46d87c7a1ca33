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

/** A rule from outside this library that is decided in turn with the commands. It works as a decider does. */
export type Decision = (metadata: ClusterMetadata, context: Context) => Change | undefined;

/** The change that a command causes, or undefined if there is none. Throws the refusal. */
export function changeOf(metadata: ClusterMetadata, command: Command, context: Context): Change | undefined {
  return (DECIDERS[command.type] as Decider)(metadata, command, context);
}

/**
 * The event that a command causes, or undefined if it changes nothing. Throws the refusal. The stamp is `clock`, or
 * just after the last event if that is later.
 */
export function decide(
  metadata: ClusterMetadata,
  command: Command | Decision,
  { id, actor, reason }: Origin,
  clock: Micros,
): MetadataEvent | undefined {
  const now = Math.max(clock, metadata.time + 1);
  const context = { id, now };
  const change =
    typeof command === 'function' ? command(metadata, context) : changeOf(metadata, command, context);
  return change && { ...change, recorded_at: now, actor: actor ?? null, reason, command: id };
}

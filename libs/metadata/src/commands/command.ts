import { resolveDateMathName } from '#dates';
import type { Micros } from '#events';
import { checkCleared } from '../access/clearance';
import { checkEffects } from '../access/effects';
import { applyChange, type Change, type MetadataEvent } from '../events/metadata-event';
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
  { id, actor, reason, clearance }: Origin,
  clock: Micros,
): MetadataEvent | undefined {
  const now = Math.max(clock, metadata.time + 1);
  const context = { id, now };
  const cleared = clearance ? { ...metadata, clearance } : metadata;
  const change =
    typeof command === 'function' ? command(cleared, context) : changeOf(cleared, command, context);
  if (change && clearance) {
    // Whoever may write to a name may have it created, as the templates say.
    if (typeof command !== 'function' && command.type === 'auto_create') {
      checkCleared(cleared, resolveDateMathName(command.name, now), ['write']);
    } else checkEffects(metadata, applyChange(metadata, change, now), clearance);
  }
  return change && { ...change, recorded_at: now, actor: actor ?? null, reason, command: id };
}

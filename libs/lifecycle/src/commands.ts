import { type Change, checkBlocks, type ClusterMetadata, type Context } from '#metadata';
import { deletePolicy, putPolicy } from './policies/stored-policies';
import { move, removePolicy, retry, setMode } from './progress/interventions';

/** What users can ask of lifecycle, with the function that decides it. */
const DECIDERS = {
  put_policy: putPolicy,
  delete_policy: deletePolicy,
  set_mode: setMode,
  retry,
  remove_policy: removePolicy,
  move,
};

type Deciders = typeof DECIDERS;

export type LifecycleCommand = {
  [T in keyof Deciders]: { type: T } & Parameters<Deciders[T]>[1];
}[keyof Deciders];

type Decider = (metadata: ClusterMetadata, command: unknown, context: Context) => Change | undefined;

/** The change that a command causes, or undefined if there is none. Throws the refusal. */
export function decideLifecycle(
  metadata: ClusterMetadata,
  command: LifecycleCommand,
  context: Context,
): Change | undefined {
  checkBlocks(metadata, [], 'metadata_write');
  return (DECIDERS[command.type] as Decider)(metadata, command, context);
}

import type { IndexDefinition } from '#events';
import type { JsonObject } from '#json';
import type {
  Command,
  MetadataEvent,
  NodeRegistration,
  Origin,
  ResizeOrder,
  RolloverConditions,
  RolloverOrder,
} from '#metadata';
import { endpoint } from '#transport';

/** A data node calls this when it starts, and when it finds that the controller has given up on it. */
export const RegisterNode = endpoint<NodeRegistration, { metadataVersion: number }>(
  'controller.register-node',
);

/**
 * Merges the fields that a shard found in a document into the mapping. It never waits for shards, so a shard can
 * call it in the middle of a write, and it adds no event if nothing is new.
 */
export const AddDynamicMappings = endpoint<
  { uuid: string; mappings: JsonObject },
  { metadataVersion: number; definition: IndexDefinition }
>('controller.add-dynamic-mappings');

export interface Submission {
  origin: Origin;
  /** Milliseconds to wait for the shards to record the change. */
  timeoutMs: number;
}

export interface Outcome {
  /** Unset if there was nothing to change. */
  event?: MetadataEvent;
  /** A version that has the change. */
  metadataVersion: number;
  /** False if some shard had not recorded the change in time. It is in the log all the same, and will reach them. */
  acknowledged: boolean;
}

/** Decides a command and appends its event. */
export const ExecuteCommand = endpoint<Submission & { command: Command }, Outcome>('controller.execute');

export interface RolloverRequest extends RolloverOrder {
  conditions: RolloverConditions;
  dryRun?: boolean;
}

export interface RolloverOutcome {
  oldIndex: string;
  newIndex: string;
  rolledOver: boolean;
  metConditions: RolloverConditions;
  acknowledged: boolean;
}

/** Judges the conditions on the write index's figures, and rolls over if they hold. */
export const RollOver = endpoint<Submission & { request: RolloverRequest }, RolloverOutcome>(
  'controller.roll-over',
);

export interface ResizeRequest extends ResizeOrder {
  /** For a shrink, in place of a number of shards. */
  maxShardBytes?: number;
}

/** Creates a clone or a shrunken copy, and waits for its shards to be filled. */
export const Resize = endpoint<Submission & { request: ResizeRequest }, Outcome>('controller.resize');

export interface ControllerStatus {
  /** Commands that wait for their turn, or are being decided. */
  pendingCommands: number;
  /** How long the oldest of them has waited. */
  longestWaitMs: number;
  /** Those commands, oldest first. */
  queue: { number: number; type: string; waitedMs: number }[];
}

export const GetControllerStatus = endpoint<object, ControllerStatus>('controller.status');

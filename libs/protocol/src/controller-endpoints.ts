import type { IndexDefinition } from '#events';
import type { JsonObject } from '#json';
import type { NodeMetadata } from '#metadata';
import { endpoint } from '#transport';

/** Milliseconds between a data node's registrations. The controller gives up on a node after a few are missed. */
export const NODE_HEARTBEAT_MS = 1000;

/** A data node calls this when it starts, and then at each heartbeat. */
export const RegisterNode = endpoint<NodeMetadata, { metadataVersion: number }>('controller.register-node');

/**
 * Merges the fields that a shard found in a document into the mapping. It never waits for shards, so a shard can
 * call it in the middle of a write, and it adds no event if nothing is new.
 */
export const AddDynamicMappings = endpoint<
  { uuid: string; mappings: JsonObject },
  { metadataVersion: number; definition: IndexDefinition }
>('controller.add-dynamic-mappings');

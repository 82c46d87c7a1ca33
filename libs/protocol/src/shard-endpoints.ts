import type { IndexDefinition } from '#events';
import type {
  ChangePage,
  ChangesRequest,
  DocumentLookup,
  DocumentVersion,
  EventPage,
  EventsRequest,
  HistoryPage,
  HistoryRequest,
  ShardStatistics,
  TreeHead,
  WriteCommand,
  WriteResult,
} from '#shard';
import { endpoint } from '#transport';

/**
 * Names a shard in a call to its data node. The node first catches up to `metadataVersion`, has the shard record
 * that definition, and waits for a shard that is opening. It answers `shard_not_available_exception` if the
 * shard is not, or not yet, served there; a write that is then sent again is marked as a retry.
 */
export interface ShardAddress {
  uuid: string;
  shard: number;
  metadataVersion: number;
}

export type ToShard<Request = unknown> = Request & { address: ShardAddress };

export const WriteDocuments = endpoint<ToShard<{ command: WriteCommand }>, WriteResult[]>('shard.write');

export const GetDocuments = endpoint<ToShard<{ lookups: DocumentLookup[] }>, (DocumentVersion | undefined)[]>(
  'shard.get',
);

export const GetHistory = endpoint<ToShard<HistoryRequest>, HistoryPage>('shard.history');

export const ReadEvents = endpoint<ToShard<EventsRequest>, EventPage>('shard.events');

export const ReadChanges = endpoint<ToShard<ChangesRequest>, ChangePage>('shard.changes');

/** Answers once the shard has an event with this `seq_no`. The caller ends the wait with its signal. */
export const AwaitEvent = endpoint<ToShard<{ seqNo: number }>, void>('shard.await-event');

/** A definition that one of the shard's events names. */
export const GetDefinition = endpoint<ToShard<{ version: number }>, IndexDefinition>('shard.definition');

export const GetTreeHead = endpoint<ToShard, TreeHead>('shard.tree-head');

/** The next ids in order, or none if the shard has never seen custom routing. */
export const ListRoutedIds = endpoint<ToShard<{ after?: string }>, string[]>('shard.routed-ids');

/** Answers once the shard is open and has recorded the definition that its address implies. */
export const SyncShard = endpoint<ToShard, void>('shard.sync');

export const FlushShard = endpoint<ToShard, void>('shard.flush');

/** Flushes, moves superseded versions out, and merges down to `maxSegments` of each kind where size allows. */
export const MergeShard = endpoint<ToShard<{ maxSegments?: number }>, void>('shard.merge');

export const GetShardStatistics = endpoint<ToShard, ShardStatistics>('shard.statistics');

/** The largest stored number of a field among the current documents, rounded to a double, if any has one. */
export const GetFieldMaximum = endpoint<ToShard<{ field: string }>, number | undefined>(
  'shard.field-maximum',
);

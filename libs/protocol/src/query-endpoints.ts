import type { Micros } from '#events';
import type { JsonValue } from '#json';
import type { ExplainedDocument } from '#query';
import type { ReadScope } from '#shard';
import { endpoint } from '#transport';
import type { ToShard } from './shard-endpoints';

/** A query of the DSL, with its terms lookups resolved and any alias filter in it. */
export type QueryOnShard = ToShard<{ query: JsonValue; scope: ReadScope; now: Micros }>;

export const ExplainDocument = endpoint<QueryOnShard & { id: string }, ExplainedDocument | undefined>(
  'query.explain',
);

/** The query's description, with the terms that its patterns stand for in this shard. */
export const RewriteQuery = endpoint<QueryOnShard, string>('query.rewrite');

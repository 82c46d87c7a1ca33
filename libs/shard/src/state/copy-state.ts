import type { IndexDefinition } from '#events';
import type { KeptHashes } from '../tree/shard-tree';
import type { Contents } from './contents';
import type { Progress } from './progress';

/** What reads need of a copy of a shard. */
export interface CopyState {
  readonly progress: Progress;
  readonly store: KeptHashes;
  /** Lends the versions as they lie now. */
  read<T>(use: (contents: Contents) => Promise<T>): Promise<T>;
  /** A definition that some event names. */
  definitionOf(version: number): Promise<IndexDefinition>;
}

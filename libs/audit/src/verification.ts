import type { Checkpoint, Problem } from './checkpoint';

/** The answer of `POST …/_audit/verify`. */
export type Verification =
  | { valid: false; problem: Problem }
  | {
      valid: true;
      events: number;
      /** Of exactly the events that were checked. */
      checkpoint: Checkpoint;
      /** For each shard, the proof that its tree begins with that of the earlier checkpoint, if one was given. */
      consistency?: string[][];
    };

import type { Alias } from './alias';

/** The field names are those in the log. */
export interface DataStreamLifecycle {
  /** How long a backing index is kept after its rollover, such as `30d`. Default: for ever. */
  data_retention?: string;
  /** Default: true. */
  enabled?: boolean;
}

export interface DataStream {
  readonly name: string;
  readonly timestampField: string;
  /** From 1, and higher after each rollover. */
  readonly generation: number;
  /** The names of the backing indices, oldest first. The last one takes the writes. */
  readonly indices: readonly string[];
  readonly hidden: boolean;
  readonly aliases: ReadonlyMap<string, Alias>;
  readonly lifecycle?: DataStreamLifecycle;
}

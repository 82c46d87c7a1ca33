export interface Buffering {
  readonly bufferedBytes: number;
  flush(): Promise<void>;
}

/** Bounds what all the shards of a node hold unflushed, however many they are. */
export class BufferBudget {
  readonly members = new Set<Buffering>();

  constructor(private readonly maxBytes: number) {}

  /** Flushes the largest buffer if the total is over the limit. A writer waits for this before it adds more. */
  async relieve(): Promise<void> {
    let total = 0;
    let largest: Buffering | undefined;
    for (const member of this.members) {
      total += member.bufferedBytes;
      if (member.bufferedBytes > (largest?.bufferedBytes ?? 0)) largest = member;
    }
    if (total > this.maxBytes) await largest?.flush();
  }
}

export interface StoredEntry {
  value: Uint8Array;
  /** Above 0, and higher after each change. */
  revision: number;
}

/**
 * Small durable values that all processes share, and that are no part of any history. A key is two words of letters,
 * digits, `-` and `_` with a dot between. Every method fails with `log_unavailable_exception` while NATS is away.
 */
export abstract class KeyValueStore {
  abstract get(key: string): Promise<StoredEntry | undefined>;

  /**
   * Stores a value if the key is still at `revision`, which is 0 for a new one. Gives the new revision, or else
   * `undefined`. Throws `content_too_long_exception` for a value that does not fit one message.
   */
  abstract put(key: string, value: Uint8Array, revision: number): Promise<number | undefined>;

  abstract delete(key: string): Promise<void>;

  /** The second word of each key with this first word. */
  abstract keysUnder(word: string): Promise<string[]>;

  /** How many keys there are. */
  abstract size(): Promise<number>;
}

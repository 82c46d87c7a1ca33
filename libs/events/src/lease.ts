/** Milliseconds for which a claim holds: the longest that the work of a holder that died stays undone. */
export const LEASE_MS = 3000;

/** One process's hold on something that only one should have at a time. */
export interface Lease {
  /** Takes it or renews it, for `LEASE_MS` from the start of the call. False if another holds it. */
  claim(): Promise<boolean>;

  /** Lets another have it at once, if this process holds it. */
  release(): Promise<void>;
}

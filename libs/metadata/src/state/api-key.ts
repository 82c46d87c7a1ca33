import type { Micros } from '#events';

export const RIGHTS = ['read', 'history', 'write', 'manage', 'audit'] as const;
export type Right = (typeof RIGHTS)[number];

/** For each right, the patterns of the indices and data streams that it covers. */
export type Grants = Readonly<Partial<Record<Right, readonly string[]>>>;

/** A key never changes: it is revoked, and another is made. */
export interface ApiKey {
  readonly name: string;
  /** SHA-256 of the secret, in hexadecimal. */
  readonly hash: string;
  readonly grants: Grants;
  readonly createdAt: Micros;
}

/** Who makes a request, and the rights that it takes on each index that it touches. */
export interface Clearance {
  readonly key: Pick<ApiKey, 'name' | 'grants'>;
  readonly needs: readonly Right[];
}

import { createHash } from 'node:crypto';
import type { Micros } from '#events';
import type { Clearance } from '../state/api-key';

/** 128 bits, written as OpenSearch writes a uuid. */
const UUID_CHARACTERS = 22;

/** Who asks for a change. A retry has the same `id`, and so no second effect. */
export interface Origin {
  id: string;
  actor?: string;
  reason?: string;
  /** Set for a request that came with a key. */
  clearance?: Clearance;
}

/** All that a decision may know beyond the metadata and the command. */
export interface Context {
  /** The command's identity. */
  id: string;
  /** The stamp that its event will have. */
  now: Micros;
}

/** The uuid of what a command creates. It is the same on each attempt, so a retry finds its streams made. */
export function uuidFor({ id }: Context, name: string): string {
  return createHash('sha256').update(`${id}/${name}`).digest('base64url').slice(0, UUID_CHARACTERS);
}

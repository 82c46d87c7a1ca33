import { randomUUID } from 'node:crypto';
import type { Origin } from '#metadata';

/** For a command that lifecycle gives by itself, under the name that the audit trail shows. */
export function newOrigin(): Origin {
  return { id: randomUUID(), actor: 'lifecycle' };
}

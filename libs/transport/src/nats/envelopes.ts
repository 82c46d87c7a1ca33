import type { ErrorDescription } from '#errors';

export interface RequestEnvelope {
  pattern: string;
  request: unknown;
}

export type ReplyEnvelope = { response: unknown } | { error: ErrorDescription };

/** One process serves an address at a time. */
export const callSubject = (address: string): string => `annal.bus.call.${address}`;

/** The caller may not know yet where else to reach the process that has its call. */
export const cancelSubject = (address: string): string => `annal.bus.cancel.${address}`;

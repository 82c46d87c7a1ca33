import type { ErrorDescription } from '#errors';

export interface RequestEnvelope {
  pattern: string;
  request: unknown;
}

export type ReplyEnvelope = { response: unknown } | { error: ErrorDescription };

/** One instance of the service hears each call. */
export const callSubject = (address: string): string => `annal.bus.call.${address}`;

/** Every instance hears a cancellation, as the caller may not know yet which of them has its call. */
export const cancelSubject = (address: string): string => `annal.bus.cancel.${address}`;

import { illegalArgument } from '#errors';
import type { Micros } from '#events';

const WILDCARD_TARGETS = ['open', 'closed', 'hidden'] as const;
export type WildcardTarget = (typeof WILDCARD_TARGETS)[number];

/** How an expression such as `logs-*,-logs-old` is matched to indices. */
export interface IndicesOptions {
  /** What `now` means in date math. */
  now: Micros;
  /** Whether a missing or closed index is passed over. Default: false. */
  ignoreUnavailable?: boolean;
  /** Whether a wildcard, or the whole expression, may match nothing. Default: true. */
  allowNoIndices?: boolean;
  /** Default: open. */
  expandWildcards?: readonly WildcardTarget[];
  /** Whether a closed index may be named. Default: false. */
  allowClosed?: boolean;
  /** Whether wildcards pass over aliases, and naming one is refused. Default: false. */
  ignoreAliases?: boolean;
  /** Whether data streams count as missing. Default: false. */
  ignoreDataStreams?: boolean;
}

/** Reads the `expand_wildcards` parameter, as a list or as text with commas. */
export function parseExpandWildcards(value: string | readonly string[]): WildcardTarget[] {
  let targets: WildcardTarget[] = [];
  for (const word of typeof value === 'string' ? value.split(',') : value) {
    const target = WILDCARD_TARGETS.find((known) => known === word);
    if (target) targets.push(target);
    else if (word === 'all') targets = [...WILDCARD_TARGETS];
    else if (word === 'none') targets = [];
    else throw illegalArgument(`[expand_wildcards] takes open, closed, hidden, all or none, not [${word}]`);
  }
  return targets;
}

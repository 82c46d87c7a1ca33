import type { Operation } from '#bulk';
import { illegalArgument } from '#errors';
import type { Precondition, Write } from '#shard';
import type { Hit } from './hit-page';

/** Where and how a reindex writes. */
export interface Destination {
  index: string;
  action: 'index' | 'create';
  /** Unset: the destination counts its own versions. */
  versionKind?: 'external' | 'external_gte';
  /** `keep`, `discard`, or `=` and a value. */
  routing: string;
  requireAlias?: boolean;
}

/** A version of `::history` keeps its actor and reason, and a delete there is a delete here. */
export function copyOf(hit: Hit, destination: Destination): Operation {
  const { index: target, action, versionKind: kind, requireAlias } = destination;
  const subject = {
    id: hit._id!,
    routing: routingOf(hit, destination.routing),
    precondition: kind && { kind, version: hit._version! },
    actor: hit._actor ?? undefined,
    reason: hit._reason ?? undefined,
  };
  if (hit._op === 'delete') return { target, requireAlias, write: { ...subject, action: 'delete' } };
  if (hit._source === undefined) {
    throw illegalArgument(`[${hit._index}]/[${hit._id}] shows no [_source], so it cannot be copied`);
  }
  return { target, requireAlias, write: { ...subject, action, source: hit._source } };
}

/** A new version with the same source, which is indexed under today's mapping. */
export function rewriteOf(hit: Hit): Operation {
  return { target: hit._index, write: { ...unchanged(hit), action: 'update', detectNoop: false } };
}

export function deletionOf(hit: Hit): Operation {
  return { target: hit._index, write: { ...unchanged(hit), action: 'delete' } };
}

/** The document, provided that it is still the version that matched. */
function unchanged(hit: Hit): Pick<Write, 'id' | 'routing' | 'precondition'> {
  const precondition: Precondition = { kind: 'seq_no', seqNo: hit._seq_no!, primaryTerm: hit._primary_term! };
  return { id: hit._id!, routing: hit._routing, precondition };
}

function routingOf(hit: Hit, rule: string): string | undefined {
  if (rule === 'keep') return hit._routing;
  return rule === 'discard' ? undefined : rule.slice(1) || undefined;
}

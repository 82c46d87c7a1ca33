import { AnnalError } from '#errors';
import { matchesWildcard } from '#notation';
import { indexByUuid, namesOf } from '../names/name-table';
import { MAX_NAME_BYTES } from '../names/valid-names';
import type { Clearance, Grants, Right } from '../state/api-key';
import type { ClusterMetadata } from '../state/cluster-metadata';

/** Stands for the cluster where a right is asked for: only the pattern `*` covers it. */
export const EVERY_INDEX = '*';

/** A sealed generation of an index's history. */
const GENERATION = /^\.history-(.+)-\d+$/;
/** What a lifecycle policy puts before the name of an index that it replaces. */
const LIFECYCLE_COPY = /^(?:partial|restored|shrink-[^-]+)-(.+)$/;

/** `history` includes `read`, as the past includes the present. */
export function patternsOf(grants: Grants, right: Right): readonly string[] {
  const own = grants[right] ?? [];
  return right === 'read' && grants.history ? [...own, ...grants.history] : own;
}

/** Whether the grants give a right on what a name stands for, or would stand for. An alias gives none of its own. */
export function hasRight(metadata: ClusterMetadata, grants: Grants, right: Right, name: string): boolean {
  // No such name can exist, and each of its prefixes would be followed.
  if (name.length > MAX_NAME_BYTES) return patternsOf(grants, right).includes(EVERY_INDEX);
  const named = namesOf(metadata).get(name);
  if (named?.kind !== 'alias') return covers(metadata, grants, right, name);
  return named.members.every(({ target }) => covers(metadata, grants, right, target.name));
}

/** Whether the request that the metadata was cleared for may use a name. Without a clearance, all may be used. */
export function isCleared(metadata: ClusterMetadata, name: string): boolean {
  const { clearance } = metadata;
  return (
    !clearance || clearance.needs.every((right) => hasRight(metadata, clearance.key.grants, right, name))
  );
}

/** Throws `security_exception`, whether or not the name exists. By default the rights are those that the request needs. */
export function checkCleared(metadata: ClusterMetadata, name: string, rights?: readonly Right[]): void {
  const { clearance } = metadata;
  if (!clearance) return;
  for (const right of rights ?? clearance.needs) {
    if (!hasRight(metadata, clearance.key.grants, right, name)) throw lacksRight(clearance, right, name);
  }
}

export function lacksRight({ key }: Clearance, right: Right, name?: string): AnnalError {
  const place = name === undefined ? 'any index' : `[${name}]`;
  const why = name === EVERY_INDEX ? ', which a request about the whole cluster takes' : '';
  return new AnnalError(
    'security_exception',
    `the key [${key.name}] lacks the [${right}] right on ${place}${why}`,
  );
}

/** An index that was derived from another, or that backs a data stream, comes under the rights on that. */
function covers(metadata: ClusterMetadata, grants: Grants, right: Right, name: string): boolean {
  const named = namesOf(metadata).get(name);
  const stream = named?.kind === 'index' ? named.dataStream : undefined;
  if (stream && covers(metadata, grants, right, stream.name)) return true;

  // A generation that was restored or mounted can have any name.
  const generation = named?.kind === 'index' ? named.index.generation : undefined;
  const parent = (generation && indexByUuid(metadata, generation.parent)?.name) ?? GENERATION.exec(name)?.[1];
  const wanted = right === 'read' && (generation || isNamedAsGeneration(name)) ? 'history' : right;
  if (parent) return covers(metadata, grants, wanted, parent);
  const original = LIFECYCLE_COPY.exec(name)?.[1];
  if (original && covers(metadata, grants, wanted, original)) return true;
  return patternsOf(grants, wanted).some((pattern) => matchesWildcard(pattern, name));
}

function isNamedAsGeneration(name: string): boolean {
  const original = LIFECYCLE_COPY.exec(name)?.[1];
  return GENERATION.test(name) || (original !== undefined && isNamedAsGeneration(original));
}

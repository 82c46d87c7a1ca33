import type { Micros } from '#events';
import { type ClusterMetadata, clusterSettingsOf, type RolloverConditions } from '#metadata';
import { CLUSTER_SETTINGS } from '#settings';
import { after } from '../progress/age';

/** A shard with this many documents rolls over whatever the policy says, as in Elasticsearch. */
const MAX_SHARD_DOCUMENTS = 200_000_000;

/** The next moment at which something that began at `start` reaches one of the conditions' ages. */
export function nextAgeOf(conditions: RolloverConditions, start: Micros, now: Micros): Micros | undefined {
  const ages = [conditions.max_age, conditions.min_age].filter((age) => age !== undefined);
  const deadlines = ages.map((age) => after(start, String(age))).filter((time) => time > now);
  return deadlines.length > 0 ? Math.min(...deadlines) : undefined;
}

/** A policy's conditions, with the rules on empty indices and on the largest shard. */
export function conditionsInForce(
  metadata: ClusterMetadata,
  conditions: RolloverConditions,
): RolloverConditions {
  const needsDocuments =
    CLUSTER_SETTINGS.flag(clusterSettingsOf(metadata), 'indices.lifecycle.rollover.only_if_has_documents') &&
    conditions.min_docs === undefined &&
    conditions.min_primary_shard_docs === undefined;
  return {
    ...conditions,
    max_primary_shard_docs: Math.min(
      Number(conditions.max_primary_shard_docs ?? Infinity),
      MAX_SHARD_DOCUMENTS,
    ),
    ...(needsDocuments && { min_docs: 1 }),
  };
}

import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { isWildcard } from '#notation';
import { CLUSTER_SETTINGS } from '#settings';
import { type Expression, resolveIndices, termsOf } from '../names/expression';
import type { IndicesOptions } from '../names/indices-options';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';

/** The indices that a command is about. They are resolved when it is decided, so it never acts on a stale list. */
export interface Target extends Omit<IndicesOptions, 'now' | 'allowClosed'> {
  expression: Expression;
}

export function resolveTarget(metadata: ClusterMetadata, target: Target, now: Micros): IndexMetadata[] {
  return resolveIndices(metadata, target.expression, { ...target, now, allowClosed: true });
}

/** Enforces `action.destructive_requires_name`. */
export function checkNamedExactly(metadata: ClusterMetadata, expression: Expression): void {
  if (!CLUSTER_SETTINGS.flag(clusterSettingsOf(metadata), 'action.destructive_requires_name')) return;
  if (termsOf(expression).some((term) => term === '_all' || isWildcard(term))) {
    throw illegalArgument(
      '[action.destructive_requires_name] is set, so wildcards and _all are not allowed here',
    );
  }
}

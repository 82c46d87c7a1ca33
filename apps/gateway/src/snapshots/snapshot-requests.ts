import type { JsonObject } from '#json';
import { parseExpandWildcards, type RestoreOrder } from '#metadata';
import { flattenIndexSettings } from '#settings';
import { ClusterManagerTimeout, Flag, List, ObjectValue } from '../http';

export class WaitParameters extends ClusterManagerTimeout {
  @Flag() wait_for_completion?: boolean;
}

/** Which indices and data streams a snapshot or a restore takes. */
export class SelectionBody {
  @List() indices?: string[];
  @Flag() ignore_unavailable?: boolean;
  @Flag() allow_no_indices?: boolean;
  @List() expand_wildcards?: string[];
}

export class SnapshotBody extends SelectionBody {
  @Flag() include_global_state?: boolean;
  @Flag() partial?: boolean;
  @ObjectValue() metadata?: JsonObject;
  /** Annal has no system indices, so no choice of features changes a snapshot. */
  @List() feature_states?: string[];
}

export function selectionOf(
  body: SelectionBody,
): Pick<RestoreOrder, 'indices' | 'ignoreUnavailable' | 'allowNoIndices' | 'expandWildcards'> {
  return {
    indices: body.indices,
    ignoreUnavailable: body.ignore_unavailable,
    allowNoIndices: body.allow_no_indices,
    expandWildcards: body.expand_wildcards && parseExpandWildcards(body.expand_wildcards),
  };
}

/** How a restore or a mount changes the saved settings. */
export function settingsChangesOf(body: {
  index_settings?: JsonObject;
  ignore_index_settings?: string[];
}): Pick<RestoreOrder, 'indexSettings' | 'ignoreIndexSettings'> {
  return {
    indexSettings: flattenIndexSettings(body.index_settings),
    ignoreIndexSettings: body.ignore_index_settings?.map((name) => name.replace(/^(index\.)?/, 'index.')),
  };
}

import { type AnnalError, invalidRequest } from '#errors';
import { millisOf, type Settings } from '#events';
import { type ClusterMetadata, type IndexMetadata, type Mount, replicaCountOf } from '#metadata';
import { COMPATIBLE_VERSION } from '../cluster/identity';
import { Flag } from '../http';

export class SettingsViewParameters {
  @Flag() flat_settings?: boolean;
  @Flag() include_defaults?: boolean;
}

/** An index's settings as users see them: with its name, uuid and age, which its definition does not hold. */
export function shownSettingsOf(metadata: ClusterMetadata, index: IndexMetadata, human = false): Settings {
  const created = millisOf(index.createdAt);
  const inWords = {
    'index.creation_date_string': new Date(created).toISOString(),
    'index.version.created_string': COMPATIBLE_VERSION.number,
  };
  return {
    ...index.definition.settings,
    'index.number_of_replicas': String(replicaCountOf(metadata, index)),
    'index.uuid': index.uuid,
    'index.provided_name': index.providedName,
    'index.creation_date': String(created),
    'index.version.created': COMPATIBLE_VERSION.id,
    ...(index.mount && storeSettingsOf(index.mount)),
    ...(human ? inWords : {}),
  };
}

export function noSettingsGiven(): AnnalError {
  return invalidRequest('no settings to update; name some in the body');
}

function storeSettingsOf({ repository, snapshot, uuid, index, storage }: Mount): Settings {
  return {
    'index.store.type': 'snapshot',
    'index.store.snapshot.repository_name': repository,
    'index.store.snapshot.snapshot_name': snapshot,
    'index.store.snapshot.snapshot_uuid': uuid,
    'index.store.snapshot.index_name': index,
    'index.store.snapshot.partial': String(storage === 'shared_cache'),
  };
}

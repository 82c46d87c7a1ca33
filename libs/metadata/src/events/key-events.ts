import type { Micros } from '#events';
import type { ApiKey } from '../state/api-key';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';

const NO_KEYS = new Map<string, ApiKey>();

export function keyCreated(
  metadata: ClusterMetadata,
  { name, hash, grants }: Omit<ApiKey, 'createdAt'>,
  createdAt: Micros,
): ClusterMetadata {
  const key = { name, hash, grants, createdAt };
  return { ...metadata, apiKeys: withEntries(metadata.apiKeys ?? NO_KEYS, [[name, key]]) };
}

export function keyRevoked(metadata: ClusterMetadata, { name }: { name: string }): ClusterMetadata {
  return { ...metadata, apiKeys: withoutKeys(metadata.apiKeys ?? NO_KEYS, [name]) };
}

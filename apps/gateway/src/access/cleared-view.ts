import type { Observable } from 'rxjs';
import {
  type Clearance,
  type ClusterMetadata,
  keyByHash,
  type MetadataEvent,
  type MetadataView,
} from '#metadata';
import { currentCaller } from './caller';

/** For work that began before there were keys. */
const NOBODY: Clearance = { key: { name: 'none', grants: {} }, needs: ['read'] };

/**
 * Takes the place of the `MetadataView` throughout the gateway. Once there are keys, the metadata that it gives is
 * cleared for the current request, so every name resolves within that request's rights.
 */
export class ClearedView implements Omit<MetadataView, 'accept' | 'close'> {
  readonly changes: Observable<ClusterMetadata>;

  constructor(private readonly view: MetadataView) {
    this.changes = view.changes;
  }

  get current(): ClusterMetadata {
    return cleared(this.view.current);
  }

  fresh(): Promise<ClusterMetadata> {
    return this.view.fresh().then(cleared);
  }

  atLeast(version: number): Promise<ClusterMetadata> {
    return this.view.atLeast(version).then(cleared);
  }

  catchUp(): Promise<ClusterMetadata> {
    return this.view.catchUp().then(cleared);
  }

  eventOf(command: string): MetadataEvent | undefined {
    return this.view.eventOf(command);
  }
}

/** A feed or a task can outlive its key, so the key is looked up each time. */
function cleared(metadata: ClusterMetadata): ClusterMetadata {
  if (!metadata.apiKeys) return metadata;
  const caller = currentCaller();
  if (!caller) return { ...metadata, clearance: NOBODY };
  const { name, hash } = caller.key;
  const grants = keyByHash(metadata, hash)?.grants ?? {};
  return { ...metadata, clearance: { key: { name, grants }, needs: caller.needs } };
}

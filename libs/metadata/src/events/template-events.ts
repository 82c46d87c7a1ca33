import type { ClusterMetadata } from '../state/cluster-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';

type Shelf = 'componentTemplates' | 'indexTemplates' | 'legacyTemplates';
type TemplateOn<S extends Shelf> = NonNullable<ReturnType<ClusterMetadata[S]['get']>>;

export function templateStored<S extends Shelf>(shelf: S) {
  return (metadata: ClusterMetadata, facts: { name: string; template: TemplateOn<S> }): ClusterMetadata => ({
    ...metadata,
    [shelf]: withEntries<unknown>(metadata[shelf], [[facts.name, facts.template]]),
  });
}

export function templatesDeleted(shelf: Shelf) {
  return (metadata: ClusterMetadata, facts: { names: string[] }): ClusterMetadata => ({
    ...metadata,
    [shelf]: withoutKeys<unknown>(metadata[shelf], facts.names),
  });
}

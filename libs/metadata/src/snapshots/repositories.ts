import { AnnalError } from '#errors';
import { checkBlocks } from '../blocks';
import { type Context, uuidFor } from '../commands/context';
import type { Change } from '../events/metadata-event';
import { flawInName } from '../names/valid-names';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { RepositoryMetadata } from '../state/repository';
import { repositoryOf, resolveRepositories, workIn } from './lookup';
import { checkRepositoryChangeable } from './pins';

/** The sender has opened the repository, so its type and settings are fit. */
export function putRepository(
  metadata: ClusterMetadata,
  { repository }: { repository: Omit<RepositoryMetadata, 'writer'> },
  context: Context,
): Change | undefined {
  const { name, type, settings } = repository;
  const flaw = flawInName(name);
  if (flaw) throw new AnnalError('repository_exception', `the repository name [${name}] ${flaw}`);
  checkBlocks(metadata, [], 'metadata_write');
  const current = metadata.repositories.get(name);
  const isSame = current?.type === type && JSON.stringify(current.settings) === JSON.stringify(settings);
  // Registering the same again takes the repository over from another writer, which can wait for work to end.
  if (isSame && workIn(metadata, name)) return undefined;
  if (current) checkRepositoryChangeable(metadata, name, repository);
  return { type: 'repository_stored', repository: { ...repository, writer: uuidFor(context, name) } };
}

/** Records the catalog that a repository found at its first use, if it was registered without a look. */
export function adoptCatalog(
  metadata: ClusterMetadata,
  { name, generation }: { name: string; generation: number },
): Change | undefined {
  const repository = repositoryOf(metadata, name);
  if (repository.adopted !== undefined) return undefined;
  return { type: 'repository_stored', repository: { ...repository, adopted: generation } };
}

export function deleteRepositories(
  metadata: ClusterMetadata,
  { expression }: { expression: string },
): Change | undefined {
  checkBlocks(metadata, [], 'metadata_write');
  const names = resolveRepositories(metadata, expression).map(({ name }) => name);
  for (const name of names) checkRepositoryChangeable(metadata, name);
  return names.length > 0 ? { type: 'repository_deleted', names } : undefined;
}

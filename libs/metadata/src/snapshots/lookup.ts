import { AnnalError } from '#errors';
import { byName, isWildcard } from '#notation';
import { isPicked } from '../names/expression';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { RepositoryMetadata, SnapshotReference } from '../state/repository';

export function repositoryOf({ repositories }: ClusterMetadata, name: string): RepositoryMetadata {
  const repository = repositories.get(name);
  if (repository) return repository;
  throw new AnnalError(
    'repository_missing_exception',
    `[${name}] missing; GET /_snapshot lists the repositories`,
  );
}

/** Those that a list of names and patterns picks, in the order of their names. A plain name must exist. */
export function resolveRepositories(metadata: ClusterMetadata, expression = '_all'): RepositoryMetadata[] {
  const terms = expression.split(',');
  for (const name of plainNamesIn(terms)) repositoryOf(metadata, name);
  const picked = [...metadata.repositories.values()].filter(({ name }) => isPicked(terms, name));
  return picked.sort(byName);
}

/** The terms that are neither patterns nor exclusions. */
export function plainNamesIn(terms: readonly string[]): string[] {
  return terms.filter(
    (term, at) => term !== '_all' && !isWildcard(term) && !(at > 0 && term.startsWith('-')),
  );
}

export function snapshotMissing(repository: string, snapshot: string): AnnalError {
  return new AnnalError('snapshot_missing_exception', `[${repository}:${snapshot}] is missing`);
}

/** A snapshot that is being taken in a repository, or deleted from it. */
export function workIn({ snapshots }: ClusterMetadata, name: string): SnapshotReference | undefined {
  const work = [...snapshots.running.values(), ...snapshots.deleting.values()];
  return work.find(({ repository }) => repository === name);
}

import { openRepository, type Repository } from './repository';
import type { Environment, Registration } from './repository-type';

/** A service's open repositories, so that all its transfers share their connections and throttles. */
export class RepositoryPool {
  private readonly opened = new Map<string, { key: string; repository: Promise<Repository> }>();

  constructor(readonly environment: Environment) {}

  /** Opens it again if its type or settings have changed. */
  get(registration: Registration): Promise<Repository> {
    const { name, type, settings } = registration;
    const key = JSON.stringify([type, settings]);
    const known = this.opened.get(name);
    if (known?.key === key) return known.repository;
    // The one that this replaces is not closed, since a read of it may still be running.
    const entry = { key, repository: openRepository(registration, this.environment) };
    this.opened.set(name, entry);
    entry.repository.catch(() => this.opened.get(name) === entry && this.opened.delete(name));
    return entry.repository;
  }

  async close(): Promise<void> {
    const opened = [...this.opened.values()];
    this.opened.clear();
    await Promise.allSettled(opened.map(async ({ repository }) => (await repository).store.close()));
  }
}

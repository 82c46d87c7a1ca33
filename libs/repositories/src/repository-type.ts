import { AnnalError } from '#errors';
import type { BlobStore } from './blob-store';

/** Flat and as text, like other settings. They stand in the log, so they never hold a credential. */
export type RepositorySettings = Readonly<Record<string, string>>;

export interface Registration {
  name: string;
  type: string;
  settings: RepositorySettings;
}

/** What the process was started with. Clients and their credentials come from here alone. */
export interface Environment {
  /** Absolute directories in which repositories may lie. */
  repoPaths: readonly string[];
  nodeSettings: {
    get(name: string): string | undefined;
    under(prefix: string): Record<string, string>;
  };
}

/** A kind of storage. */
export interface RepositoryType {
  /** The names that it takes beside those of every repository, as wildcard patterns. Any other is refused. */
  settings: readonly string[];
  /** Whether it can only `read`. Nothing then writes, lists or deletes. */
  readOnly?: boolean;
  /** The default and the limit of `chunk_size`, in bytes. Default: none. */
  maxBlobBytes?: number;
  /** Refuses unfit settings with `repositoryError`. It must not need the storage to answer. */
  open(settings: RepositorySettings, environment: Environment): BlobStore | Promise<BlobStore>;
}

/** A repository is set up or used in a way that cannot work. */
export function repositoryError(reason: string): AnnalError {
  return new AnnalError('repository_exception', reason);
}

export function requiredSetting(settings: RepositorySettings, name: string): string {
  if (!settings[name]) throw repositoryError(`the repository needs the setting [${name}]`);
  return settings[name];
}

export function flagSetting(settings: RepositorySettings, name: string, fallback: boolean): boolean {
  const value = settings[name] ?? String(fallback);
  if (value === 'true' || value === 'false') return value === 'true';
  throw repositoryError(`[${name}] must be true or false, not [${value}]`);
}

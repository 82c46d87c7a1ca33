import { matchesWildcard, parseByteSize } from '#notation';
import { GuardedStore } from './guarded-store';
import {
  type Environment,
  flagSetting,
  type Registration,
  repositoryError,
  type RepositorySettings,
  type RepositoryType,
  requiredSetting,
} from './repository-type';
import { Throttle } from './throttle';
import { REPOSITORY_TYPES } from './types/registry';

const COMMON_SETTINGS = [
  'readonly',
  'compress',
  'chunk_size',
  'max_snapshot_bytes_per_sec',
  'max_restore_bytes_per_sec',
];
/** For each node, so that a transfer leaves disk and network to searches and writes. */
const DEFAULT_RATE = '40mb';

/** An open repository: its blobs, and the settings that every type has. */
export interface Repository {
  readonly name: string;
  readonly store: GuardedStore;
  readonly readOnly: boolean;
  readonly canList: boolean;
  /** Whether manifests and catalogs are gzipped. */
  readonly compress: boolean;
  /** The size at which a file is cut into several blobs. It may be infinite. */
  readonly chunkBytes: number;
  readonly snapshotThrottle: Throttle;
  readonly restoreThrottle: Throttle;
}

/** Refuses an unknown type and unfit settings. It does not touch the storage. */
export async function openRepository(
  registration: Registration,
  environment: Environment,
): Promise<Repository> {
  const { name } = registration;
  const { type, settings } = storageOf(registration);
  checkKnown(settings, [...type.settings, ...COMMON_SETTINGS]);
  const readOnly = flagSetting(settings, 'readonly', type.readOnly ?? false);
  if (type.readOnly && !readOnly)
    throw repositoryError('[readonly] cannot be false, since this type can only be read');
  const rate = (setting: string): Throttle =>
    new Throttle(limitOf(settings[setting] ?? DEFAULT_RATE, setting));
  return {
    name,
    readOnly,
    canList: !type.readOnly,
    compress: flagSetting(settings, 'compress', true),
    chunkBytes: Math.min(limitOf(settings.chunk_size ?? '-1', 'chunk_size'), type.maxBlobBytes ?? Infinity),
    snapshotThrottle: rate('max_snapshot_bytes_per_sec'),
    restoreThrottle: rate('max_restore_bytes_per_sec'),
    store: new GuardedStore(await type.open(settings, environment), name, readOnly),
  };
}

/** Lends a repository that need not be registered, and closes it afterwards. */
export async function withRepository<T>(
  registration: Registration,
  environment: Environment,
  use: (repository: Repository) => Promise<T>,
): Promise<T> {
  const repository = await openRepository(registration, environment);
  return use(repository).finally(() => repository.store.close());
}

/** A `source` repository keeps its blobs in one of another type. */
function storageOf({ type: name, settings }: Registration): {
  type: RepositoryType;
  settings: RepositorySettings;
} {
  if (name !== 'source') return { type: typeNamed(name), settings };
  const { delegate_type: _delegate, ...rest } = settings;
  return { type: typeNamed(requiredSetting(settings, 'delegate_type')), settings: rest };
}

function typeNamed(name: string): RepositoryType {
  const type = REPOSITORY_TYPES.get(name);
  if (type) return type;
  const known = [...REPOSITORY_TYPES.keys()].join(', ');
  throw repositoryError(
    `the repository type [${name}] does not exist; use ${known}, or source over one of those`,
  );
}

/** The error names no value, which might be a credential. */
function checkKnown(settings: RepositorySettings, known: string[]): void {
  const unknown = Object.keys(settings).find(
    (name) => !known.some((pattern) => matchesWildcard(pattern, name)),
  );
  if (unknown === undefined) return;
  throw repositoryError(
    `the repository setting [${unknown}] is not supported; this type takes ${known.join(', ')}. ` +
      'Credentials belong in node settings',
  );
}

/** Bytes. `0` and `-1` mean no limit. */
function limitOf(value: string, name: string): number {
  const bytes = parseByteSize(value, name);
  return bytes > 0 ? bytes : Infinity;
}

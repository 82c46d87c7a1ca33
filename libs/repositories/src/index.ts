export { BLOB_EXISTS, BLOB_MISSING, contentOf, listBlobs } from './blob-store';
export type { BlobContent, BlobEntry, BlobStore } from './blob-store';
export { openRepository, withRepository } from './repository';
export type { Repository } from './repository';
export { RepositoryPool } from './repository-pool';
export { repositoryError } from './repository-type';
export type { Environment, Registration, RepositorySettings } from './repository-type';
export { Throttle } from './throttle';
export { checkClientSetting } from './remote/client-settings';

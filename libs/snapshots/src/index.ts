export { findSnapshot, readCatalog } from './format/catalog';
export type { Catalog, CatalogEntry } from './format/catalog';
export { downloadFile } from './format/download';
export { isSaved, isUnreadable, readManifest } from './format/manifest';
export type { FailedShard, FileCount, IndexInSnapshot, Manifest, SavedShard } from './format/manifest';
export { openStoredFile, openStoredFiles } from './format/stored-file';
export type { StoredFile } from './format/stored-file';

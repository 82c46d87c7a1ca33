export { ShardClient } from './shard-client';
export { awaitActiveCopies, defaultCopyCountOf } from './active-copies';
export type { CopyCount } from './active-copies';
export { checkPreference } from './copy-preference';
export { askNodes, SURVEY_TIMEOUT_MS } from './ask-nodes';

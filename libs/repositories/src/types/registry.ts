import type { RepositoryType } from '../repository-type';
import { FS } from './fs';

export const REPOSITORY_TYPES = new Map<string, RepositoryType>([
  // One type to a line.
  ['fs', FS],
]);

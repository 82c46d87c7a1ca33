import { AnnalError } from '#errors';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { invalidIndexName } from './name-errors';
import { namesOf } from './name-table';

/** As in OpenSearch, where a name must fit a file system's. */
export const MAX_NAME_BYTES = 255;

/** What is wrong with the name of an index, alias or data stream, if anything is. Case is not looked at. */
export function flawInName(name: string): string | undefined {
  if (name === '') return 'must not be empty';
  if (/[\\/*?"<>| ,#:]/.test(name)) return 'must not contain a space or any of \\ / * ? " < > | , # :';
  if (/^[_+-]/.test(name)) return "must not start with '_', '-' or '+'";
  if (name === '.' || name === '..') return "must not be '.' or '..'";
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) return `must not be longer than ${MAX_NAME_BYTES} bytes`;
  return undefined;
}

/** Refuses a name that a new index or data stream cannot have, or that is taken. */
export function checkNewName(metadata: ClusterMetadata, name: string): void {
  const flaw = flawInName(name) ?? (name === name.toLowerCase() ? undefined : 'must be lowercase');
  if (flaw) throw invalidIndexName(name, flaw);
  const named = namesOf(metadata).get(name);
  if (named?.kind === 'alias') throw invalidIndexName(name, 'already exists as an alias');
  if (named?.kind === 'data_stream') {
    throw new AnnalError('resource_already_exists_exception', `data stream [${name}] already exists`);
  }
  if (named) {
    const { uuid } = named.index;
    const reason = `index [${name}/${uuid}] already exists`;
    throw new AnnalError('resource_already_exists_exception', reason, { index: name, index_uuid: uuid });
  }
}

export function checkAliasName(name: string): void {
  const flaw = flawInName(name);
  if (flaw) throw invalidAliasName(name, flaw);
}

export function invalidAliasName(name: string, problem: string): AnnalError {
  return new AnnalError('invalid_alias_name_exception', `Invalid alias name [${name}], ${problem}`);
}

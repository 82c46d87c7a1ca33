import { AnnalError } from '#errors';
import type { IndexMetadata } from '../state/index-metadata';

export function indexNotFound(name: string, explanation?: string): AnnalError {
  const reason = `no such index [${name}]${explanation ? `: ${explanation}` : ''}`;
  const details = { index: name, 'resource.id': name, 'resource.type': 'index_or_alias', index_uuid: '_na_' };
  return new AnnalError('index_not_found_exception', reason, details);
}

export function indexClosed({ name, uuid }: IndexMetadata): AnnalError {
  const reason = `index [${name}] is closed; open it with POST /${name}/_open`;
  return new AnnalError('index_closed_exception', reason, { index: name, index_uuid: uuid });
}

export function invalidIndexName(name: string, problem: string): AnnalError {
  const details = { index: name, index_uuid: '_na_' };
  return new AnnalError('invalid_index_name_exception', `Invalid index name [${name}], ${problem}`, details);
}

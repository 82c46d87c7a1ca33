import { AnnalError } from '#errors';

/** A mapping that makes no sense, or a document that does not fit its mapping. */
export function mappingError(reason: string, cause?: AnnalError): AnnalError {
  return new AnnalError('mapper_parsing_exception', reason, {}, cause);
}

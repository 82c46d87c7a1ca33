import { AnnalError, isAnnalError } from '#errors';

/** A query that is well formed, and cannot run on this index. */
export function queryError(reason: string, cause?: AnnalError): AnnalError {
  return new AnnalError('query_shard_exception', reason, {}, cause);
}

/** Reports a refusal as OpenSearch does when it comes while a query is being made. */
export function creationError(cause: AnnalError): AnnalError {
  return queryError(`failed to create query: ${cause.message}`, cause);
}

/** Runs `make`, and reports what it throws as a `query_shard_exception`. */
export function creatingQuery<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (!isAnnalError(error) || error.type === 'query_shard_exception') throw error;
    throw creationError(error);
  }
}

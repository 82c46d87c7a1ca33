import type { FastifyReply } from 'fastify';
import { AnnalError, type ErrorDescription } from '#errors';
import { CommonParameters } from './common-parameters';
import { rootCausesOf, statusOf } from './error-status';
import { bindCommonParameters, parametersOf } from './query-string';
import { Reply, sendReply } from './reply';

/** Basic, so that a browser asks for the key. */
const CHALLENGE = { 'www-authenticate': 'Basic realm="Annal", charset="UTF-8"' };

/** An error as OpenSearch gives it for a whole request, or for one item of a multi-get or multi-search. */
export function withRootCause(error: ErrorDescription): ErrorDescription {
  return { root_cause: rootCausesOf(error), ...error };
}

export function sendError(response: FastifyReply, thrown: unknown): void {
  const error = withRootCause(AnnalError.describe(thrown));
  const status = statusOf(error);
  const form = formOf(response);
  if (form.error_trace && thrown instanceof Error) error.stack_trace = thrown.stack;
  sendReply(response, new Reply(status, { error, status }, status === 401 ? CHALLENGE : {}), form);
}

/** How an error is to be written. `filter_path` never hides one, and a bad common parameter may be its cause. */
export function formOf({ request }: FastifyReply): CommonParameters {
  try {
    return { ...bindCommonParameters(parametersOf(request)), filter_path: undefined };
  } catch {
    return new CommonParameters();
  }
}

/** Further fields of the error as users see it, such as `index` or `shard`. */
export type ErrorDetails = Record<string, unknown>;

/** An error as plain data: what crosses the bus, and what stands in a response body. */
export interface ErrorDescription extends ErrorDetails {
  type: string;
  reason: string;
  caused_by?: ErrorDescription;
}

/**
 * A refusal or failure that is meant for the user. `type` is OpenSearch's name for it, such as
 * `mapper_parsing_exception`, and the gateway picks the HTTP status from that. Any other error is our own bug.
 */
export class AnnalError extends Error {
  constructor(
    readonly type: string,
    reason: string,
    readonly details: ErrorDetails = {},
    override readonly cause?: AnnalError,
  ) {
    super(reason);
  }

  static from({ type, reason, caused_by, ...details }: ErrorDescription): AnnalError {
    return new AnnalError(type, reason, details, caused_by && AnnalError.from(caused_by));
  }

  /** Describes anything thrown. What is not an `AnnalError` gets the type `internal_exception`. */
  static describe(error: unknown): ErrorDescription {
    if (!(error instanceof AnnalError)) return { type: 'internal_exception', reason: messageOf(error) };
    const description = { type: error.type, reason: error.message, ...error.details };
    return error.cause ? { ...description, caused_by: AnnalError.describe(error.cause) } : description;
  }
}

/** Whether `error` is an `AnnalError`, and of one of `types` if any are given. */
export function isAnnalError(error: unknown, ...types: string[]): error is AnnalError {
  return error instanceof AnnalError && (types.length === 0 || types.includes(error.type));
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}

export function illegalArgument(reason: string): AnnalError {
  return new AnnalError('illegal_argument_exception', reason);
}

/** Refuses by name something that OpenSearch has and Annal does not, such as `the [script] query`. */
export function unsupported(feature: string, advice?: string): AnnalError {
  return illegalArgument(`Annal does not support ${feature}${advice ? `; ${advice}` : ''}`);
}

/** A request whose parts are each well formed, but incomplete or at odds with each other. */
export function invalidRequest(problem: string): AnnalError {
  return new AnnalError('action_request_validation_exception', `Validation Failed: 1: ${problem};`);
}

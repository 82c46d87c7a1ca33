const ADVICE_BY_STATUS = new Map([
  [301, 'check the region and the endpoint'],
  [401, 'check the credentials in the node settings'],
  [403, 'check the credentials in the node settings, and what they are allowed to do'],
  [404, 'check that it exists'],
]);

/** A name such as `AccessDenied` or `ECONNREFUSED`. */
const ERROR_CODE = /^[A-Za-z_]{1,64}$/;

/**
 * A request that failed. It keeps none of the service's or the SDK's free text, which can repeat a key, a signature
 * or a URL with a token in it.
 */
export class ServiceError extends Error {
  readonly code?: string;

  constructor(
    /** Who was asked, such as `the S3 bucket [backups]`. */
    service: string,
    /** Unset if there was no whole answer. */
    readonly status: number | undefined,
    code?: unknown,
  ) {
    const known = typeof code === 'string' && ERROR_CODE.test(code) ? code : undefined;
    const outcome = status === undefined ? 'gave no usable answer' : `answered with status ${status}`;
    const advice = ADVICE_BY_STATUS.get(status ?? 0);
    super(`${service} ${outcome}${known ? ` (${known})` : ''}${advice ? `; ${advice}` : ''}`);
    this.code = known;
  }

  /** Whether the same request may well succeed a moment later. */
  get isPassing(): boolean {
    return this.status === undefined || this.status === 429 || this.status >= 500;
  }
}

/** The name of a failure that has no HTTP status. */
export function codeOf(error: unknown): unknown {
  const { code, name } = error as { code?: unknown; name?: unknown };
  return code ?? name;
}

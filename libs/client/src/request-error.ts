/** The server refused a request, or failed at it. */
export class AnnalRequestError extends Error {
  override readonly name: string = 'AnnalRequestError';
  /** OpenSearch's name for the error, such as `version_conflict_engine_exception`, if the answer had one. */
  readonly type: string | undefined;

  constructor(
    readonly status: number,
    /** The answer, parsed if it is JSON. */
    readonly body: unknown,
  ) {
    const error = (body as { error?: { type?: string; reason?: string } } | null)?.error;
    super(error?.reason ?? `Annal answered ${status}`);
    this.type = error?.type;
  }
}

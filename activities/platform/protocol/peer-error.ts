export class PeerError extends Error {
  override readonly name = 'PeerError';

  /**
   * `refused`: the provider said no, and did nothing. `unknown`: it may have acted, so repeat a purchase under the
   * same `downstream_order_no`.
   */
  readonly outcome: 'refused' | 'unknown';
  /** The protocol's `error_code`, for a refusal. */
  readonly code: string | undefined;
  /** The HTTP status, if a reply came. */
  readonly status: number | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(
    message: string,
    details: { code?: string; status?: number; retryAfterSeconds?: number; cause?: unknown },
  ) {
    super(message, details);
    this.outcome = details.code === undefined ? 'unknown' : 'refused';
    this.code = details.code;
    this.status = details.status;
    this.retryAfterSeconds = details.retryAfterSeconds;
  }
}

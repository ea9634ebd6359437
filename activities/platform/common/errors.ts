import type { z } from 'zod';

/** An expected refusal. The APIs turn it into their error envelope; anything else thrown is a 500. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

export const badRequest = (message: string) => new Refusal(400, 'bad_request', message);

export const notFound = (what: string) => new Refusal(404, 'not_found', `${what} was not found`);

export const conflict = (code: string, message: string) => new Refusal(409, code, message);

/** For `executeTakeFirstOrThrow(orNotFound('The order'))`. */
export const orNotFound = (what: string) => () => notFound(what);

/** Names each field at fault, and never its value, which may be a secret. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .slice(0, 5)
    .map((issue) => (issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message))
    .join('; ')
    .slice(0, 1000);
}

export function parseOrRefuse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw badRequest(describeIssues(result.error));
  return result.data;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function isRefusal(error: unknown, code: string): error is Refusal {
  return error instanceof Refusal && error.code === code;
}

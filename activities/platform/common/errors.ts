import type { z } from 'zod';
import { wordIssues } from './issues.js';
import { both, type Wording } from './wording.js';

/** An expected refusal. The APIs turn it into their error envelope; anything else thrown is a 500. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly status: number,
    readonly code: string,
    readonly wording: Wording,
    readonly retryAfterSeconds?: number,
  ) {
    super(wording.en);
  }
}

export const badRequest = (message: Wording) => new Refusal(400, 'bad_request', message);

export const notFound = (what: string) =>
  new Refusal(404, 'not_found', both(`${what} was not found`, '它不存在，或已被删除'));

export const conflict = (code: string, message: Wording) => new Refusal(409, code, message);

/** For `executeTakeFirstOrThrow(orNotFound('The order'))`. */
export const orNotFound = (what: string) => () => notFound(what);

export const describeIssues = (error: z.ZodError) => wordIssues(error).en;

export function parseOrRefuse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw badRequest(wordIssues(result.error));
  return result.data;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function isRefusal(error: unknown, code: string): error is Refusal {
  return error instanceof Refusal && error.code === code;
}

import type { z } from 'zod';
import { describeIssues } from '../../../platform/common/errors.js';
import { excerpt } from '../../../platform/common/json.js';
import type { Failure, Lookup, Notice, Outcome } from '../gateway.js';

export const ok = <Value>(value: Value): Outcome<Value> => ({ kind: 'ok', value });

export const refused = (reason: string): Failure => ({ kind: 'refused', reason: excerpt(reason, 400), sent: true });

export const unsent = (reason: string): Failure => ({ kind: 'refused', reason: excerpt(reason, 400), sent: false });

export const unknown = (reason: string): Failure => ({ kind: 'unknown', reason: excerpt(reason, 400) });

export const missing = (reason: string): Lookup<never> => ({ kind: 'not_found', reason: excerpt(reason, 400) });

/** A reply that does not fit says nothing about what the gateway did. */
export function readReply<Schema extends z.ZodType>(schema: Schema, json: unknown): Outcome<z.output<Schema>> {
  const result = schema.safeParse(json);
  return result.success ? ok(result.data) : unknown(`the reply could not be read: ${describeIssues(result.error)}`);
}

/** The same, for the value of a call that may have failed. */
export function readValue<Schema extends z.ZodType>(
  schema: Schema,
  outcome: Outcome<unknown>,
): Outcome<z.output<Schema>> {
  return outcome.kind === 'ok' ? readReply(schema, outcome.value) : outcome;
}

export function readNotice(schema: z.ZodType<Notice>, json: unknown): Notice {
  const result = schema.safeParse(json);
  return result.success ? result.data : { kind: 'unreadable', reason: excerpt(describeIssues(result.error), 400) };
}

/** For the gateways that document no code for a missing order, and say it only in words. */
export function orMissing<Value>(outcome: Outcome<Value>): Lookup<Value> {
  const saysMissing = /(order|record|payment)[^.]{0,30}(not found|not exist)|(订单|记录).{0,10}(不存在|未找到)/i;
  return outcome.kind === 'refused' && outcome.sent && saysMissing.test(outcome.reason)
    ? missing(outcome.reason)
    : outcome;
}

export const rejectWebhook = (reason: string) => ({ ok: false, reason }) as const;

export const plainText = (status: number, body: string) => ({ status, contentType: 'text/plain', body });

export const jsonReply = (status: number, body: object) => ({
  status,
  contentType: 'application/json',
  body: JSON.stringify(body),
});

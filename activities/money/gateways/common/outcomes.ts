import type { z } from 'zod';
import { wordIssues } from '../../../platform/common/issues.js';
import { excerpt } from '../../../platform/common/json.js';
import { asWording, both, type Wording } from '../../../platform/common/wording.js';
import type { Failure, Lookup, Notice, Outcome, Reasoned } from '../gateway.js';

/** A plain string is the gateway's own words. */
type Said = string | Wording;

function reasoned(said: Said): Reasoned {
  const { en, zh } = asWording(said);
  return { reason: excerpt(en, 400), ...(zh !== en && { reasonZh: excerpt(zh, 400) }) };
}

export const reasonOf = ({ reason, reasonZh = reason }: Reasoned) => both(reason, reasonZh);

/** Words of ours, and then the reason behind them. */
export function because(en: string, zh: string, cause: Reasoned | Wording): Wording {
  const why = 'reason' in cause ? reasonOf(cause) : cause;
  return both(`${en}: ${why.en}`, `${zh}：${why.zh}`);
}

export const withCode = (code: string | number, message: string) =>
  both(`code ${code}: ${message}`, `网关返回错误码 ${code}：${message}`);

export const aboutAnother = (order: string) =>
  both(`the gateway answered about order ${order}`, `网关返回的是另一笔订单 ${order}`);

export const noted = (note: string, noteZh: string) => ({ note, noteZh });

export const paidWithoutAmount = (title: string) =>
  noted(`${title} calls this paid but does not say how much arrived.`, `${title} 显示已支付，但没有说明到账金额。`);

export const ok = <Value>(value: Value): Outcome<Value> => ({ kind: 'ok', value });

export const refused = (said: Said): Failure => ({ kind: 'refused', ...reasoned(said), sent: true });

export const unsent = (said: Said): Failure => ({ kind: 'refused', ...reasoned(said), sent: false });

export const unknown = (said: Said): Failure => ({ kind: 'unknown', ...reasoned(said) });

export const missing = (said: Said): Lookup<never> => ({ kind: 'not_found', ...reasoned(said) });

/** A reply that does not fit says nothing about what the gateway did. */
export function readReply<Schema extends z.ZodType>(schema: Schema, json: unknown): Outcome<z.output<Schema>> {
  const result = schema.safeParse(json);
  if (result.success) return ok(result.data);
  return unknown(because('the reply could not be read', '无法解析网关的响应', wordIssues(result.error)));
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
  return result.success ? result.data : { kind: 'unreadable', ...reasoned(wordIssues(result.error)) };
}

/** For the gateways that document no code for a missing order, and say it only in words. */
export function orMissing<Value>(outcome: Outcome<Value>): Lookup<Value> {
  const saysMissing = /(order|record|payment)[^.]{0,30}(not found|not exist)|(订单|记录).{0,10}(不存在|未找到)/i;
  return outcome.kind === 'refused' && outcome.sent && saysMissing.test(outcome.reason)
    ? missing(reasonOf(outcome))
    : outcome;
}

export const rejectWebhook = (said: Wording) => ({ ok: false, ...reasoned(said) }) as const;

export const WRONG_SIGNATURE = rejectWebhook(both('the signature does not match', '签名不正确'));
export const NOT_SIGNED = rejectWebhook(both('the body is not a signed notification', '内容不是带签名的通知'));
export const SIGNED_NON_JSON = rejectWebhook(both('the signed text is not JSON', '签名的内容不是 JSON'));
export const OTHER_MERCHANT = rejectWebhook(both('it is for another merchant', '这是发给其他商户的通知'));

export const plainText = (status: number, body: string) => ({ status, contentType: 'text/plain', body });

export const jsonReply = (status: number, body: object) => ({
  status,
  contentType: 'application/json',
  body: JSON.stringify(body),
});

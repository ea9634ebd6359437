import { createHmac, hash } from 'node:crypto';
import Big from 'big.js';
import { isLosslessNumber, LosslessNumber, parse, stringify } from 'lossless-json';
import { z } from 'zod';
import { sameSecret } from '../../../platform/common/ids.js';
import { isRecord } from '../../../platform/common/json.js';
import { exchange, findingsOf } from '../common/exchange.js';
import { sortedPairs } from '../common/forms.js';
import { NOT_SIGNED, ok, readReply, refused, unknown, WRONG_SIGNATURE, withCode } from '../common/outcomes.js';
import { amount, inCurrency, maybe, remark, stateOf, txHash, word } from '../common/wire-fields.js';
import type { Finding, GatewayContext, Notice, Outcome, PaymentState } from '../gateway.js';

// What Epusdt and BEpusdt, which grew out of it, have in common.

export type Fields = Record<string, string | LosslessNumber | undefined>;

export interface Signing {
  token: string;
  algorithm: 'md5' | 'hmac';
  /** A JSON number is signed as the server prints it, not as it was written. */
  printNumber(value: Big): string;
}

export const asNumber = (value: string | number) => new LosslessNumber(new Big(value).toFixed());

/** It goes into a URL's path. */
export const tradeId = z.string().regex(/^[\w-]{1,100}$/);

export function sign(fields: Fields, { token, algorithm, printNumber }: Signing): string {
  const printed = Object.entries(fields).map(([name, value]) => [
    name,
    isLosslessNumber(value) ? printNumber(new Big(value.value)) : value,
  ]);
  const text = sortedPairs(Object.fromEntries(printed));
  return algorithm === 'hmac' ? createHmac('sha256', token).update(text).digest('hex') : hash('md5', text + token);
}

export const signedBody = (fields: Fields, signing: Signing) =>
  stringify({ ...fields, signature: sign(fields, signing) });

const envelope = z.object({ status_code: word, message: remark, data: z.unknown().optional() });

/** A POST if there is a body. Old BEpusdt servers answer one call with no envelope. */
export async function call(context: GatewayContext, url: string, body?: string): Promise<Outcome<unknown>> {
  const reply = await exchange(context, url, { body });
  if (reply.kind !== 'ok') return reply;

  const { json } = reply.value;
  if (isRecord(json) && 'trade_id' in json && body === undefined) return ok(json);
  const read = readReply(envelope, json);
  if (read.kind !== 'ok') return read;

  const { status_code: code, message, data } = read.value;
  if (code === '200') return ok(data);
  return (/^5\d\d$/.test(code) ? unknown : refused)(withCode(code, message));
}

/** Neither has a harmless signed call, so the test makes one that must fail, and reads why it did. */
export function findingsOfDoomedCall(reply: Outcome<unknown>): Finding[] {
  const gotPastTheKey =
    reply.kind === 'refused' && reply.sent && !/^code 40[1345]:|签名|signature|unauthori/i.test(reply.reason);
  return gotPastTheKey ? [] : findingsOf(reply);
}

export function verifyNotification(body: Buffer, signing: Signing) {
  const { signature, ...fields } = plainFieldsIn(body) ?? {};
  if (typeof signature !== 'string') return NOT_SIGNED;
  if (!sameSecret(signature, sign(fields, signing))) return WRONG_SIGNATURE;

  const verified = Object.entries(fields).map(([name, value]) => [
    name,
    isLosslessNumber(value) ? new Big(value.value).toFixed() : value,
  ]);
  return { ok: true, payload: JSON.stringify(Object.fromEntries(verified)) } as const;
}

/** Undefined unless it is a flat object of text and numbers of a sane size. Nulls are not signed, and are left out. */
function plainFieldsIn(body: Buffer): Fields | undefined {
  try {
    const json = parse(body.toString());
    if (!isRecord(json)) return undefined;

    const entries = Object.entries(json).filter(([, value]) => value !== null);
    const isPlain = (value: unknown) =>
      typeof value === 'string' || (value instanceof LosslessNumber && amount.safeParse(value.value).success);
    return entries.every(([, value]) => isPlain(value)) ? (Object.fromEntries(entries) as Fields) : undefined;
  } catch {
    return undefined;
  }
}

/** A notification names no currency, so the channel's are taken. Only status 2 is money, though all give the amount. */
export function noticeSchema(states: Record<string, PaymentState>, fiat: string, coin: string): z.ZodType<Notice> {
  return z
    .object({
      trade_id: tradeId,
      order_id: word,
      status: word,
      amount,
      actual_amount: maybe(amount),
      block_transaction_id: maybe(word),
    })
    .transform((data): Notice => {
      const state = stateOf(states, data.status);
      const money = state === 'paid' && {
        received: { amount: data.amount, currency: fiat },
        settled: inCurrency(data.actual_amount, coin),
        txHash: hashOf(data.block_transaction_id, data.trade_id),
      };
      const report = { state, rawStatus: data.status, reference: data.order_id, gatewayId: data.trade_id, ...money };
      return { kind: 'payment', report };
    });
}

/** Until there is a transfer, and after a confirmation by hand, the trade's id stands in its place. */
export const hashOf = (stated: string | undefined, id: string) =>
  stated === id ? undefined : txHash.safeParse(stated).data;

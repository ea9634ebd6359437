import { createHash, createHmac } from 'node:crypto';
import Big from 'big.js';
import { isLosslessNumber, LosslessNumber, parse } from 'lossless-json';
import { z } from 'zod';
import type { Merchant } from '../books.js';
import { checked, json, type Message, Rejected } from '../dialect.js';
import type { Simulator } from '../simulator.js';
import type { Payment } from '../types.js';

// What the stand-ins for BEpusdt and Epusdt share.

const FIAT_PER_COIN = { CNY: '7.2', USD: '1' };
export const STATUS = { waiting: '1', partial: '1', paid: '2', expired: '3' };

export type Body = Record<string, unknown>;

export function bodyIn(text: string): Body {
  try {
    return { ...(parse(text) as Body) };
  } catch {
    return {};
  }
}

/** `print` is how the server writes a number, which it holds as a float. */
export function signature(body: Body, token = '', print: (value: number) => string = String, withHmac = false): string {
  const names = Object.keys(body).filter((name) => name !== 'signature' && (body[name] ?? '') !== '');
  const textOf = (value: unknown) => (isLosslessNumber(value) ? print(Number(value.value)) : String(value));
  const text = names
    .sort()
    .map((name) => `${name}=${textOf(body[name])}`)
    .join('&');
  return withHmac
    ? createHmac('sha256', token).update(text).digest('hex')
    : createHash('md5')
        .update(text + token)
        .digest('hex');
}

/** A real server has one merchant, who is not named. Here it is whoever's token fits. */
export const signerOf = (body: Body, simulator: Simulator, sign: (token?: string) => string) =>
  simulator.books.merchants.find(({ keys }) => sign(keys.token) === body.signature);

export const number = (text: string) =>
  /^\d+(\.\d+)?$/.test(text) ? new LosslessNumber(new Big(text).toFixed()) : text;

export const success = (data: object): Message => json({ status_code: 200, message: 'success', data, request_id: '' });

const order = z.object({
  order_id: z.string().min(1).max(32),
  amount: z.instanceof(LosslessNumber).transform(({ value }) => value),
  notify_url: z.url(),
  redirect_url: z.url().optional(),
  name: z.string().optional(),
});

/** Open trades on one address are told apart by steps of 0.01. */
export function openTrade(
  body: Body,
  fiat: unknown,
  terms: Pick<Payment, 'gatewayId' | 'currency' | 'network' | 'edition'>,
  merchant: Merchant,
  simulator: Simulator,
) {
  const asked = checked(order, body);
  const priceCurrency = checked(z.enum(['CNY', 'USD']), fiat);
  if (new Big(asked.amount).lt('0.01')) throw new Rejected('invalid', '交易金额必须在 0.01 - 99999 之间');

  const open = simulator.books.payments.filter((one) => one.merchant === merchant.name && one.state === 'waiting');
  const taken = new Set(open.map(({ due }) => due));
  let due = new Big(asked.amount).div(FIAT_PER_COIN[priceCurrency]).round(2);
  while (due.eq(0) || taken.has(due.toFixed())) due = due.plus('0.01');

  return simulator.openPayment(merchant, {
    ...terms,
    reference: asked.order_id,
    description: asked.name,
    price: asked.amount,
    priceCurrency,
    due: due.toFixed(),
    address: merchant.keys.address ?? '',
    webhookUrl: asked.notify_url,
    returnUrl: asked.redirect_url,
  });
}

/** A real server takes only the exact coins. Told to report others, this one scales the price to match. */
export function amountsOf({ price, due, received }: Payment) {
  const coins = received === '0' ? due : received;
  return { fiat: new Big(price).times(coins).div(due).round(7).toFixed(), coins: new Big(coins).toFixed() };
}

export const statusOf = (payment: Payment) => number(payment.rawStatus ?? STATUS[payment.state]);

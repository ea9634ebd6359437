import { z } from 'zod';
import { amount, inCurrency, link, maybe, stateOf, txHash, word } from '../common/wire-fields.js';
import type { Notice, PaymentReport, PayoutReport } from '../gateway.js';

export const COIN = 'USDT';

const PAYMENT_STATES = { 0: 'waiting', 1: 'confirming', 2: 'paid', 3: 'expired' } as const;
/** 3 is a time-out that the vendor's staff then look into, so the money may still go. */
const PAYOUT_STATES = { 0: 'pending', 1: 'pending', 2: 'paid', 3: 'pending', 4: 'failed', 5: 'failed' } as const;

const qrImage = z.union([
  link,
  z
    .string()
    .max(200_000)
    .regex(/^data:image\/(png|jpeg|gif);base64,[A-Za-z0-9+/=]+$/),
]);

export const created = z
  .object({
    orderid: word,
    amount,
    platform_orderid: maybe(word),
    account_address: maybe(word),
    cashier_url: maybe(link),
    qrcode: qrImage.optional().catch(undefined),
    qrcode_url: qrImage.optional().catch(undefined),
    time_out: maybe(z.string().regex(/^\d{1,7}$/)),
    pay_code: maybe(word),
  })
  .refine((data) => data.cashier_url ?? data.account_address, 'has neither an address nor a cashier URL');

const queried = z.object({ orderid: word, out_trade_id: word, amount, trade_state: word });

export const queriedPayment = queried.extend({ order_type: maybe(z.literal('payment')) }).transform(
  (data): PaymentReport => ({
    // NOTPAY also covers an order that has timed out.
    state: stateOf({ SUCCESS: 'paid', NOTPAY: 'waiting' }, data.trade_state),
    rawStatus: data.trade_state,
    reference: data.out_trade_id,
    gatewayId: data.orderid,
    received: data.trade_state === 'SUCCESS' ? inCurrency(data.amount, COIN) : undefined,
  }),
);

export const queriedPayout = queried.extend({ order_type: maybe(z.literal('payout')) }).transform(
  (data): PayoutReport => ({
    state: stateOf({ SUCCESS: 'paid', NOTPAY: 'pending', PAYING: 'pending', PAY_FAILED: 'failed' }, data.trade_state),
    rawStatus: data.trade_state,
    reference: data.out_trade_id,
    gatewayId: data.orderid,
    sent: inCurrency(data.amount, COIN),
  }),
);

export const submittedPayout = z
  .object({
    orderid: word,
    status: word,
    platform_orderid: maybe(word),
    amount: maybe(amount),
    poundage: maybe(amount),
    address: maybe(word),
  })
  .transform(
    (data): PayoutReport => ({
      state: stateOf(PAYOUT_STATES, data.status),
      rawStatus: data.status,
      reference: data.orderid,
      gatewayId: data.platform_orderid,
      sent: inCurrency(data.amount, COIN),
      fee: inCurrency(data.poundage, COIN),
      address: data.address,
    }),
  );

/** The signed string has no separators, so one signature fits other cuts of it too. These formats pin what we act on. */
export const notified = z.object({
  merchantid: word,
  orderid: z.string().regex(/^[A-Za-z0-9]{1,40}$/),
  out_trade_id: z.string().regex(/^[A-Za-z0-9]{1,20}$/),
  amount,
  status: word,
  poundage: maybe(amount),
  transaction_id: maybe(txHash),
  time: maybe(word),
});

export const notice = notified.transform((data): Notice => {
  const common = {
    rawStatus: data.status,
    reference: data.out_trade_id,
    gatewayId: data.orderid,
    fee: inCurrency(data.poundage, COIN),
    txHash: data.transaction_id,
  };
  const coins = inCurrency(data.amount, COIN);

  // Nothing names the kind. Payout ids begin with DF and payment ids with P, and only payouts have a `time`.
  if (data.orderid.startsWith('DF') || (data.time && !data.orderid.startsWith('P'))) {
    return { kind: 'payout', report: { ...common, state: stateOf(PAYOUT_STATES, data.status), sent: coins } };
  }
  const state = stateOf(PAYMENT_STATES, data.status);
  return { kind: 'payment', report: { ...common, state, received: state === 'paid' ? coins : undefined } };
});

export const confirmationRequest = z
  .object({ orderId: word, amount, address: word })
  .transform(({ orderId, ...rest }) => ({ reference: orderId, ...rest }));

import { z } from 'zod';
import { noted, paidWithoutAmount } from '../common/outcomes.js';
import { amount, inCurrency, link, maybe, stateOf, word } from '../common/wire-fields.js';
import type { Notice, PaymentReport, PayoutReport } from '../gateway.js';

export const COIN = 'USDT';

// The wire has shown only Chinese. The English labels are the vendor's own, in case `Lang` switches to them.
const PAYMENT_STATES = {
  待付款: 'waiting',
  已完成: 'paid',
  补单已完成: 'paid',
  付款超时: 'expired',
  付款风险: 'review',
  'Pending payment': 'waiting',
  completed: 'paid',
  'The order has been completed': 'paid',
  'Payment timeout': 'expired',
  'Payment Risk': 'review',
} as const;

/** No status for a failed payout is documented, so a failure arrives as `unrecognised`. */
const PAYOUT_STATES = {
  待付款: 'pending',
  付款中: 'pending',
  已完成: 'paid',
  'Pending payment': 'pending',
  'Payment in progress': 'pending',
  completed: 'paid',
} as const;

const order = z.object({
  OrderNo: word,
  CustomerOrderNo: word,
  Status: maybe(word),
  OrderStatus: maybe(word),
  Amount: maybe(amount),
  AmountInFact: maybe(amount),
});
const orderWithStatus = order.refine((data) => data.Status ?? data.OrderStatus, 'has no status');

const identify = (data: z.output<typeof order>) => ({
  rawStatus: data.Status ?? data.OrderStatus ?? '',
  reference: data.CustomerOrderNo,
  gatewayId: data.OrderNo,
});

const payment = orderWithStatus.transform((data): PaymentReport => {
  const report = { ...identify(data), received: inCurrency(data.AmountInFact, COIN) };
  const state = stateOf(PAYMENT_STATES, report.rawStatus);
  if (state === 'review')
    return { ...report, state, ...noted('UUGate marks this payment as a risk.', 'UUGate 将这笔付款标记为有风险。') };
  if (state === 'paid' && !report.received) {
    return { ...report, state: 'review', ...paidWithoutAmount('UUGate') };
  }
  return { ...report, state };
});

const payout = orderWithStatus.transform((data): PayoutReport => {
  const report = identify(data);
  return { ...report, state: stateOf(PAYOUT_STATES, report.rawStatus), sent: inCurrency(data.Amount, COIN) };
});

// UUGate's "ReceiveOrder" is a payment to us, and its "PaymentOrder" is a payout.

export const created = z.object({ CheckOutUrl: link, ReceiveAddress: maybe(word) });

export const queriedPayment = z.object({ ReceiveOrder: payment }).transform((reply) => reply.ReceiveOrder);

export const queriedPayout = z.object({ PaymentOrder: payout }).transform((reply) => reply.PaymentOrder);

export const submittedPayout = z
  .object({ PaymentOrder: order })
  .transform((reply): PayoutReport => ({ ...identify(reply.PaymentOrder), state: 'pending', rawStatus: 'accepted' }));

export const balance = z
  .object({ AdvanceAccount: z.object({ Balance: amount }) })
  .transform((reply) => ({ amount: reply.AdvanceAccount.Balance, currency: COIN }));

export const notice = z
  .discriminatedUnion('OrderType', [
    z.object({ OrderType: z.literal('ReceiveOrder'), ReceiveOrder: payment }),
    z.object({ OrderType: z.literal('PaymentOrder'), PaymentOrder: payout }),
  ])
  .transform(
    (data): Notice =>
      data.OrderType === 'ReceiveOrder'
        ? { kind: 'payment', report: data.ReceiveOrder }
        : { kind: 'payout', report: data.PaymentOrder },
  );

import { z } from 'zod';
import { amount, digits, inCurrency, link, maybe, stateOf, txHash, word } from '../common/wire-fields.js';
import type { Notice, PaymentReport, PayoutReport } from '../gateway.js';

// Zero is success in both tables, so a status is always required and never defaulted.
const PAYMENT_STATES = { 0: 'paid', 1: 'waiting', 2: 'confirming', 3: 'partial', 4: 'failed', 5: 'refunded' } as const;
const PAYOUT_STATES = { 0: 'paid', 1: 'pending', 2: 'pending', 3: 'pending', 4: 'failed', 5: 'failed' } as const;

const smallNumber = z.string().regex(/^\d{1,10}$/);

export const chainList = z.array(z.object({ chainId: smallNumber, chainName: word }));

export const coinList = z.array(
  z.object({
    currencyId: smallNumber,
    chainId: maybe(smallNumber),
    symbol: word,
    decimals: z
      .string()
      .regex(/^\d{1,2}$/)
      .transform(Number),
  }),
);
export type Coin = z.output<typeof coinList>[number];

export const created = z.object({
  outPaymentNo: word,
  paymentUrl: z.union([link, z.string().regex(/^\/[!-~]{0,1500}$/)]),
  userWalletAddress: maybe(word),
});

export const payment = z.object({
  outTradeNo: word,
  outPaymentNo: maybe(word),
  paymentStatus: word,
  chainId: smallNumber,
  isLegalTender: maybe(word),
  quoteCurrencySymbol: maybe(word),
  quoteAmount: maybe(amount),
  expectedAmount: maybe(digits),
  settlementCurrencySymbol: maybe(word),
  settlementAmount: maybe(digits),
  userWalletAddress: maybe(word),
  transferHash: maybe(txHash),
});
export type Payment = z.output<typeof payment>;

export const withdrawal = z.object({
  withdrawId: word,
  withdrawStatus: word,
  outTradeNo: maybe(word),
  chainId: smallNumber,
  currencyId: smallNumber,
  withdrawAmount: digits,
  withdrawAddress: maybe(word),
  transferHash: maybe(txHash),
});

export const refund = z.object({
  refundId: word,
  refundStatus: word,
  outTradeNo: word,
  refundAmount: digits,
  refundFee: maybe(digits),
  refundAddress: maybe(word),
  transferHash: maybe(txHash),
});

// These leave the amounts out: they are in smallest units, and reading them takes a call to the currency list.

export const paymentReport = (data: Payment): PaymentReport => ({
  state: stateOf(PAYMENT_STATES, data.paymentStatus),
  rawStatus: data.paymentStatus,
  reference: data.outTradeNo,
  gatewayId: data.outPaymentNo,
  units: inCurrency(data.settlementAmount, data.settlementCurrencySymbol ?? ''),
  txHash: data.transferHash,
});

export const withdrawalReport = (data: z.output<typeof withdrawal>): PayoutReport => ({
  state: stateOf(PAYOUT_STATES, data.withdrawStatus),
  rawStatus: data.withdrawStatus,
  reference: data.outTradeNo,
  gatewayId: data.withdrawId,
  address: data.withdrawAddress,
  txHash: data.transferHash,
});

export const refundReport = (data: z.output<typeof refund>): PayoutReport => ({
  state: stateOf(PAYOUT_STATES, data.refundStatus),
  rawStatus: data.refundStatus,
  refundOf: data.outTradeNo,
  gatewayId: data.refundId,
  address: data.refundAddress,
  txHash: data.transferHash,
});

/** All three kinds of callback come to one URL, and only their fields tell them apart. */
export function noticeSchemaFor(json: unknown): z.ZodType<Notice> {
  const has = (name: string) => typeof json === 'object' && json !== null && name in json;
  if (has('refundStatus')) return refund.transform((data): Notice => ({ kind: 'payout', report: refundReport(data) }));
  if (has('withdrawStatus')) {
    return withdrawal.transform((data): Notice => ({ kind: 'payout', report: withdrawalReport(data) }));
  }
  return payment.transform((data): Notice => ({ kind: 'payment', report: paymentReport(data) }));
}

import Big from 'big.js';
import { z } from 'zod';
import { noted, paidWithoutAmount } from '../common/outcomes.js';
import { amount, inCurrency, maybe, shareOf, word } from '../common/wire-fields.js';
import type { PaymentReport, PaymentState } from '../gateway.js';
import { listed, type Settings } from './api.js';

const order = z.object({
  pay_status: word,
  request_no: maybe(word),
  payment_order_no: maybe(word),
  pay_time: z.unknown().optional(),
  completed_time: z.unknown().optional(),
  real_pay_amount: maybe(amount),
  total_amount: maybe(amount),
  merchant_order_currency: maybe(word),
  pricing_amount: maybe(amount),
  pricing_currency: maybe(word),
});
type Order = z.output<typeof order>;

/** Reads a query's `data`. A notification's fields are not published, and are taken to be the same. */
export const paymentReport = (settings: Settings) =>
  order.transform((data): PaymentReport => {
    const state = stateIn(settings, data);
    const report = {
      state,
      rawStatus: data.pay_status,
      // SparkPay compares these without case.
      reference: data.request_no?.toUpperCase(),
      gatewayId: data.payment_order_no,
      ...(settings.edition === 'pro' ? fiatAmounts(settings, data, state) : coinAmounts(settings, data)),
    };

    if (state === 'unrecognised') {
      return {
        ...report,
        ...noted(
          `The channel's settings do not say what the status "${data.pay_status}" means.`,
          '渠道设置里没有说明这个状态的含义。',
        ),
      };
    }
    if (state === 'paid' && !report.received) {
      return { ...report, state: 'review', ...paidWithoutAmount('SparkPay') };
    }
    return report;
  });

function stateIn({ paidStatus, waitingStatus }: Settings, data: Order): PaymentState {
  const status = data.pay_status;
  if (status === 'CLOSED') return 'expired';
  if (listed(paidStatus).includes(status)) return 'paid';
  if (listed(waitingStatus).includes(status)) return 'waiting';

  // Nobody can name the statuses before a first payment, so an order that shows no sign of money is taken as open.
  const isTime = (value: unknown) => /[1-9]/.test(String(value ?? ''));
  const showsMoney = aboveZero(data.real_pay_amount) || isTime(data.pay_time) || isTime(data.completed_time);
  return waitingStatus || showsMoney ? 'unrecognised' : 'waiting';
}

const aboveZero = (value: string | undefined) => (value && new Big(value).gt(0) ? value : undefined);

function coinAmounts(settings: Settings, data: Order) {
  return { received: inCurrency(aboveZero(data.real_pay_amount), data.merchant_order_currency ?? settings.currency) };
}

/** Pro is documented to give only the price. If it gives the coins due and paid as well, a shortfall shows. */
function fiatAmounts(settings: Settings, data: Order, state: PaymentState) {
  const { pricing_amount: price, real_pay_amount: paid, merchant_order_currency: coin } = data;
  if (state !== 'paid' || !price) return { received: undefined };

  const due = aboveZero(data.total_amount);
  const value = paid && due ? shareOf(price, paid, due) : price;
  return {
    received: inCurrency(aboveZero(value), data.pricing_currency ?? settings.currency),
    price: inCurrency(price, data.pricing_currency ?? settings.currency),
    settled: coin ? inCurrency(paid, coin) : undefined,
  };
}

import Big from 'big.js';
import { excerpt } from '../../platform/common/json.js';
import { both, type Fact } from '../../platform/common/wording.js';
import { isOverACent } from '../gateways/coins.js';
import type { Amount, Capabilities, Checkout, PaymentReport } from '../gateways/index.js';
import { doubts, inWords } from './facts.js';
import type { Payment } from './tables.js';

// Every gateway's numbers pass through this file before they count. It does no I/O.

/** Beyond this, a mistake of units is likelier than a generous payer, and wallet money can be withdrawn. */
export const MOST_TIMES_DUE = 10;
/** A webhook that no query can bear out may state the price in fiat, which is several times the coins. */
const MOST_TIMES_DUE_UNCONFIRMED = 2;
/** A gateway may add a tail to tell payments apart: TetherU's examples turn 10 into 10.78. */
const MOST_ADDED = { share: '0.1', units: '1' };

export const saysMoney = ({ state }: PaymentReport) => state === 'paid' || state === 'partial';

export function isNewMoney(payment: Payment, { received }: PaymentReport): boolean {
  return received !== undefined && new Big(received.amount).gt(payment.received);
}

/** Whether paying `due` would leave the shop over a cent short of what it asked for. */
export function fallsShortOfAsked(payment: Pick<Payment, 'asked' | 'exchange_rate'>, due: string): boolean {
  return isOverACent(new Big(payment.asked).minus(due), payment.exchange_rate);
}

/** Whether a create reply wants what we asked for, give or take a tail. */
export function isFairCheckout(payment: Payment, { pay, send }: Checkout): boolean {
  const most = new Big(payment.asked).times(MOST_ADDED.share).plus(MOST_ADDED.units).plus(payment.asked);
  const isNear = most.gte(pay.amount) && !fallsShortOfAsked(payment, pay.amount);
  const isSomething = [pay, send ?? pay].every(({ amount }) => new Big(amount).gt(0));
  return pay.currency === payment.currency && isNear && isSomething;
}

/** What is wrong with one report, taken by itself. */
export function doubtAbout(payment: Payment, capabilities: Capabilities, report: PaymentReport): Fact | undefined {
  const { state, received, note = '', noteZh = note } = report;
  const described = { status: excerpt(report.rawStatus), note: both(note, noteZh) };

  switch (state) {
    case 'waiting':
    case 'confirming':
      return undefined;
    case 'unrecognised':
      return doubts.unknown_status(described);
    case 'review':
      return doubts.flagged(described);
    case 'refunded':
      return doubts.refunded();
    case 'expired':
    case 'failed':
      // A gateway with no query call repeats the order's amount in every webhook.
      if (!received || !isNewMoney(payment, report) || !capabilities.queryPayment) return undefined;
      return doubts.money_after_end({ state, reported: worded(received) });
    case 'paid':
    case 'partial':
      return doubtAboutAmount(payment, capabilities, report);
  }
}

function doubtAboutAmount(payment: Payment, capabilities: Capabilities, report: PaymentReport): Fact | undefined {
  const { received, price } = report;
  if (!received) return doubts.no_amount();

  const odd =
    price && !isOrderAmount(payment, price) ? price : !isPlausible(payment, capabilities, received) && received;
  return odd ? doubts.other_amount({ due: dueOf(payment), reported: worded(odd) }) : otherCoins(payment, report);
}

function isPlausible(payment: Payment, capabilities: Capabilities, received: Amount): boolean {
  if (!capabilities.reportsAmountReceived) return isOrderAmount(payment, received);

  const most = new Big(payment.due).times(capabilities.queryPayment ? MOST_TIMES_DUE : MOST_TIMES_DUE_UNCONFIRMED);
  return received.currency === payment.currency && new Big(received.amount).gt(0) && most.gte(received.amount);
}

function isOrderAmount({ currency, due, asked }: Payment, stated: Amount): boolean {
  return stated.currency === currency && [due, asked].some((amount) => new Big(amount).eq(stated.amount));
}

/** A price in fiat proves nothing if fewer coins came than the payer was told to send. */
function otherCoins({ checkout }: Payment, { settled }: PaymentReport): Fact | undefined {
  const quoted = checkout?.send;
  if (!quoted || !settled || (settled.currency === quoted.currency && new Big(settled.amount).gte(quoted.amount))) {
    return undefined;
  }
  return doubts.other_amount({ due: worded(quoted), reported: worded(settled) });
}

/**
 * Where a signed webhook is more careful than the gateway's answer, or than what was credited, the webhook wins.
 * `notices` are oldest first.
 */
export function contradictionIn(
  payment: Payment,
  capabilities: Capabilities,
  answer: PaymentReport | undefined,
  notices: PaymentReport[],
): Fact | undefined {
  const latest = notices.at(-1);
  if (latest?.state === 'review' || latest?.state === 'refunded') return doubtAbout(payment, capabilities, latest);

  const paid = notices.filter(({ state }) => state === 'paid');
  // A total can grow, so only its latest notice counts. An order's amount cannot, so all of them do.
  for (const notice of capabilities.reportsAmountReceived ? paid.slice(-1) : paid) {
    const doubt = otherCoins(payment, notice) ?? amountContradicted(payment, capabilities, answer, notice);
    if (doubt) return doubt;
  }
  return undefined;
}

function amountContradicted(
  payment: Payment,
  capabilities: Capabilities,
  answer: PaymentReport | undefined,
  notice: PaymentReport,
): Fact | undefined {
  const notified = amountIn(notice, answer);
  if (!notified) return undefined;

  const isOdd = capabilities.reportsAmountReceived
    ? notified.currency !== payment.currency
    : !isOrderAmount(payment, notified);
  if (isOdd) return doubts.notice_differs({ due: dueOf(payment), notified: worded(notified) });
  if (!capabilities.reportsAmountReceived) return undefined;

  // A notice that the query once bore out is only old, and more may have come since.
  if (new Big(notified.amount).eq(payment.received) && !payment.confirmed_by) return undefined;

  const answered = answer && saysMoney(answer) && isNewMoney(payment, answer) ? answer.received : undefined;
  const most = answered ?? { amount: payment.received, currency: payment.currency };
  if (new Big(notified.amount).gte(most.amount)) return undefined;
  return doubts.notice_says_less({ notified: worded(notified), reported: worded(most) });
}

/** A notice that counts in smallest units is measured against the answer, which has both those and the amount. */
export function amountIn(notice: PaymentReport, answer: PaymentReport | undefined): Amount | undefined {
  const [stated, { units, received } = {} as Partial<PaymentReport>] = [notice.units, answer];
  if (notice.received || !stated || !units || !received || new Big(units.amount).eq(0)) return notice.received;

  const amount = new Big(received.amount).times(stated.amount).div(units.amount).toFixed();
  return { amount, currency: stated.currency === units.currency ? received.currency : stated.currency };
}

/** Some Epay servers make a second order when the payer opens the link again. Only one of them is credited. */
export function paidTwice(notices: PaymentReport[]): Fact | undefined {
  const ids = new Set(notices.flatMap(({ state, gatewayId }) => (state === 'paid' && gatewayId ? [gatewayId] : [])));
  return ids.size > 1 ? doubts.paid_twice({ ids: [...ids].slice(0, 5) }) : undefined;
}

const worded = ({ amount, currency }: Amount) => inWords(amount, currency);
const dueOf = ({ due, currency }: Payment) => inWords(due, currency);

import Big from 'big.js';
import { excerpt } from '../../platform/common/json.js';
import type { Trx } from '../../platform/db/database.js';
import type { Capabilities, PaymentReport } from '../gateways/index.js';
import { closePaymentCases, type Doubt, openPaymentReview } from './cases.js';
import { bookGatewayFee, creditPayment } from './credit.js';
import { isGatewayIdTaken, type LockedPayment, movePayment, recordPaymentEvent, updatePayment } from './state.js';
import type { Payment } from './tables.js';
import { claimTransfer } from './transfers.js';

// Beyond this, a mistake of units is likelier than a generous payer, and wallet money can be withdrawn.
export const MOST_TIMES_DUE = 10;

/** Acts on what a gateway says of a payment: by its query call, or by a signed webhook where it has none. */
export async function applyReport(
  trx: Trx,
  locked: LockedPayment,
  capabilities: Capabilities,
  report: PaymentReport,
  now: Date,
): Promise<void> {
  // Some gateways name their order only when they report on it.
  const { gatewayId, rawStatus, txHash } = report;
  const learnsId = !locked.payment.gateway_id && !(await isGatewayIdTaken(trx, locked.payment, gatewayId));
  await updatePayment(trx, locked, {
    gateway_id: learnsId ? gatewayId : undefined,
    gateway_status: excerpt(rawStatus),
    tx_hash: locked.payment.confirmed_by ? undefined : txHash,
  });

  // Once it is paid, or an operator has spoken, only more money is news. Reconciliation finds a change of mind.
  const isDecided = locked.payment.status === 'paid' || locked.payment.confirmed_by !== null;
  if (!isDecided || isNewMoney(locked.payment, report)) await actOn(trx, locked, capabilities, report, now);

  const { status, currency } = locked.payment;
  if (status === 'paid' && report.fee?.currency === currency) await bookGatewayFee(trx, locked, report.fee.amount);
}

async function actOn(trx: Trx, locked: LockedPayment, capabilities: Capabilities, report: PaymentReport, now: Date) {
  const doubt = doubtAbout(locked.payment, capabilities, report);
  if (doubt) return holdForReview(trx, locked, doubt, report);

  const { state, received } = report;
  if (state === 'waiting' || state === 'confirming' || state === 'expired' || state === 'failed') {
    await followStatus(trx, locked, state);
  } else if (received) {
    await credit(trx, locked, capabilities, { ...report, received }, now);
  }
}

function isNewMoney(payment: Payment, { received }: PaymentReport): boolean {
  return received !== undefined && new Big(received.amount).gt(payment.received);
}

/** A reason that an operator has seen opens no second case, so a dismissal holds. */
export async function holdForReview(trx: Trx, locked: LockedPayment, doubt: Doubt, seen?: PaymentReport) {
  if (locked.payment.review_reason === doubt.en) return;
  await updatePayment(trx, locked, { review_reason: doubt.en });
  await movePayment(trx, locked, 'review');
  await recordPaymentEvent(trx, locked.payment, 'review', doubt.en);
  await openPaymentReview(trx, locked.payment, doubt, seen);
}

async function credit(
  trx: Trx,
  locked: LockedPayment,
  capabilities: Capabilities,
  report: PaymentReport & Required<Pick<PaymentReport, 'received'>>,
  now: Date,
): Promise<void> {
  const holder =
    !capabilities.signedWebhooks && report.txHash && (await claimTransfer(trx, locked.payment, report.txHash));
  if (holder) {
    const doubt = {
      en: `Its transaction has already paid ${holder}.`,
      zh: `该链上交易已用于付款 ${holder}。`,
    };
    return holdForReview(trx, locked, doubt, report);
  }
  await creditPayment(
    trx,
    locked,
    capabilities.reportsAmountReceived ? report.received.amount : locked.payment.due,
    now,
  );
}

function doubtAbout(payment: Payment, capabilities: Capabilities, report: PaymentReport): Doubt | undefined {
  const { state, received, rawStatus } = report;
  const reported = `${received?.amount} ${received?.currency}`;
  const status = excerpt(rawStatus);

  switch (state) {
    case 'waiting':
    case 'confirming':
      return undefined;
    case 'unrecognised':
      return {
        en: `The gateway gives the status "${status}", which is not known. ${report.note ?? ''}`.trim(),
        zh: `网关返回了未知状态“${status}”。${report.note ?? ''}`,
      };
    case 'review':
      return { en: report.note ?? `Its status is "${status}".`, zh: `需要人工核实。${report.note ?? status}` };
    case 'refunded':
      return { en: 'The gateway says that it was refunded.', zh: '网关显示这笔付款已退回。' };
    case 'expired':
    case 'failed':
      // A gateway with no query call repeats the order's amount in every webhook.
      if (!isNewMoney(payment, report) || !capabilities.queryPayment) return undefined;
      return {
        en: `The gateway calls it ${state}, but also reports ${reported}.`,
        zh: `网关显示已过期或失败，同时又报告收到 ${reported}。`,
      };
    case 'paid':
    case 'partial':
      return doubtAboutAmount(payment, capabilities, report);
  }
}

function doubtAboutAmount(payment: Payment, capabilities: Capabilities, report: PaymentReport): Doubt | undefined {
  const { received } = report;
  if (!received) {
    return { en: 'The gateway does not say how much arrived.', zh: '网关没有说明实际到账金额。' };
  }

  const amount = new Big(received.amount);
  const isPlausible = capabilities.reportsAmountReceived
    ? amount.gt(0) && amount.lte(new Big(payment.due).times(MOST_TIMES_DUE))
    : amount.eq(payment.due) || amount.eq(payment.asked);
  if (isPlausible && received.currency === payment.currency) return undefined;

  const [due, reported] = [`${payment.due} ${payment.currency}`, `${received.amount} ${received.currency}`];
  return {
    en: `${due} was due, but the gateway reports ${reported}.`,
    zh: `应付 ${due}，网关报告的却是 ${reported}。`,
  };
}

async function followStatus(
  trx: Trx,
  locked: LockedPayment,
  status: 'waiting' | 'confirming' | 'expired' | 'failed',
): Promise<void> {
  const { payment } = locked;
  if (payment.status !== 'review') {
    await movePayment(trx, locked, status);
    return;
  }

  // A signed "paid" that the query still contradicts stays with the operator.
  if (payment.claimed_paid_at) return;
  await movePayment(trx, locked, status);
  await updatePayment(trx, locked, { review_reason: null });
  await closePaymentCases(trx, payment, `The gateway now calls it ${status}`);
}

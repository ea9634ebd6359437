import Big from 'big.js';
import { excerpt } from '../../platform/common/json.js';
import { type Fact, storeFact } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import type { Capabilities, PaymentReport } from '../gateways/index.js';
import { closePaymentCases, openPaymentReview } from './cases.js';
import { creditPayment } from './credit.js';
import { amountIn, contradictionIn, doubtAbout, isNewMoney, paidTwice, saysMoney } from './evidence.js';
import { doubts, facts } from './facts.js';
import { bookReportedFee } from './gateway-fee.js';
import { isGatewayIdTaken, type LockedPayment, movePayment, recordPaymentEvent, updatePayment } from './state.js';
import { claimTransfer, rivalFor } from './transfers.js';

/** All that a gateway has said of a payment. */
export interface Evidence {
  capabilities: Capabilities;
  /** The query's answer, or the decisive webhook where there is no query call. */
  answer: PaymentReport | undefined;
  /** Its signed webhooks, oldest first. */
  notices: PaymentReport[];
  /** The channels whose payers send to the same wallet and claim their transfers. Empty for other gateways. */
  sharingWallet: number[];
}

/** The one place where a gateway's word becomes credit: only when nothing that it said speaks against that. */
export async function weighEvidence(trx: Trx, locked: LockedPayment, evidence: Evidence, now: Date): Promise<void> {
  const { capabilities, answer, notices } = evidence;
  if (answer) await noteAnswer(trx, locked, answer);

  const { payment } = locked;
  const hasNews = answer !== undefined && isNewMoney(payment, answer);
  const saysRefunded = [answer, notices.at(-1)].some((report) => report?.state === 'refunded');
  if (saysRefunded && (await wasRefundedByUs(trx, payment.id))) {
    return updatePayment(trx, locked, { claimed_paid_at: null });
  }

  // An operator has weighed what was known, so only more money is news to them.
  const contradiction = (!payment.confirmed_by || hasNews) && contradictionIn(payment, capabilities, answer, notices);
  if (contradiction) return holdForReview(trx, locked, contradiction, answer);
  if (!answer) return;

  // Reconciliation finds a query that changes its mind.
  const isDecided = payment.status === 'paid' || payment.confirmed_by !== null;
  if (!isDecided || hasNews) await actOn(trx, locked, evidence, answer, now);

  await keepOpenQuestions(trx, locked, evidence, now);
  if (locked.payment.status === 'paid' && answer.fee) await bookReportedFee(trx, locked, answer.fee);
}

export async function wasRefundedByUs(db: Db, paymentId: number): Promise<boolean> {
  const refund = await db
    .selectFrom('payouts')
    .select('id')
    .where('payment_id', '=', paymentId)
    .where('submitted_at', 'is not', null)
    .where('status', '<>', 'failed')
    .executeTakeFirst();
  return refund !== undefined;
}

/** A reason that an operator has seen opens no second case, so a dismissal holds. */
export async function holdForReview(trx: Trx, locked: LockedPayment, doubt: Fact, seen?: PaymentReport) {
  if (locked.payment.review_reason === doubt.en) return;
  await updatePayment(trx, locked, { review_reason: doubt.en, review_fact: storeFact(doubt) });
  await movePayment(trx, locked, 'review');
  await recordPaymentEvent(trx, locked.payment, 'review', doubt);
  await openPaymentReview(trx, locked.payment, doubt, seen);
}

async function noteAnswer(trx: Trx, locked: LockedPayment, { gatewayId, rawStatus, txHash, payTo }: PaymentReport) {
  const { payment } = locked;
  // Some gateways name their order only when they report on it.
  const learnsId = !payment.gateway_id && !(await isGatewayIdTaken(trx, payment, gatewayId));
  // Only a payer who was shown an address can be misled by an old one.
  const moved = payTo &&
    payment.checkout?.address && { address: payTo.address, qrText: payTo.address, network: payTo.network };

  await updatePayment(trx, locked, {
    gateway_id: learnsId ? gatewayId : undefined,
    gateway_status: excerpt(rawStatus),
    tx_hash: payment.confirmed_by ? undefined : txHash,
    checkout: moved ? JSON.stringify({ ...payment.checkout, ...moved }) : undefined,
  });
}

async function actOn(trx: Trx, locked: LockedPayment, evidence: Evidence, answer: PaymentReport, now: Date) {
  const { payment } = locked;
  const doubt = doubtAbout(payment, evidence.capabilities, answer);
  if (doubt) return holdForReview(trx, locked, doubt, answer);

  const { state, received } = answer;
  if (state === 'waiting' || state === 'confirming' || state === 'expired' || state === 'failed') {
    return followStatus(trx, locked, state);
  }
  if (!received) return;

  const dispute = evidence.sharingWallet.length > 0 && (await takeTransfer(trx, locked, evidence, received.amount));
  if (dispute) return holdForReview(trx, locked, dispute, answer);
  await creditPayment(trx, locked, evidence.capabilities.reportsAmountReceived ? received.amount : payment.due, now);
}

/** Makes the transfer that the payment names its own, or says why that is in doubt. */
async function takeTransfer(trx: Trx, { payment }: LockedPayment, { sharingWallet }: Evidence, amount: string) {
  const { tx_hash: txHash, due, currency } = payment;
  if (!txHash || !new Big(amount).eq(due)) {
    return doubts.other_amount({ due: `${due} ${currency}`, reported: `${amount} ${currency}` });
  }

  const rival = await rivalFor(trx, payment, sharingWallet, { txHash, amount });
  if (rival) return doubts.transfer_disputed({ rival });

  const holder = await claimTransfer(trx, payment, txHash);
  return holder ? doubts.transfer_used({ by: holder }) : undefined;
}

/** Crediting what the query says does not settle a webhook that says more. */
async function keepOpenQuestions(trx: Trx, locked: LockedPayment, evidence: Evidence, now: Date): Promise<void> {
  const { capabilities, answer, notices } = evidence;
  const { payment } = locked;
  if (payment.confirmed_by || payment.review_reason || new Big(payment.received).eq(0)) return;

  const twice = paidTwice(notices);
  if (twice) return holdForReview(trx, locked, twice, answer);

  const notice = notices.findLast(saysMoney);
  const notified = notice && capabilities.reportsAmountReceived && amountIn(notice, answer);
  if (notified && new Big(notified.amount).gt(payment.received) && !payment.claimed_paid_at) {
    await updatePayment(trx, locked, { claimed_paid_at: now });
  }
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
  await updatePayment(trx, locked, { review_reason: null, review_fact: null });
  await closePaymentCases(trx, payment, facts.now_unpaid({ status }));
}

import Big from 'big.js';
import { sql } from 'kysely';
import type { Capabilities, PaymentReport } from '../../money/gateways/index.js';
import { describeClient, readChannel } from '../../money/payments/channel.js';
import { lookUpPayment } from '../../money/payments/check.js';
import { saysMoney } from '../../money/payments/evidence.js';
import { decisiveReport, notifiedReports } from '../../money/payments/notified.js';
import { wasRefundedByUs } from '../../money/payments/reports.js';
import { readPayment, tellPayment } from '../../money/payments/state.js';
import type { Payment } from '../../money/payments/tables.js';
import { excerpt } from '../../platform/common/json.js';
import {
  type Comparison,
  compareAmounts,
  compareCurrencies,
  compared,
  found,
  missing,
  NO_CALLBACK,
  settledByOperator,
  unchecked,
} from './comparison.js';
import { GATEWAY_IS_BUSY, type Source } from './source.js';

export const payments: Source = {
  needs: 'record',
  records: sql`
    select c.id as counterparty_id, c.name as counterparty, p.id as record_id, p.reference,
      p.ended_at is null or p.status = 'review' as is_open, p.created_at
    from payments p join channels c on c.id = p.channel_id
    where p.submitted_at is not null and p.status <> 'creating'`,

  async examine(site, part, paymentId) {
    const { db } = site;
    const channel = await readChannel(db, part.counterparty_id);
    const lookup = await lookUpPayment(site, channel, await readPayment(db, paymentId));
    if (lookup === 'busy') return GATEWAY_IS_BUSY;
    if (lookup?.kind === 'refused' || lookup?.kind === 'unknown') return { kind: 'failed', reason: lookup.reason };

    // Read again, as a webhook may have come during the look-up.
    const ours = await readPayment(db, paymentId);
    const notice = decisiveReport(await notifiedReports(db, ours));
    const report = lookup ? lookup.kind === 'ok' && { fee: notice?.fee, ...lookup.value } : notice;
    const isOurRefund = report && report.state === 'refunded' && (await wasRefundedByUs(db, paymentId));

    let comparisons = [found(ours.status)];
    if (!report) {
      comparisons = [lookup ? compareAbsence(ours) : compareSilence(ours)];
    } else if (!isOurRefund) {
      comparisons.push(...comparePayment(ours, report, describeClient(site, channel).capabilities));
    }

    return {
      kind: 'compared',
      comparisons,
      orderId: ours.order_id,
      askedNobody: !lookup,
      heal: () => tellPayment(db, paymentId, 'operatorActed'),
    };
  },
};

const hasMoney = ({ received }: Payment) => new Big(received).gt(0);

/** A gateway may forget an attempt that nobody paid, or not know of one whose link nobody opened. */
function compareAbsence(ours: Payment): Comparison {
  const isDead = ours.status === 'failed' || ours.status === 'expired';
  const isUnopened = ours.status === 'waiting' && ours.checkout?.opensOnVisit;
  return isDead || isUnopened ? found(ours.status) : missing(ours.status);
}

/** Most such attempts were abandoned, so they get a line in the report and no case. */
function compareSilence(ours: Payment): Comparison {
  const wasNeverPayable = ours.status === 'failed' && ours.checkout === null;
  return wasNeverPayable ? found(ours.status) : unchecked('outcome', ours.status, NO_CALLBACK);
}

function comparePayment(ours: Payment, theirs: PaymentReport, capabilities: Capabilities): Comparison[] {
  const review = { knownAs: { kinds: ['payment_review'], subject: ours.reference } };
  const isUnderReview = ours.review_reason !== null;
  const isNews = ours.gateway_status !== excerpt(theirs.rawStatus);
  const theirStatus = `${theirs.state} (${excerpt(theirs.rawStatus, 60)})`;

  if (!hasMoney(ours)) {
    const isUnpaid = ['waiting', 'confirming', 'expired', 'failed'].includes(theirs.state);
    const showsMoney = capabilities.queryPayment && new Big(theirs.received?.amount ?? 0).gt(0);
    const agrees = isUnpaid && !isUnderReview && !(showsMoney && ['expired', 'failed'].includes(theirs.state));
    return [
      compared('status', ours.status, theirStatus, agrees, isUnderReview && !isNews ? review : { isHealable: true }),
    ];
  }
  if (!saysMoney(theirs)) {
    if (ours.confirmed_by && !isNews) return [settledByOperator(ours.status, theirStatus)];
    return [compared('status', ours.status, theirStatus, false, isUnderReview ? review : {})];
  }

  const { received, fee } = theirs;
  const isOrderAmount = !capabilities.reportsAmountReceived && received && new Big(received.amount).eq(ours.asked);
  const isMore = received !== undefined && new Big(received.amount).gt(ours.received);
  const hasFee = ours.status === 'paid' && fee?.currency === ours.currency;

  return [
    compareAmounts(
      'amount',
      ours.received,
      isOrderAmount ? ours.due : received?.amount,
      isUnderReview ? review : { isHealable: isMore },
    ),
    compareCurrencies(ours.currency, received?.currency, isUnderReview ? review : {}),
    ...(hasFee ? [compareAmounts('fee', ours.gateway_fee, fee.amount, { isHealable: ours.gateway_fee === null })] : []),
  ];
}

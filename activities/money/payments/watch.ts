import { DAY_MS, HOUR_MS } from '../../platform/common/time.js';
import type { Trx } from '../../platform/db/database.js';
import type { Doubt } from './cases.js';
import { holdForReview } from './reports.js';
import { type LockedPayment, movePayment, updatePayment } from './state.js';
import type { Payment } from './tables.js';

const LATE_WATCH_MS = DAY_MS;

// A gateway's query may lag a little behind its webhook, or be down for a while.
const QUERY_LAG_MS = 30_000;
const OUTAGE_MS = HOUR_MS;

export function msLeftToWatch(payment: Payment, now: Date): number {
  return payment.expires_at.getTime() + LATE_WATCH_MS - now.getTime();
}

/** A webhook has news that the gateway's query has not borne out yet, and no operator has been told. */
export function awaitsQuery({ claimed_paid_at, prompted_at, review_reason }: Payment): boolean {
  return review_reason === null && (claimed_paid_at ?? prompted_at) !== null;
}

/** Lets time take effect on a payment. Its watch never ends on an open question without a case. */
export async function followClock(trx: Trx, locked: LockedPayment, now: Date): Promise<void> {
  if (locked.payment.status === 'waiting' && now >= locked.payment.expires_at) {
    await movePayment(trx, locked, 'expired');
  }

  const doubt = overdueDoubt(locked.payment, now);
  if (doubt) await holdForReview(trx, locked, doubt);

  const { payment } = locked;
  const isOver = payment.status === 'paid' || msLeftToWatch(payment, now) <= 0;
  if (isOver && !awaitsQuery(payment) && !payment.ended_at) await updatePayment(trx, locked, { ended_at: now });
}

function overdueDoubt(payment: Payment, now: Date): Doubt | undefined {
  const isOlderThan = (since: Date | null, ms: number) => since !== null && now.getTime() - since.getTime() >= ms;

  if (awaitsQuery(payment) && isOlderThan(payment.claimed_paid_at, QUERY_LAG_MS)) {
    return {
      en: "A signed webhook reports money, but the gateway's query does not confirm that.",
      zh: '带签名的通知显示已到账，但网关的查询接口未予确认。',
    };
  }
  if (awaitsQuery(payment) && isOlderThan(payment.prompted_at, OUTAGE_MS)) {
    return {
      en: 'A webhook came over an hour ago, and the gateway has answered no query since.',
      zh: '一个多小时前收到了通知，但此后网关一直无法查询。',
    };
  }
  if (payment.status === 'confirming' && msLeftToWatch(payment, now) <= 0) {
    return { en: 'Its transfer is still unconfirmed a day after it expired.', zh: '过期一天后，其转账仍未确认。' };
  }
  return undefined;
}

import { DAY_MS, HOUR_MS } from '../../platform/common/time.js';
import type { Fact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { hasExpired } from './credit.js';
import { doubts } from './facts.js';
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
  const { status, expires_at, prompted_at } = locked.payment;
  if (status === 'waiting' && now < expires_at && (await isMoot(trx, locked))) {
    await updatePayment(trx, locked, { expires_at: now });
  }
  if (status === 'waiting' && now >= locked.payment.expires_at) await movePayment(trx, locked, 'expired');

  // A webhook that told nothing new about a paid payment leaves no question open.
  if (status === 'paid' && isOlderThan(prompted_at, OUTAGE_MS, now)) {
    await updatePayment(trx, locked, { prompted_at: null });
  }

  const doubt = overdueDoubt(locked.payment, now);
  if (doubt) await holdForReview(trx, locked, doubt);

  const { payment } = locked;
  const isOver = payment.status === 'paid' || msLeftToWatch(payment, now) <= 0;
  if (isOver && !awaitsQuery(payment) && !payment.ended_at) {
    await updatePayment(trx, locked, { ended_at: now, payer_network: null });
  }
}

/** Its order was paid another way, or canceled. One that only expired can still be paid late. */
async function isMoot(trx: Trx, { order }: LockedPayment): Promise<boolean> {
  if (!order || order.status === 'pending_payment') return false;
  return order.paid_at !== null || !(await hasExpired(trx, order));
}

const isOlderThan = (since: Date | null, ms: number, now: Date) =>
  since !== null && now.getTime() - since.getTime() >= ms;

function overdueDoubt(payment: Payment, now: Date): Fact | undefined {
  if (awaitsQuery(payment)) {
    if (isOlderThan(payment.claimed_paid_at, QUERY_LAG_MS, now)) return doubts.unconfirmed_notice();
    if (isOlderThan(payment.prompted_at, OUTAGE_MS, now)) return doubts.no_answer();
  }
  return payment.status === 'confirming' && msLeftToWatch(payment, now) <= 0 ? doubts.still_confirming() : undefined;
}

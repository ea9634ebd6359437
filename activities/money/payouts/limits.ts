import Big from 'big.js';
import { sql } from 'kysely';
import { Refusal } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import type { PayoutSettings } from './settings.js';
import type { PayoutTerms } from './tables.js';

const MAX_WAITING_PER_BUYER = 10;

export const overLimit = (code: string, message: Wording) => new Refusal(422, code, message);

export function largestPayout({ max_amount }: PayoutTerms, { max_per_payout }: PayoutSettings): Money {
  return max_amount !== null && new Big(max_amount).lt(max_per_payout) ? max_amount : max_per_payout;
}

/** Requests take turns until they commit, so that two cannot each fit under a limit that together they break. */
export async function lockPayoutRequests(trx: Trx): Promise<void> {
  await lockName(trx, 'payout-requests');
}

/** A payout counts while it waits for approval and for 24 hours after, unless its money is released. */
async function usedToday(db: Db, buyerId: number | null, now: Date) {
  return db
    .selectFrom('payouts')
    .select([
      sql<Money>`coalesce(sum(amount), 0)`.as('bySite'),
      sql<Money>`coalesce(sum(amount) filter (where buyer_id = ${buyerId}), 0)`.as('byBuyer'),
      sql<number>`count(*) filter (where buyer_id = ${buyerId} and approved_at is null)`.as('waiting'),
    ])
    .where((eb) =>
      eb.or([
        eb('status', '=', 'awaiting_approval'),
        eb('approved_at', '>', new Date(now.getTime() - DAY_MS)).and('status', '<>', 'failed'),
      ]),
    )
    .executeTakeFirstOrThrow();
}

export async function requireWithinDailyLimit(
  db: Db,
  settings: PayoutSettings,
  { amount, buyerId }: { amount: Money; buyerId: number | null },
  now: Date,
): Promise<void> {
  const { bySite, byBuyer, waiting } = await usedToday(db, buyerId, now);
  const leftForBuyer = new Big(settings.max_per_buyer_per_day).minus(byBuyer);

  if (buyerId !== null && leftForBuyer.lt(amount)) {
    const left = toMoney(leftForBuyer.gt(0) ? leftForBuyer : '0');
    throw overLimit(
      'daily_limit',
      both(`this wallet may pay out only ${left} more within 24 hours`, `该钱包 24 小时内最多还可出款 ${left}`),
    );
  }
  if (new Big(bySite).plus(amount).gt(settings.max_per_day)) {
    throw overLimit(
      'site_daily_limit',
      both("this would pass the shop's limit on payouts for 24 hours", '将超过全站 24 小时出款上限'),
    );
  }
  if (waiting >= MAX_WAITING_PER_BUYER) {
    throw overLimit(
      'too_many_waiting',
      both(`${waiting} payouts from this wallet already wait for approval`, `该钱包已有 ${waiting} 笔出款等待审批`),
    );
  }
}

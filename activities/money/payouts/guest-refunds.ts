import Big from 'big.js';
import { sql } from 'kysely';
import { conflict } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { listRefundsElsewhere, readGuestDebt } from '../../trade/checkout/guest-credit.js';
import { type PayoutPlan, type PayoutRequest, planPayout, requestKeyOf, requestPayout } from './request.js';
import { listOpenChannels } from './terms.js';

type GuestRequest = Omit<PayoutRequest, keyof PayoutPlan | 'note'> & { channel_id: number };

const refundsOf = (db: Db, buyerId: number) => db.selectFrom('payouts').selectAll().where('buyer_id', '=', buyerId);

/** What the shop owes an order's guest, and what has become of the rest. A member's order has none of it. */
export async function readGuestRefund(site: Site, orderId: number) {
  const { buyer_id, is_guest, owed } = await readGuestDebt(site.db, orderId);
  return {
    buyer_id,
    owed,
    payouts: is_guest ? await refundsOf(site.db, buyer_id).orderBy('id', 'desc').limit(20).execute() : [],
    refunded_elsewhere: await listRefundsElsewhere(site.db, orderId),
    channels: new Big(owed).gt(0) ? await listOpenChannels(site) : [],
  };
}

/** All that is owed, or the most that one payout may be. */
async function planFor(site: Site, orderId: number, channel_id: number): Promise<PayoutPlan> {
  const { buyer_id, owed } = await readGuestDebt(site.db, orderId);
  if (new Big(owed).eq(0)) {
    throw conflict('nothing_owed', both('nothing is owed on this order now', '该订单目前没有待退款项'));
  }

  const largest = (await listOpenChannels(site)).find(({ id }) => id === channel_id)?.max_amount ?? owed;
  const amount = new Big(owed).gt(largest) ? toMoney(largest) : owed;
  const payment_id = await findCoveringPayment(site.db, buyer_id, channel_id, amount);
  return { is_guest_refund: true, channel_id, buyer_id, payment_id, amount };
}

/** Money that goes back the way it came goes at the rate at which it came. */
async function findCoveringPayment(db: Db, buyer_id: number, channel_id: number, amount: Money) {
  const refunded = sql`(select coalesce(sum(amount), 0) from payouts where payment_id = payments.id and status = 'paid')`;
  const payment = await db
    .selectFrom('payments')
    .select('id')
    .where((row) => row.and({ buyer_id, channel_id }))
    .where(sql`credited - ${refunded}`, '>=', amount)
    .orderBy('id', 'desc')
    .executeTakeFirst();
  return payment?.id;
}

export async function quoteGuestRefund(site: Site, orderId: number, channelId: number) {
  return (await planPayout(site, await planFor(site, orderId, channelId))).quote;
}

export async function requestGuestRefund(site: Site, orderId: number, request: GuestRequest) {
  // A repeat finds the wallet empty, so it takes the plan of its first try.
  const { buyer_id } = await readGuestDebt(site.db, orderId);
  const first = await refundsOf(site.db, buyer_id)
    .where('request_key', '=', requestKeyOf({ buyer_id, ...request }))
    .executeTakeFirst();

  const plan = first
    ? { buyer_id, amount: first.amount, payment_id: first.payment_id ?? undefined }
    : await planFor(site, orderId, request.channel_id);
  return requestPayout(site, { ...request, ...plan });
}

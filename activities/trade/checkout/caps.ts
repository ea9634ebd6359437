import { sql } from 'kysely';
import { conflict, type Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import type { CheckoutSettings } from './settings.js';

export interface Holder {
  /** None for a guest, who is a new buyer each time. */
  memberId: number | undefined;
  network: string;
}

export interface Allowance {
  /** How many more units of limited stock may be held. */
  units: number;
  /** Why one more order, holding so many units, would pass a cap. */
  whyNot(units: number): Refusal | undefined;
}

/** Refuses a hold that would pass a cap. A visitor's checkouts take turns from here until they commit. */
export async function requireWithinHoldCaps(trx: Trx, settings: CheckoutSettings, holder: Holder, units: number) {
  if (holder.memberId !== undefined) await lockName(trx, `checkout:buyer:${holder.memberId}`);
  await lockName(trx, `checkout:network:${holder.network}`);

  const refusal = (await holdAllowance(trx, settings, holder)).whyNot(units);
  if (refusal) throw refusal;
}

/** What the caps leave a visitor, beside the unpaid orders that they have. */
export async function holdAllowance(
  db: Db,
  settings: CheckoutSettings,
  { memberId, network }: Holder,
): Promise<Allowance> {
  const unpaid = db
    .selectFrom('checkouts')
    .innerJoin('orders', 'orders.id', 'checkouts.order_id')
    .select([sql<number>`count(*)`.as('orders'), sql<number>`coalesce(sum(held_units), 0)`.as('units')])
    .where('orders.status', '=', sql.lit('pending_payment'));

  const caps = [
    {
      ...(await unpaid.where('network', '=', network).executeTakeFirstOrThrow()),
      maxOrders: settings.max_unpaid_orders_per_address,
      maxUnits: settings.max_held_units_per_address,
    },
  ];
  if (memberId !== undefined) {
    caps.unshift({
      ...(await unpaid.where('buyer_id', '=', memberId).executeTakeFirstOrThrow()),
      maxOrders: settings.max_unpaid_orders_per_buyer,
      maxUnits: settings.max_held_units_per_buyer,
    });
  }

  function whyNot(wanted: number): Refusal | undefined {
    for (const { orders, units, maxOrders, maxUnits } of caps) {
      if (orders >= maxOrders) {
        return conflict(
          'too_many_unpaid_orders',
          both(
            `at most ${maxOrders} orders may be unpaid; pay or cancel one first`,
            `最多只能有 ${maxOrders} 个未付款订单，请先付款或取消`,
          ),
        );
      }
      if (wanted > 0 && units + wanted > maxUnits) {
        return conflict(
          'too_many_units_held',
          both(
            `unpaid orders may hold at most ${maxUnits} units; buy fewer, or top up a wallet and pay from it`,
            `未付款订单最多占用 ${maxUnits} 件库存，请减少数量，或充值后用余额支付`,
          ),
        );
      }
    }
    return undefined;
  }

  return { units: Math.max(0, Math.min(...caps.map(({ units, maxUnits }) => maxUnits - units))), whyNot };
}

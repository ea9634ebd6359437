import { sql } from 'kysely';
import { conflict } from '../../platform/common/errors.js';
import type { Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import type { CheckoutSettings } from './settings.js';

export interface Hold {
  /** None for a guest, who is a new buyer each time. */
  memberId: number | undefined;
  network: string;
  units: number;
}

/** Refuses a hold that would pass a cap. A visitor's checkouts take turns from here until they commit. */
export async function requireWithinHoldCaps(trx: Trx, settings: CheckoutSettings, hold: Hold): Promise<void> {
  const unpaid = trx
    .selectFrom('checkouts')
    .innerJoin('orders', 'orders.id', 'checkouts.order_id')
    .select([sql<number>`count(*)`.as('orders'), sql<number>`coalesce(sum(held_units), 0)`.as('units')])
    .where('orders.status', '=', sql.lit('pending_payment'));

  async function requireWithinCaps(holder: string, held: typeof unpaid, maxOrders: number, maxUnits: number) {
    await lockName(trx, `checkout:${holder}`);
    const { orders, units } = await held.executeTakeFirstOrThrow();

    if (orders >= maxOrders) {
      throw conflict('too_many_unpaid_orders', `at most ${maxOrders} orders may be unpaid; pay or cancel one first`);
    }
    if (hold.units > 0 && units + hold.units > maxUnits) {
      throw conflict(
        'too_many_units_held',
        `unpaid orders may hold at most ${maxUnits} units; buy fewer, or top up a wallet and pay from it`,
      );
    }
  }

  if (hold.memberId !== undefined) {
    await requireWithinCaps(
      `buyer:${hold.memberId}`,
      unpaid.where('buyer_id', '=', hold.memberId),
      settings.max_unpaid_orders_per_buyer,
      settings.max_held_units_per_buyer,
    );
  }
  await requireWithinCaps(
    `network:${hold.network}`,
    unpaid.where('network', '=', hold.network),
    settings.max_unpaid_orders_per_address,
    settings.max_held_units_per_address,
  );
}

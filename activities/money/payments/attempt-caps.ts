import { type RawBuilder, sql } from 'kysely';
import { conflict } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { checkoutSettings } from '../../trade/checkout/settings.js';

const MAX_ATTEMPTS_PER_ORDER = 10;
const MAX_OPEN_TOP_UPS = 10;
/** The owner who lets a visitor hold more unpaid orders lets them abandon more attempts too. */
const ABANDONED_PER_UNPAID_ORDER = 5;

interface Attempt {
  buyerId: number;
  orderId: number | null;
  network: string;
}

/** Each attempt is an order at a gateway that is then polled for a day, so one visitor gets only their share. */
export async function requireWithinAttemptCaps(site: Site, trx: Trx, { buyerId, orderId, network }: Attempt) {
  async function requireFewer(limit: number, condition: RawBuilder<unknown>, en: string, zh: string) {
    const { rows } = await sql<{ count: number }>`select count(*) from payments p where ${condition}`.execute(trx);
    if ((rows[0]?.count ?? 0) >= limit) throw conflict('too_many_payments', both(en, zh));
  }

  await lockName(trx, `payments:buyer:${buyerId}`);
  await lockName(trx, `payments:network:${network}`);

  if (orderId === null) {
    await requireFewer(
      MAX_OPEN_TOP_UPS,
      sql`buyer_id = ${buyerId} and order_id is null and ended_at is null and expires_at > ${site.now()}`,
      `at most ${MAX_OPEN_TOP_UPS} top-ups may be open; pay one or let it expire`,
      `最多只能有 ${MAX_OPEN_TOP_UPS} 笔未完成的充值，请先支付或等它过期`,
    );
  } else {
    await requireFewer(
      MAX_ATTEMPTS_PER_ORDER,
      sql`order_id = ${orderId}`,
      `an order may have at most ${MAX_ATTEMPTS_PER_ORDER} payment attempts`,
      `一个订单最多只能发起 ${MAX_ATTEMPTS_PER_ORDER} 次支付`,
    );
  }

  // Canceling lifts nothing. Paying does, and an attempt that the gateway failed to open is not the buyer's fault.
  const isAbandoned = sql`ended_at is null and received = 0 and (status <> 'failed' or checkout is not null)
    and not exists (select from orders where id = p.order_id and paid_at is not null)`;
  const settings = await readSettings(site, checkoutSettings, trx);
  const holders = [
    [sql`buyer_id = ${buyerId}`, settings.max_unpaid_orders_per_buyer],
    [sql`payer_network = ${network}`, settings.max_unpaid_orders_per_address],
  ] as const;

  for (const [isTheirs, orders] of holders) {
    await requireFewer(
      Math.max(orders * ABANDONED_PER_UNPAID_ORDER, MAX_ATTEMPTS_PER_ORDER),
      sql`${isTheirs} and ${isAbandoned}`,
      'too many payments were started and left unpaid; finish one that is open, or try again tomorrow',
      '发起后未支付的次数过多，请先完成已发起的支付，或明天再试',
    );
  }
}

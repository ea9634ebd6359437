import { sql } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Site } from '../../platform/site.js';
import { lastDays } from './last-days.js';

const MOST_SHOWN = 10;

/** The products that took the most money, after refunds. A line that was refunded in full counts for nothing. */
export async function readBestSellers(site: Site, dayCount: number) {
  const { include } = await lastDays(site, dayCount);

  const items = await site.db
    .selectFrom('orders as o')
    .innerJoin('order_lines as l', 'l.order_id', 'o.id')
    .innerJoin('products as p', 'p.id', 'l.product_id')
    .select(['p.id as product_id', 'p.title', sql<number>`sum(l.quantity)`.as('quantity')])
    .select(sql<Money>`sum(l.amount - l.refunded_amount)`.as('sales'))
    .where(include('o.created_at'))
    .where(sql<boolean>`l.status in ('fulfilling', 'delivered') and (l.refunded_amount < l.amount or l.amount = 0)`)
    .groupBy('p.id')
    .orderBy('sales', 'desc')
    .orderBy('p.id')
    .limit(MOST_SHOWN)
    .execute();
  return { items };
}

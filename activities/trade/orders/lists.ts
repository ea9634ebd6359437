import { sql } from 'kysely';
import { z } from 'zod';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, type PageQuery, pageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { trimCard } from '../cards/card-text.js';
import { ORDER_STATUSES } from './tables.js';

/** Room for the longest card. */
export const MAX_SEARCH_LENGTH = 20_000;

export const orderFilter = pageQuery.extend({
  q: z
    .string()
    .trim()
    .max(MAX_SEARCH_LENGTH)
    .optional()
    .describe("Any reference: ours, a peer's, a supplier's, a payment's, an email or a card"),
  status: z.enum(ORDER_STATUSES).optional(),
  source: z.enum(['peer', 'shop']).optional(),
  buyer_id: idParameter.optional(),
  product_id: idParameter.optional(),
  sku_id: idParameter.optional(),
  coupon_id: idParameter.optional(),
  from: timeParameter.optional(),
  to: timeParameter.optional(),
});

export function ordersWithBuyers(db: Db) {
  return db
    .selectFrom('orders as o')
    .innerJoin('buyers as b', 'b.id', 'o.buyer_id')
    .selectAll('o')
    .select(['b.email as buyer_email', 'b.kind as buyer_kind'])
    .select((eb) =>
      eb
        .selectFrom('order_lines')
        .select('title')
        .whereRef('order_id', '=', 'o.id')
        .orderBy('id')
        .limit(1)
        .$asScalar()
        .$notNull()
        .as('title'),
    );
}

export function listOrders(site: Site, filter: z.output<typeof orderFilter>) {
  let query = ordersWithBuyers(site.db);
  if (filter.q) query = query.where(sql<boolean>`o.id = any(array(${ordersKnownAs(site, filter.q)}))`);
  if (filter.status) query = query.where('o.status', '=', filter.status);
  if (filter.source) query = query.where('o.source', '=', filter.source);
  if (filter.buyer_id) query = query.where('o.buyer_id', '=', filter.buyer_id);
  if (filter.product_id || filter.sku_id) query = query.where('o.id', 'in', ordersOfGoods(site.db, filter));
  if (filter.coupon_id) {
    const uses = site.db.selectFrom('coupon_uses').select('order_id').where('coupon_id', '=', filter.coupon_id);
    query = query.where('o.id', 'in', uses);
  }
  if (filter.from) query = query.where('o.created_at', '>=', filter.from);
  if (filter.to) query = query.where('o.created_at', '<', filter.to);
  return fetchPage(query, 'o.id', filter);
}

function ordersOfGoods(db: Db, { product_id, sku_id }: { product_id?: number; sku_id?: number }) {
  return db
    .selectFrom('order_lines')
    .select('order_id')
    .where((line) => line.and({ product_id, sku_id }));
}

/** Every branch is an exact match on an index. */
function ordersKnownAs({ vault }: Site, reference: string) {
  const ours = reference.toUpperCase();
  const id = /^\d{1,15}$/.test(reference) ? Number(reference) : 0;
  const card = vault.fingerprint(trimCard(reference));

  return sql`
    select id from orders
    where id = ${id} or order_no = ${ours} or downstream_order_no = ${reference} or trace_id = ${reference}
    union select order_id from order_lines where line_no = ${ours}
    union select order_id from procurements where trace_id = ${reference}
    union select order_id from purchases u join procurements p on p.id = u.procurement_id
      where number = ${ours} or supplier_order_no = ${reference} or supplier_order_id = ${id}
    union select order_id from payments
      where reference = ${ours} or gateway_id = ${reference} or tx_hash = lower(${reference})
    union select o.id from buyers b join orders o on o.buyer_id = b.id where lower(b.email) = lower(${reference})
    union select order_id from cards c join order_lines l on l.id = c.line_id
      where fingerprint = ${card} and not is_duplicate and not is_void
    union select order_id from cards c join order_lines l on l.id = c.line_id
      where fingerprint = ${card} and (is_duplicate or is_void)`;
}

/** The paid lines that wait for someone to deliver them. */
export function listManualQueue(db: Db, page: PageQuery) {
  const waiting = db
    .selectFrom('order_lines as l')
    .innerJoin('orders as o', 'o.id', 'l.order_id')
    .selectAll('l')
    .select(['o.order_no', 'o.paid_at'])
    .where('l.supply', '=', 'manual')
    .where('l.status', '=', sql.lit('fulfilling'));
  return fetchPage(waiting, 'l.id', page);
}

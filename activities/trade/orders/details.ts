import { sql } from 'kysely';
import { notFound, orNotFound } from '../../platform/common/errors.js';
import type { Db } from '../../platform/db/database.js';
import { workflowLink } from '../../platform/outbox/links.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Site } from '../../platform/site.js';
import { couponCodeOf } from '../discounts/apply-coupon.js';
import { ordersWithBuyers } from './lists.js';
import { readOrder } from './read.js';
import { timelineOf } from './timeline.js';
import { variantCodeOf } from './wording.js';

/** An order as an operator sees it, with everything that happened to it and none of its secrets. */
export async function readOrderDetails(site: Site, orderId: number) {
  const { db } = site;
  const order = await ordersWithBuyers(db).where('o.id', '=', orderId).executeTakeFirstOrThrow(orNotFound('The order'));

  const lines = await db
    .selectFrom('order_lines as l')
    .leftJoin('procurements as p', 'p.line_id', 'l.id')
    .innerJoin('skus', 'skus.id', 'l.sku_id')
    .selectAll('l')
    .select('skus.sku_code')
    .select(['p.id as procurement_id', 'p.status as procurement_status'])
    .select(sql<boolean>`l.supply = 'cards' and l.sealed_payload is null`.as('has_stock_cards'))
    .where('l.order_id', '=', orderId)
    .orderBy('l.id')
    .execute();
  const callback = await db.selectFrom('callbacks').selectAll().where('order_id', '=', orderId).executeTakeFirst();

  const workflows = (await workflowsOf(db, orderId)).map(({ type, key }) => workflowLink(site, type, key));

  return {
    ...order,
    lines: lines.map((line) => ({ ...line, variant_code: variantCodeOf(line.sku_code) })),
    callback: callback
      ? { ...callback, last_error_zh: callback.last_error && wordFailure(callback.last_error).zh }
      : null,
    coupon_code: await couponCodeOf(db, orderId),
    workflows,
    timeline: await timelineOf(db, orderId),
  };
}

async function workflowsOf(db: Db, orderId: number) {
  const { rows } = await sql<{ type: string; key: string }>`
    select 'checkout' as type, order_no as key from orders where id = ${orderId} and expires_at is not null
    union all select 'payment', reference from payments where order_id = ${orderId}
    union all select 'procurement', line_no from procurements where order_id = ${orderId}
    union all select 'cancellation', line_no from procurements p where order_id = ${orderId}
      and exists (select from order_events where order_id = p.order_id and line_id = p.line_id and outcome = 'asking_supplier')
    union all select sender, coalesce(sender_key, order_no) from callbacks join orders on id = order_id
      where order_id = ${orderId} and sender <> 'procurement'
      -- One that a receipt replaced never had a workflow.
      and (revision > 1 or attempts > 0 or awaits_receipt is not true)`.execute(db);
  return rows;
}

/** What the buyer filled in, and what they were given. */
export async function readLineContent(site: Site, lineId: number) {
  const found = await site.db.selectFrom('order_lines').select('order_id').where('id', '=', lineId).executeTakeFirst();
  const line = found && (await readOrder(site, found.order_id))?.lines.find(({ id }) => id === lineId);
  if (!line) throw notFound('The order line');
  return {
    form_data: line.form_data,
    payload: line.delivery?.payload ?? null,
    delivery_data: line.delivery?.data ?? null,
  };
}

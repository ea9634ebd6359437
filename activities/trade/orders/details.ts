import { sql } from 'kysely';
import { notFound, orNotFound } from '../../platform/common/errors.js';
import type { Money } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import { workflowLink } from '../../platform/outbox/links.js';
import type { Site } from '../../platform/site.js';
import { ordersWithBuyers } from './lists.js';
import { readOrder } from './read.js';

const MAX_TIMELINE = 1000;

export interface Moment {
  at: Date;
  kind: string;
  outcome: string;
  detail: string;
  amount: Money | null;
  line_id: number | null;
}

/** An order as an operator sees it, with everything that happened to it and none of its secrets. */
export async function readOrderDetails(site: Site, orderId: number) {
  const { db } = site;
  const order = await ordersWithBuyers(db).where('o.id', '=', orderId).executeTakeFirstOrThrow(orNotFound('The order'));

  const lines = await db
    .selectFrom('order_lines as l')
    .leftJoin('procurements as p', 'p.line_id', 'l.id')
    .selectAll('l')
    .select(['p.id as procurement_id', 'p.status as procurement_status'])
    .where('l.order_id', '=', orderId)
    .orderBy('l.id')
    .execute();
  const callback = await db.selectFrom('callbacks').selectAll().where('order_id', '=', orderId).executeTakeFirst();

  const workflows = (await workflowsOf(db, orderId)).map(({ type, key }) => workflowLink(site, type, key));

  return { ...order, lines, callback: callback ?? null, workflows, timeline: await timelineOf(db, orderId) };
}

async function workflowsOf(db: Db, orderId: number) {
  const { rows } = await sql<{ type: string; key: string }>`
    select 'checkout' as type, order_no as key from orders where id = ${orderId} and expires_at is not null
    union all select 'payment', reference from payments where order_id = ${orderId}
    union all select 'procurement', line_no from procurements where order_id = ${orderId}
    union all select 'cancellation', line_no from procurements p where order_id = ${orderId}
      and exists (select from order_events where order_id = p.order_id and line_id = p.line_id and outcome = 'asking_supplier')
    union all select 'callback', order_no from callbacks join orders on id = order_id where order_id = ${orderId}
      -- One that a receipt replaced never had a workflow.
      and (revision > 1 or attempts > 0 or awaits_receipt is not true)`.execute(db);
  return rows;
}

async function timelineOf(db: Db, orderId: number): Promise<Moment[]> {
  // What one transaction wrote has one time, so `step` puts it in the order in which it is told.
  const { rows } = await sql<Moment>`
    select at, kind, outcome, detail, amount, line_id from (
      select created_at as at, 1 as step, id, 'order' as kind, 'placed' as outcome, source as detail, amount, null::bigint as line_id
      from orders where id = ${orderId}
      union all
      select t.created_at, 2, t.id, 'ledger', reason, source.account || ' → ' || target.account, target.amount, null
      from ledger_transfers t
      join ledger_entries source on source.transfer_id = t.id and source.amount < 0
      join ledger_entries target on target.transfer_id = t.id and target.amount > 0
      where order_id = ${orderId}
      union all
      select created_at, 3, id, kind, outcome, detail, null, line_id from order_events where order_id = ${orderId}
      union all
      select delivered_at, 4, id, 'delivery', 'delivered', supply, null, id
      from order_lines where order_id = ${orderId} and delivered_at is not null
      union all
      select created_at, 3, id, 'webhook', 'received', reference || ': ' || (report ->> 'rawStatus'), null, null
      from webhooks where payment_id in (select id from payments where order_id = ${orderId})
      union all
      select created_at, 5, id, 'refund', 'refunded', made_by || ': ' || reason, amount, line_id from refunds where order_id = ${orderId}
      union all
      select opened_at, 6, id, 'case', 'opened', kind, null, null from cases where order_id = ${orderId}
      union all
      select closed_at, 7, id, 'case', 'closed', kind, null, null from cases where order_id = ${orderId} and closed_at is not null
    ) moments order by at desc, step desc, id desc limit ${MAX_TIMELINE}`.execute(db);
  return rows.reverse();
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

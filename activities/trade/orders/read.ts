import { sql } from 'kysely';
import { type Money, sumOf } from '../../platform/common/money.js';
import { batched } from '../../platform/db/batched.js';
import type { Db } from '../../platform/db/database.js';
import type { FormValues } from '../../platform/forms/index.js';
import type { Site } from '../../platform/site.js';
import type { Delivery } from './delivery.js';
import type { Line, Order } from './tables.js';

export interface ReadLine extends Omit<Line, `sealed_${string}` | 'cost'> {
  form_data: FormValues | null;
  /** Only once the line is delivered. */
  delivery: Delivery | null;
}

export interface ReadOrder extends Omit<Order, 'request_key' | 'awaits_receipt'> {
  refunded_amount: Money;
  lines: ReadLine[];
}

// One statement, so the status and the deliveries agree. It is written out because every sale reads it.
// The subselect hides how many ids there are, or PostgreSQL would plan it afresh each time.
async function readRows(db: Db, orderIds: number[]): Promise<Row[]> {
  const { rows } = await sql<Row>`
    select found.* from unnest((select ${orderIds}::bigint[])) wanted (id), lateral (
      select l.*, o.order_no, o.buyer_id, o.source, o.status as order_status, o.amount as order_amount, o.currency,
        o.downstream_order_no, o.trace_id, o.callback_url, o.notify_email, o.expires_at, o.paid_at, o.created_at,
        array(
          select sealed_secret from cards where line_id = l.id and l.status = 'delivered'
            and (l.replaced_at is null or not exists (select from replaced_cards where card_id = cards.id))
          order by id
        ) as sealed_cards
      from orders o join order_lines l on l.order_id = o.id
      where o.id = wanted.id order by l.id
    ) found`.execute(db);
  return rows;
}

const readRowsTogether = batched(readRows);

interface Row extends Line, Omit<Order, 'id' | 'status' | 'amount' | 'request_key' | 'awaits_receipt'> {
  order_status: Order['status'];
  order_amount: Money;
  sealed_cards: Buffer[];
}

/** An order with its secrets opened. The caller decides who may see it. */
export async function readOrder(site: Site, orderId: number, db: Db = site.db): Promise<ReadOrder | undefined> {
  return orderOf(site, await readRows(db, [orderId]));
}

/** As `readOrder`, for one of this buyer's orders. Their simultaneous reads share a query. */
export async function readOrderOf(site: Site, buyerId: number, orderId: number): Promise<ReadOrder | undefined> {
  const rows = await readRowsTogether(site.db, String(buyerId), orderId);
  return orderOf(
    site,
    rows.filter((row) => row.order_id === orderId && row.buyer_id === buyerId),
  );
}

function orderOf(site: Site, rows: Row[]): ReadOrder | undefined {
  const [first] = rows;
  if (!first) return undefined;

  return {
    id: first.order_id,
    order_no: first.order_no,
    buyer_id: first.buyer_id,
    source: first.source,
    status: first.order_status,
    amount: first.order_amount,
    refunded_amount: sumOf(rows.map((row) => row.refunded_amount)),
    currency: first.currency,
    downstream_order_no: first.downstream_order_no,
    trace_id: first.trace_id,
    callback_url: first.callback_url,
    notify_email: first.notify_email,
    expires_at: first.expires_at,
    paid_at: first.paid_at,
    created_at: first.created_at,
    lines: rows.map((row) => lineOf(site, row)),
  };
}

function lineOf(site: Site, row: Row): ReadLine {
  return {
    id: row.id,
    order_id: row.order_id,
    line_no: row.line_no,
    product_id: row.product_id,
    sku_id: row.sku_id,
    title: row.title,
    spec_values: row.spec_values,
    fulfillment_type: row.fulfillment_type,
    supply: row.supply,
    quantity: row.quantity,
    unit_price: row.unit_price,
    promotion_discount: row.promotion_discount,
    coupon_discount: row.coupon_discount,
    amount: row.amount,
    refunded_amount: row.refunded_amount,
    status: row.status,
    delivered_at: row.delivered_at,
    replaced_at: row.replaced_at,
    mail_due_at: row.mail_due_at,
    mailed_at: row.mailed_at,
    form_data: row.sealed_form_data && site.vault.openJson<FormValues>(row.sealed_form_data),
    delivery: row.status === 'delivered' ? openDelivery(site, row) : null,
  };
}

function openDelivery({ vault }: Site, row: Row): Delivery {
  const parts = row.sealed_payload ? [row.sealed_payload] : row.sealed_cards;
  // A reusable text is stored once, and delivered for each unit. A replacement is stored whole.
  const copies = row.supply === 'text' && !row.replaced_at ? row.quantity : 1;

  return {
    payload: Array(copies)
      .fill(parts.map((part) => vault.open(part)).join('\n'))
      .join('\n'),
    data: row.sealed_delivery_data && vault.openJson<Delivery['data']>(row.sealed_delivery_data),
  };
}

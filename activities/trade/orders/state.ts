import { sql } from 'kysely';
import { orNotFound } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { asWording, type Fact, storeFact } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import type { Line, Order } from './tables.js';

/** Every change to an order, its lines or their purchases is made under this lock. */
export function lockOrder(trx: Trx, orderId: number): Promise<Order> {
  return trx
    .selectFrom('orders')
    .selectAll()
    .where('id', '=', orderId)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow(orNotFound('The order'));
}

/** A line, by id or by number. */
export type LineReference = number | string;

export interface LockedLine {
  order: Order;
  line: Line;
}

export async function lockLine(trx: Trx, reference: LineReference): Promise<LockedLine> {
  const lines = trx.selectFrom('order_lines').where(typeof reference === 'number' ? 'id' : 'line_no', '=', reference);

  const order = await trx
    .selectFrom('orders')
    .selectAll()
    .where('id', '=', lines.select('order_id'))
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow(orNotFound('The order line'));

  // A second statement, so that it sees what the lock's last holder wrote.
  return { order, line: await lines.selectAll().executeTakeFirstOrThrow() };
}

/** Call it after changing an order's lines: it derives the order's status and queues the callback or mail. */
export async function refreshOrder(trx: Trx, orderId: number): Promise<void> {
  await sql`select refresh_order(${orderId})`.execute(trx);
}

export interface OrderEvent {
  kind:
    | 'purchase'
    | 'poll'
    | 'callback_in'
    | 'callback_out'
    | 'cancellation'
    | 'delivery'
    | 'operator'
    | 'checkout'
    | 'payment';
  outcome: string;
  /** With no secret. Plain text is for a name, a number or a person's own words. */
  detail?: Fact | string;
}

/** Adds to the order's timeline. `about` is a line, or just `{ order_id }`. */
export async function recordEvent(db: Db, about: { order_id: number; id?: number }, event: OrderEvent): Promise<void> {
  await db
    .insertInto('order_events')
    .values({
      order_id: about.order_id,
      line_id: about.id ?? null,
      ...event,
      detail: excerpt(asWording(event.detail ?? '').en, 1000),
      fact: storeFact(event.detail),
    })
    .execute();
}

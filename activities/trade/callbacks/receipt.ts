import { sql } from 'kysely';
import { z } from 'zod';
import { storeFact } from '../../platform/common/wording.js';
import { MAX_RECEIPTS } from '../../platform/protocol/reply.js';
import type { Site } from '../../platform/site.js';
import { orderNotFound } from '../peers/order-view.js';
import { facts } from './facts.js';

/** Other orders that the same receipt confirms. Numbers arrive as text. Ignoring a bad list only costs their callbacks. */
export const receiptBody = z
  .object({
    also: z
      .array(
        z
          .string()
          .regex(/^\d{1,15}$/)
          .transform(Number),
      )
      .max(MAX_RECEIPTS),
  })
  .catch({ also: [] });

/**
 * The buyer confirms the goods that came in the reply, which spares both sides the callback that would repeat them.
 * It settles only that first state: a refund since then is still called back.
 */
export async function takeReceipt({ db }: Site, buyerId: number, orderId: number, also: number[]): Promise<void> {
  const fact = facts.receipt_came();
  const { rows } = await sql`
    with own as (
      select id, order_no, awaits_receipt from orders
      where id = any(${[orderId, ...also]}) and buyer_id = ${buyerId}
    ), settled as (
      update callbacks set status = 'acknowledged', updated_at = now() from own
      where order_id = own.id and awaits_receipt and revision = 1 and status = 'pending'
      returning own.id, own.order_no
    ), withdrawn as (
      delete from outbox where id in (
        select outbox.id from outbox join settled using (order_no)
        where workflow = 'buyerCallbacks' and signal = 'orderChanged' for update of outbox skip locked
      )
    ), noted as (
      insert into order_events (order_id, kind, outcome, detail, fact)
      select id, 'callback_out', 'acknowledged', ${fact.en}, ${storeFact(fact)}::jsonb from settled
    )
    select from own where id = ${orderId}`.execute(db);

  if (rows.length === 0) throw orderNotFound();
}

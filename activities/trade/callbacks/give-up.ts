import { sql } from 'kysely';
import { DISMISS, openCase } from '../../platform/cases/cases.js';
import { conflict } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Site } from '../../platform/site.js';
import { lockOrder, recordEvent } from '../orders/state.js';

/** Stops trying, unless the order has changed since the last attempt, and tells an operator. */
export function giveUpCallback(site: Site, orderNo: string, revision: number): Promise<void> {
  return inTransaction(site.db, async (trx) => {
    const callback = await trx
      .updateTable('callbacks')
      .set({ status: 'given_up', updated_at: site.now() })
      .where('order_id', '=', trx.selectFrom('orders').select('id').where('order_no', '=', orderNo))
      .where('revision', '=', revision)
      .where('status', '=', 'pending')
      .where('sender', '=', 'callback')
      .returningAll()
      .executeTakeFirst();
    if (!callback) return;

    const { order_id, attempts, last_error } = callback;
    await openCase(trx, {
      kind: 'callback_given_up',
      subject: orderNo,
      orderId: order_id,
      reason: {
        en: `The buyer of ${orderNo} acknowledged none of ${attempts} callbacks, and can still read the order. Last problem: ${last_error}`,
        zh: `订单 ${orderNo} 的 ${attempts} 次回调均未被确认，买家仍可主动查询。最近的问题：${wordFailure(last_error ?? '').zh}`,
      },
      actions: [{ name: 'resend', path: `/orders/${order_id}/resend-callback` }, DISMISS],
    });
  });
}

export function resendCallback(site: Site, orderId: number, operator: string): Promise<void> {
  return inTransaction(site.db, async (trx) => {
    const order = await lockOrder(trx, orderId);
    if (!order.callback_url || !order.paid_at)
      throw conflict('no_callback', both('this order has no callback to send', '该订单没有可发送的回调'));

    await sql`select queue_callback(orders) from orders where id = ${orderId}`.execute(trx);
    await recordEvent(trx, { order_id: orderId }, { kind: 'operator', outcome: 'resend_callback', detail: operator });
  });
}

import { Refusal } from '../../platform/common/errors.js';
import { verbatim } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { cancelUnpaidOrder } from '../orders/unpaid.js';
import { cancelPaidLine } from '../procurement/cancel.js';
import { facts } from '../procurement/facts.js';
import { orderNotFound } from './order-view.js';

const notAllowed = () => new Refusal(409, 'cancel_not_allowed', verbatim('this order can no longer be canceled'));

export async function cancelForPeer(site: Site, buyerId: number, orderId: number) {
  const lines = await site.db
    .selectFrom('orders')
    .innerJoin('order_lines', 'order_lines.order_id', 'orders.id')
    .select(['order_lines.id', 'order_no', 'orders.status'])
    .where('orders.id', '=', orderId)
    .where('buyer_id', '=', buyerId)
    .execute();
  const [line] = lines;
  if (!line) throw orderNotFound();

  const canceled = { order_id: orderId, order_no: line.order_no, status: 'canceled' };
  if (line.status === 'canceled') return canceled;
  if (line.status === 'pending_payment' && (await inTransaction(site.db, (trx) => cancelUnpaidOrder(trx, orderId)))) {
    return canceled;
  }

  // Only the shop makes orders of several lines, and their suppliers could not be made to agree all or none.
  if (lines.length > 1) throw notAllowed();

  // The denial is not passed on: it may name a supplier.
  const fact = facts.canceled_by_peer();
  const verdict = await cancelPaidLine(site, line.id, { reason: fact.en, fact, by: 'buyer' });
  if (verdict.status === 'denied') throw notAllowed();
  if (verdict.status === 'pending') {
    throw new Refusal(500, 'internal_error', verbatim('the cancellation is under way but not yet decided; ask again'));
  }

  site.log.info({ order_no: line.order_no }, 'a peer canceled an order');
  return canceled;
}

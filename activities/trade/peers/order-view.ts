import { Refusal } from '../../platform/common/errors.js';
import { verbatim } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { type ReadOrder, readOrderOf } from '../orders/read.js';

export const orderNotFound = () => new Refusal(404, 'order_not_found', verbatim('there is no such order'));

/** An order as the protocol shows it to its buyer. Nothing in it tells that goods were resold. */
export async function describeOrder(site: Site, buyerId: number, orderId: number) {
  const order = await readOrderOf(site, buyerId, orderId);
  if (!order) throw orderNotFound();

  const refunds = await refundRecords(site, order);

  return {
    order_id: order.id,
    order_no: order.order_no,
    status: statusOf(order, refunds),
    amount: order.amount,
    currency: order.currency,
    refunded_amount: order.refunded_amount,
    refund_records: refunds,
    items: order.lines.map(({ product_id, sku_id, title, quantity, unit_price, amount, fulfillment_type }) => ({
      product_id,
      sku_id,
      title,
      quantity,
      unit_price,
      total_price: amount,
      fulfillment_type,
    })),
    fulfillment: fulfillmentOf(order),
  };
}

/** The status that a callback tells, which is the one that a GET shows. */
export async function peerStatusOf(site: Site, order: ReadOrder): Promise<ReadOrder['status']> {
  return statusOf(order, await refundRecords(site, order));
}

/** Real integrators drop goods that come with a refund status, so one made before delivery is left to the amounts. */
function statusOf(order: ReadOrder, refunds: Array<{ created_at: Date }>): ReadOrder['status'] {
  if (order.status !== 'partially_refunded') return order.status;

  const deliveredAt = order.lines.findLast((line) => line.delivery)?.delivered_at;
  return refunds.some(({ created_at }) => deliveredAt && created_at > deliveredAt) ? order.status : 'delivered';
}

export function fulfillmentOf({ lines }: ReadOrder) {
  const delivered = lines.filter((line) => line.delivery);
  const last = delivered.at(-1);
  if (!last?.delivered_at) return undefined;

  return {
    type: delivered.every((line) => line.fulfillment_type === 'auto') ? 'auto' : 'manual',
    status: 'delivered',
    payload: delivered.map((line) => line.delivery?.payload).join('\n'),
    delivery_data: delivered.length === 1 ? (last.delivery?.data ?? null) : null,
    delivered_at: last.delivered_at,
  };
}

async function refundRecords({ db }: Site, order: ReadOrder) {
  if (order.refunded_amount === '0.00') return [];
  const refunds = await db.selectFrom('refunds').selectAll().where('order_id', '=', order.id).orderBy('id').execute();

  // The reason stays with us: it may name a supplier.
  return refunds.map(({ amount, is_outside_wallet, created_at }, index) => ({
    id: index + 1,
    user_id: order.buyer_id,
    order_id: order.id,
    type: is_outside_wallet ? 'manual' : 'wallet',
    amount,
    currency: order.currency,
    remark: '',
    created_at,
    updated_at: created_at,
  }));
}

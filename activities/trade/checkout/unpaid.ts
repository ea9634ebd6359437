import { conflict, Refusal } from '../../platform/common/errors.js';
import { both, type Fact } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import type { Site } from '../../platform/site.js';
import { lockOrder, recordEvent } from '../orders/state.js';
import type { Order } from '../orders/tables.js';
import { cancelUnpaidOrder, payOrder } from '../orders/unpaid.js';
import type { OpenedOrder } from './access.js';
import { facts } from './facts.js';

type Payable = Pick<Order, 'status' | 'paid_at' | 'expires_at'>;

/** The clock decides, not the workflow, which may be late. */
export function whyNotPayable(order: Payable, now: Date): Refusal | undefined {
  if (order.paid_at) return conflict('already_paid', both('this order is already paid', '该订单已付款'));
  if (order.expires_at && order.expires_at <= now)
    return conflict('order_expired', both('this order has expired', '订单已超时'));
  if (order.status !== 'pending_payment')
    return conflict('order_canceled', both('this order was canceled', '订单已取消'));
  return undefined;
}

export function requirePayable(order: Payable, now: Date): void {
  const refusal = whyNotPayable(order, now);
  if (refusal) throw refusal;
}

/** A repeat succeeds, and charges nothing. */
export async function payFromWallet(site: Site, opened: OpenedOrder): Promise<void> {
  if (!opened.may_use_wallet)
    throw new Refusal(401, 'unauthorized', both('sign in to pay from the wallet', '请先登录再用余额支付'));

  await inTransaction(site.db, async (trx) => {
    const order = await lockOrder(trx, opened.id);
    if (order.paid_at) return;

    requirePayable(order, site.now());
    await payOrder(trx, order.id);
    await endHold(trx, order);
  });
}

/** A repeat succeeds. */
export async function cancelByBuyer(site: Site, orderId: number): Promise<void> {
  await inTransaction(site.db, async (trx) => {
    const order = await lockOrder(trx, orderId);
    if (order.paid_at)
      throw conflict(
        'already_paid',
        both('a paid order cannot be canceled here; ask the shop', '已付款的订单不能在这里取消，请联系店铺'),
      );
    await cancelHold(trx, order, facts.canceledByBuyer());
  });
}

export async function cancelByOperator(site: Site, orderId: number, by: string): Promise<void> {
  await inTransaction(site.db, async (trx) => {
    if (await cancelHold(trx, await lockOrder(trx, orderId), facts.canceledBy({ operator: by }))) return;
    throw conflict(
      'not_unpaid',
      both(
        'this order is not waiting for payment; cancel or refund its lines',
        '该订单不在待付款状态，请取消其子订单或退款',
      ),
    );
  });
}

async function cancelHold(trx: Trx, order: Order, detail: Fact): Promise<boolean> {
  if (!(await cancelUnpaidOrder(trx, order.id))) return false;
  await recordEvent(trx, { order_id: order.id }, { kind: 'checkout', outcome: 'canceled', detail });
  await endHold(trx, order);
  return true;
}

/** Lets the `checkout` workflow end now, rather than when the order would have expired. */
export function endHold(trx: Trx, { order_no }: Pick<Order, 'order_no'>): Promise<void> {
  return tellWorkflow(trx, { workflow: 'checkout', key: order_no, signal: 'orderChanged', order_no });
}

export type HoldState =
  { state: 'holding'; msLeft: number; until: string } | { state: 'paid' | 'canceled' | 'expired' };

/** Frees the stock of an unpaid order whose time is up, and says where the order stands. */
export function expireOrderIfDue(site: Site, orderNo: string): Promise<HoldState> {
  return inTransaction(site.db, async (trx): Promise<HoldState> => {
    const found = await trx.selectFrom('orders').select('id').where('order_no', '=', orderNo).executeTakeFirst();
    // After a restore, Temporal may know of an order that the database does not.
    if (!found) return { state: 'canceled' };

    const { id, status, expires_at, paid_at } = await lockOrder(trx, found.id);
    const now = site.now();
    if (status === 'pending_payment' && expires_at && expires_at > now) {
      return { state: 'holding', msLeft: expires_at.getTime() - now.getTime(), until: expires_at.toISOString() };
    }

    await trx.updateTable('checkouts').set({ network: null }).where('order_id', '=', id).execute();
    if (!(await cancelUnpaidOrder(trx, id))) return { state: paid_at ? 'paid' : 'canceled' };

    await recordEvent(trx, { order_id: id }, { kind: 'checkout', outcome: 'expired', detail: facts.expired() });
    return { state: 'expired' };
  });
}

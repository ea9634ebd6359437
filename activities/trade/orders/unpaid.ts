import Big from 'big.js';
import { sql } from 'kysely';
import { isRefusal, Refusal } from '../../platform/common/errors.js';
import { sumOf } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import { throwAsRefusal } from '../../platform/db/refusals.js';
import { levelOf } from '../catalog/pricing.js';
import { applyCouponAgain } from '../discounts/apply-coupon.js';
import { moveLine, releaseStock } from './lines.js';
import { priceItem, type QuotedLine } from './quote.js';
import { lockOrder, refreshOrder } from './state.js';
import { returnWalletPart } from './wallet-part.js';

/**
 * Pays an order from its buyer's wallet, delivers own stock and starts buying the rest. Returns false if the order is
 * not waiting for payment. Refusing with `insufficient_balance` ends the transaction, so check the balance first to go on.
 */
export async function payOrder(trx: Trx, orderId: number): Promise<boolean> {
  await returnWalletPart(trx, orderId);
  const { rows } = await sql<{ paid: boolean }>`select pay_order(${orderId}) as paid`
    .execute(trx)
    .catch(throwAsRefusal);
  return rows[0]?.paid === true;
}

/** Frees the stock of an order that is waiting for payment. Returns false for any other order. */
export async function cancelUnpaidOrder(trx: Trx, orderId: number): Promise<boolean> {
  const order = await lockOrder(trx, orderId);
  if (order.status !== 'pending_payment') return false;

  for (const line of await linesOf(trx, orderId)) {
    await moveLine(trx, line, 'canceled');
    await releaseStock(trx, line);
  }
  await returnWalletPart(trx, orderId);
  await refreshOrder(trx, orderId);
  return true;
}

/**
 * For a late payment: makes a canceled order that was never paid hold its stock again. Returns false, with nothing
 * changed and the transaction still usable, if it is no such order or the goods are gone, off sale or dearer now.
 */
export async function reopenUnpaidOrder(trx: Trx, orderId: number): Promise<boolean> {
  const order = await lockOrder(trx, orderId);
  if (order.status !== 'canceled' || order.paid_at || (await isDearerToday(trx, orderId))) return false;

  await sql`savepoint reopening`.execute(trx);
  try {
    await sql`select hold_stock(${orderId})`.execute(trx).catch(throwAsRefusal);
  } catch (error) {
    if (!isRefusal(error, 'insufficient_stock')) throw error;
    await sql`rollback to reopening`.execute(trx);
    return false;
  }

  for (const line of await linesOf(trx, orderId)) await moveLine(trx, line, 'pending_payment');
  await refreshOrder(trx, orderId);
  return true;
}

function linesOf(trx: Trx, orderId: number) {
  return trx.selectFrom('order_lines').selectAll().where('order_id', '=', orderId).orderBy('sku_id').execute();
}

/** Whether its buyer would pay more for an order today, with its coupon, or could not order it at all. */
export async function isDearerToday(trx: Trx, orderId: number): Promise<boolean> {
  const order = await lockOrder(trx, orderId);
  const level = await levelOf(trx, order.buyer_id);
  const today: QuotedLine[] = [];

  try {
    for (const { sku_id, quantity, supply } of await linesOf(trx, order.id)) {
      const line = await priceItem(trx, level, { sku_id, quantity });
      if (line.supply !== supply) return true;
      today.push(line);
    }
    const discounted = await applyCouponAgain(trx, order, level, today);
    return new Big(sumOf(discounted.map((line) => line.amount))).gt(order.amount);
  } catch (error) {
    if (error instanceof Refusal) return true;
    throw error;
  }
}

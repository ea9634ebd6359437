import { sql } from 'kysely';
import { isRefusal } from '../../platform/common/errors.js';
import type { Trx } from '../../platform/db/database.js';
import { throwAsRefusal } from '../../platform/db/refusals.js';
import { moveLine, releaseStock } from './lines.js';
import { lockOrder, refreshOrder } from './state.js';

/**
 * Pays an order from its buyer's wallet, delivers own stock and starts buying the rest. Returns false if the order is
 * not waiting for payment. Refusing with `insufficient_balance` ends the transaction, so check the balance first to go on.
 */
export async function payOrder(trx: Trx, orderId: number): Promise<boolean> {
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
  await refreshOrder(trx, orderId);
  return true;
}

/**
 * For a late payment: makes a canceled order that was never paid hold its stock again. Returns false, with nothing
 * changed and the transaction still usable, if it is no such order or the goods are gone or off sale.
 */
export async function reopenUnpaidOrder(trx: Trx, orderId: number): Promise<boolean> {
  const order = await lockOrder(trx, orderId);
  if (order.status !== 'canceled' || order.paid_at || (await hasGoodsOffSale(trx, orderId))) return false;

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

async function hasGoodsOffSale(trx: Trx, orderId: number): Promise<boolean> {
  const offSale = await trx
    .selectFrom('order_lines as l')
    .innerJoin('skus as s', 's.id', 'l.sku_id')
    .innerJoin('products as p', 'p.id', 's.product_id')
    .select('l.id')
    .where('l.order_id', '=', orderId)
    .where(sql<boolean>`(not s.is_active or s.is_delisted or not p.is_active or p.is_delisted or s.supply <> l.supply)`)
    .executeTakeFirst();
  return offSale !== undefined;
}

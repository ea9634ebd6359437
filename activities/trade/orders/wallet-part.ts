import type { Generated } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import type { Order } from './tables.js';

export interface WalletPartTables {
  wallet_parts: { order_id: number; amount: Money; is_held: Generated<boolean> };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends WalletPartTables {}
}

/** Sets money aside for an unpaid order, so that it is still there when the rest comes. An order has one part. */
export async function holdWalletPart(trx: Trx, order: Order, amount: Money): Promise<void> {
  await trx.insertInto('wallet_parts').values({ order_id: order.id, amount }).execute();
  await postTransfer(trx, {
    key: `wallet_part:${order.id}`,
    from: walletOf(order.buyer_id),
    to: 'orders_held',
    amount,
    reason: 'wallet_part',
    orderId: order.id,
  });
}

/** Call it under the order's lock, when it is about to be charged in full or has been canceled. A repeat does nothing. */
export async function returnWalletPart(trx: Trx, orderId: number): Promise<void> {
  const part = await trx
    .updateTable('wallet_parts')
    .from('orders')
    .set({ is_held: false })
    .whereRef('orders.id', '=', 'wallet_parts.order_id')
    .where('order_id', '=', orderId)
    .where('is_held', '=', true)
    .returning(['wallet_parts.amount', 'orders.buyer_id'])
    .executeTakeFirst();
  if (!part) return;

  await postTransfer(trx, {
    key: `wallet_part_returned:${orderId}`,
    from: 'orders_held',
    to: walletOf(part.buyer_id),
    amount: part.amount,
    reason: 'wallet_part_returned',
    orderId,
  });
}

/** Undefined if the order never had a part, and zero once that has gone back. */
export async function walletPartOf(db: Db, orderId: number): Promise<Money | undefined> {
  const part = await db.selectFrom('wallet_parts').selectAll().where('order_id', '=', orderId).executeTakeFirst();
  return part && (part.is_held ? part.amount : '0.00');
}

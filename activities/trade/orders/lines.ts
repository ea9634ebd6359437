import Big from 'big.js';
import { sql, type UpdateObject } from 'kysely';
import { closeCases } from '../../platform/cases/cases.js';
import type { CaseKind } from '../../platform/cases/kinds.js';
import { conflict } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import type { Tables } from '../../platform/db/schema.js';
import { statusesBefore } from '../../platform/db/transitions.js';
import { postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import type { Delivery } from './delivery.js';
import { type LockedLine, refreshOrder } from './state.js';
import { LINE_TRANSITIONS, type Line, type LineStatus } from './tables.js';

/** The cases that say a line is still owed. Their subject is its number. */
const WAITING_CASES: CaseKind[] = ['purchase_failed', 'purchase_slow', 'cancellation_stuck', 'manual_delivery'];

export interface Repayment {
  reason: string;
  /** An operator's name, `buyer` or `supplier`. */
  by: string;
}

export async function moveLine(
  trx: Trx,
  line: Line,
  status: LineStatus,
  changes: UpdateObject<Tables, 'order_lines'> = {},
): Promise<void> {
  await trx
    .updateTable('order_lines')
    .set({ status, ...changes })
    .where('id', '=', line.id)
    .where('status', 'in', statusesBefore(LINE_TRANSITIONS, status))
    .returning('id')
    .executeTakeFirstOrThrow(() => new Error(`line ${line.line_no} cannot become ${status}`));
}

export async function releaseStock(trx: Trx, line: Line): Promise<void> {
  if (line.supply === 'cards') {
    await trx.updateTable('cards').set({ line_id: null }).where('line_id', '=', line.id).execute();
  } else if (line.supply !== 'text') {
    await trx
      .updateTable('skus')
      .set({ stock: sql`stock + ${line.quantity}` })
      .where('id', '=', line.sku_id)
      .where('stock', 'is not', null)
      .execute();
  }
}

export async function deliverLine(
  site: Site,
  trx: Trx,
  { order, line }: LockedLine,
  delivery: Delivery,
): Promise<void> {
  await moveLine(trx, line, 'delivered', {
    sealed_payload: site.vault.seal(delivery.payload),
    sealed_delivery_data: delivery.data && site.vault.sealJson(delivery.data),
    delivered_at: sql`now()`,
  });
  await closeCases(trx, WAITING_CASES, line.line_no, 'The line was delivered');
  await refreshOrder(trx, order.id);
}

/** Cancels a paid line and repays what is left of it. For resold goods the caller has settled the purchase first. */
export async function cancelLine(trx: Trx, locked: LockedLine, repayment: Repayment): Promise<void> {
  const { order, line } = locked;
  await moveLine(trx, line, 'canceled');
  await releaseStock(trx, line);
  await repay(trx, locked, `cancel:${line.line_no}`, refundableAmount(line), repayment);
  await closeCases(trx, WAITING_CASES, line.line_no, 'The line was canceled and refunded', repayment.by);
  await refreshOrder(trx, order.id);
}

/** Repays money and leaves the line as it is. */
export async function refundLine(trx: Trx, locked: LockedLine, key: string, amount: Money, repayment: Repayment) {
  await repay(trx, locked, key, amount, repayment);
  await refreshOrder(trx, locked.order.id);
}

export function refundableAmount(line: Line): Money {
  return toMoney(new Big(line.amount).minus(line.refunded_amount));
}

export function requireRefundable(line: Line, amount: Money): void {
  const left = refundableAmount(line);
  if (new Big(amount).gt(left) || new Big(left).eq(0)) {
    throw conflict('refund_too_large', `only ${left} of line ${line.line_no} is left to refund`);
  }
}

async function repay(trx: Trx, { order, line }: LockedLine, key: string, amount: Money, { reason, by }: Repayment) {
  await trx
    .updateTable('order_lines')
    .set({ refunded_amount: sql`refunded_amount + ${amount}` })
    .where('id', '=', line.id)
    .execute();
  await trx
    .insertInto('refunds')
    .values({ key, order_id: order.id, line_id: line.id, amount, reason, made_by: by })
    .execute();
  await postTransfer(trx, {
    key,
    from: 'sales',
    to: walletOf(order.buyer_id),
    amount,
    reason: 'refund',
    orderId: order.id,
  });
}

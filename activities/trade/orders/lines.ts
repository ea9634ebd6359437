import { isDeepStrictEqual } from 'node:util';
import Big from 'big.js';
import { sql, type UpdateObject } from 'kysely';
import { closeCases } from '../../platform/cases/cases.js';
import type { CaseKind } from '../../platform/cases/kinds.js';
import { conflict } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { both, defineFacts, type Fact, storeFact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import type { Tables } from '../../platform/db/schema.js';
import { statusesBefore } from '../../platform/db/transitions.js';
import { postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import { canSendMail } from '../../platform/mail/smtp-settings.js';
import type { Site } from '../../platform/site.js';
import type { Delivery } from './delivery.js';
import { readOrder } from './read.js';
import { type LockedLine, refreshOrder } from './state.js';
import { LINE_TRANSITIONS, type Line, type LineStatus } from './tables.js';

/** The cases that say a line is still owed. Their subject is its number. */
const WAITING_CASES: CaseKind[] = ['purchase_failed', 'purchase_slow', 'cancellation_stuck', 'manual_delivery'];

const facts = defineFacts('orders', {
  delivered: () => ['The line was delivered', '子订单已发货'],
  canceled: () => ['The line was canceled and refunded', '子订单已取消并退款'],
});

export interface Repayment {
  reason: string;
  /** What `reason` says, where it is not a person's own words. */
  fact?: Fact;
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
    ...sealed(site, delivery),
    delivered_at: sql`now()`,
  });
  await closeCases(trx, WAITING_CASES, line.line_no, facts.delivered());
  await refreshOrder(trx, order.id);
}

/** Puts other goods in a delivered line, and tells its buyer. Returns false, and does nothing, if they are the same. */
export async function changeDelivery(site: Site, trx: Trx, locked: LockedLine, delivery: Delivery): Promise<boolean> {
  const before = (await readOrder(site, locked.order.id, trx))?.lines.find(({ id }) => id === locked.line.id);
  if (!before?.delivery) throw new Error(`line ${locked.line.line_no} has no delivery to change`);
  if (isDeepStrictEqual(before.delivery, delivery)) return false;

  await announceNewDelivery(site, trx, locked, sealed(site, delivery));
  return true;
}

/** Marks a line as replaced, with these changes. Its buyer is mailed it again, or called back. */
export async function announceNewDelivery(
  site: Site,
  trx: Trx,
  { order, line }: LockedLine,
  changes: UpdateObject<Tables, 'order_lines'>,
): Promise<void> {
  await trx
    .updateTable('order_lines')
    .set({ ...changes, replaced_at: sql`now()`, mail_due_at: sql`clock_timestamp()`, mailed_at: null })
    .where('id', '=', line.id)
    .execute();

  // The shop may have had no mail server when the order was made.
  if (order.source === 'shop' && !order.notify_email && (await canSendMail(site, trx))) {
    const email = trx.selectFrom('buyers').select('email').where('id', '=', order.buyer_id);
    await trx.updateTable('orders').set({ notify_email: email }).where('id', '=', order.id).execute();
  }
  await refreshOrder(trx, order.id);
}

function sealed({ vault }: Site, { payload, data }: Delivery) {
  return { sealed_payload: vault.seal(payload), sealed_delivery_data: data && vault.sealJson(data) };
}

/** Cancels a paid line and repays what is left of it. For resold goods the caller has settled the purchase first. */
export async function cancelLine(trx: Trx, locked: LockedLine, repayment: Repayment): Promise<void> {
  const { order, line } = locked;
  await moveLine(trx, line, 'canceled');
  await releaseStock(trx, line);
  await repay(trx, locked, `cancel:${line.line_no}`, refundableAmount(line), repayment);
  await closeCases(trx, WAITING_CASES, line.line_no, facts.canceled(), repayment.by);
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
    throw conflict(
      'refund_too_large',
      both(`only ${left} of line ${line.line_no} is left to refund`, `子订单 ${line.line_no} 只剩 ${left} 可退`),
    );
  }
}

async function repay(
  trx: Trx,
  { order, line }: LockedLine,
  key: string,
  amount: Money,
  { reason, fact, by }: Repayment,
) {
  await trx
    .updateTable('order_lines')
    .set({ refunded_amount: sql`refunded_amount + ${amount}` })
    .where('id', '=', line.id)
    .execute();
  await sql`select book_discounts(${order.id})`.execute(trx);
  // A coupon may have covered the whole line.
  if (new Big(amount).eq(0)) return;

  await trx
    .insertInto('refunds')
    .values({ key, order_id: order.id, line_id: line.id, amount, reason, reason_fact: storeFact(fact), made_by: by })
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

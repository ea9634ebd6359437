import Big from 'big.js';
import { type Money, sumOf, toMoney } from '../../../platform/common/money.js';
import type { Old } from '../source/tables.js';
import type { PlannedLine } from './lines.js';
import type { OldOrder } from './read.js';

export interface PlannedRefund {
  key: string;
  line: PlannedLine;
  amount: Money;
  reason: string;
  isOutsideWallet: boolean;
  at: Date;
}

/** Shares out `total` in proportion. The shares add up exactly, and exceed no weight unless `total` exceeds them all. */
export function spread(total: Money, weights: Money[]): Money[] {
  if (weights.length === 1) return [total];
  const whole = new Big(sumOf(weights));
  if (whole.eq(0)) return weights.map((_, index) => (index === 0 ? total : '0.00'));

  let [weighed, given] = [new Big(0), new Big(0)];
  return weights.map((weight) => {
    weighed = weighed.plus(weight);
    const share = new Big(toMoney(weighed.times(total).div(whole))).minus(given);
    given = given.plus(share);
    return toMoney(share);
  });
}

export const unrefunded = (line: PlannedLine): Money => toMoney(new Big(line.amount).minus(line.refunded));

/** An administrator may have completed an order without recording a delivery. */
export function wasDelivered(parent: Old<'orders'>, { delivery, part }: PlannedLine): boolean {
  return (
    delivery !== undefined || [parent, part.order].some(({ status }) => ['delivered', 'completed'].includes(status))
  );
}

/** What the entries put into the wallet, less what they took out. */
export function netOf(entries: Old<'wallet_transactions'>[]): Money {
  return sumOf(entries.map(({ direction, amount }) => (direction === 'out' ? toMoney(new Big(amount).neg()) : amount)));
}

/**
 * Puts a paid order's refunds on its lines. A canceled line counts as refunded in full, and `unreturned` is the part of
 * that which the old shop has no record of giving back. `isInDoubt` says that nothing tells whether the undelivered
 * lines are still owed.
 */
export function applyRefunds(old: OldOrder, lines: PlannedLine[], now: Date) {
  const { parent } = old;
  const refunds: PlannedRefund[] = [];

  function refund(wanted: Money, among: PlannedLine[], about: Omit<PlannedRefund, 'line' | 'amount'>): void {
    if (new Big(wanted).lte(0)) return;
    const left = among.map(unrefunded);
    const shares = spread(new Big(wanted).gt(sumOf(left)) ? sumOf(left) : wanted, left);

    for (const [index, line] of among.entries()) {
      const amount = shares[index] ?? '0.00';
      line.refunded = sumOf([line.refunded, amount]);
      if (amount !== '0.00') refunds.push({ ...about, key: `${about.key}:${line.item.id}`, line, amount });
    }
  }

  const undelivered = lines.filter((line) => !wasDelivered(parent, line));
  let isGuess = false;

  /** A refund of the whole order names no line. It was most likely for what never came, so that is repaid first. */
  function refundOrder(amount: Money, about: Omit<PlannedRefund, 'line' | 'amount'>): void {
    if (new Big(amount).lte(0)) return;
    isGuess ||= lines.length > 1 && undelivered.some((line) => !line.isCanceled);

    const beyond = new Big(amount).minus(sumOf(undelivered.map(unrefunded)));
    refund(amount, undelivered, about);
    refund(
      toMoney(beyond),
      lines.filter((line) => !undelivered.includes(line)),
      about,
    );
  }

  for (const { id, order_id, amount, type, remark, created_at } of old.refunds) {
    const named = lines.filter(({ part }) => part.order !== parent && part.order.id === order_id);
    const about = {
      key: `imported-refund:${id}`,
      reason: remark,
      isOutsideWallet: type !== 'wallet',
      at: created_at ?? now,
    };
    if (named.length > 0) refund(amount, named, about);
    else refundOrder(amount, about);
  }

  // Older shops kept only the order's total, or only its status.
  const stated = new Big(parent.status === 'refunded' ? parent.total_amount : parent.refunded_amount);
  const unrecorded = toMoney(stated.minus(sumOf(lines.map((line) => line.refunded))));
  refundOrder(unrecorded, { key: 'imported-refund:total', reason: '', isOutsideWallet: false, at: now });

  const isInDoubt = isGuess && lines.some((line) => unrefunded(line) !== '0.00');

  const canceled = lines.filter((line) => line.isCanceled);
  const due = sumOf(canceled.map(unrefunded));
  const returned = netOf(old.statement.filter(({ type }) => type === 'order_refund'));
  const isShort = new Big(due).gt(returned);
  refund(due, canceled, {
    key: 'imported-cancel',
    reason: '',
    isOutsideWallet: isShort,
    at: parent.canceled_at ?? now,
  });

  return { refunds, isInDoubt, unreturned: isShort ? toMoney(new Big(due).minus(returned)) : undefined };
}

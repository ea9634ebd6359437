import Big from 'big.js';
import { sql } from 'kysely';
import { conflict } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { type Account, balanceOf, postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import { endHold } from '../../trade/checkout/unpaid.js';
import type { Order } from '../../trade/orders/tables.js';
import { isDearerToday, payOrder, reopenUnpaidOrder } from '../../trade/orders/unpaid.js';
import { walletPartOf } from '../../trade/orders/wallet-part.js';
import { closePaymentCases } from './cases.js';
import { accountOfChannel } from './channel.js';
import { fallsShortOfAsked } from './evidence.js';
import { facts, inWords } from './facts.js';
import { bookAgreedFee } from './gateway-fee.js';
import { type LockedPayment, movePayment, problemColumns, recordPaymentEvent, updatePayment } from './state.js';
import type { Payment, PaymentOutcome } from './tables.js';

/** What `received` is worth to the buyer and as our fee. A short payment bears its share of the fee; an excess none. */
function worthOf(payment: Payment, received: string) {
  // A gateway that lowers the amount does not raise what a coin is worth.
  const whole = fallsShortOfAsked(payment, payment.due) ? payment.asked : payment.due;
  const excess = new Big(received).minus(whole);
  if (excess.gte(0)) {
    return { credit: toMoney(excess.times(payment.exchange_rate).plus(payment.amount)), fee: payment.fee };
  }

  const shareOf = (total: Money) => toMoney(new Big(total).times(received).div(whole));
  return { credit: shareOf(payment.amount), fee: shareOf(payment.fee) };
}

/**
 * The one way in which a gateway's money enters the books. `received` is the total so far, so a repeat adds nothing.
 * It always goes to the wallet, and from there to the order if that can still be paid.
 */
export async function creditPayment(trx: Trx, locked: LockedPayment, received: string, now: Date): Promise<void> {
  const { payment } = locked;
  if (new Big(received).lte(payment.received)) return;

  await lockStockOfCanceled(trx, locked.order);
  const { credit, fee } = worthOf(payment, received);
  const post = (reason: string, to: Account, total: Money, before: Money) =>
    postTransfer(trx, {
      key: `${reason}:${payment.reference}:${received}`,
      from: accountOfChannel(payment.channel_id),
      to,
      amount: toMoney(new Big(total).minus(before)),
      reason,
      orderId: payment.order_id,
      memo: payment.reference,
    });
  await post('payment', walletOf(payment.buyer_id), credit, payment.credited);
  await post('payment_fee', 'fees', fee, payment.credited_fee);

  await updatePayment(trx, locked, {
    received,
    credited: credit,
    credited_fee: fee,
    credited_by_shop: await repayShortfall(trx, payment, credit),
    claimed_paid_at: null,
    ...problemColumns(),
    // A doubt that an operator has weighed is remembered, so that it opens no second case.
    ...(!payment.confirmed_by && { review_reason: null, review_fact: null }),
  });
  await bookAgreedFee(trx, locked);
  await settle(trx, locked, now, facts.received({ received: inWords(received, payment.currency), worth: credit }));
}

/** The shop makes up what a short payment lacks, or what its order still lacks if that is less. */
export async function makeUpShortfall(trx: Trx, locked: LockedPayment, now: Date): Promise<void> {
  const { payment, order } = locked;
  const ownLack = new Big(payment.amount).minus(payment.credited);
  const orderLack = order
    ? new Big(order.amount).minus(await creditedToOrder(trx, order.id)).minus((await walletPartOf(trx, order.id)) ?? 0)
    : ownLack;
  const amount = toMoney(orderLack.lt(0) ? '0' : lesserOf(ownLack, orderLack));

  await lockStockOfCanceled(trx, order);
  await postTransfer(trx, {
    key: `payment_shortfall:${payment.reference}`,
    from: 'write_offs',
    to: walletOf(payment.buyer_id),
    amount,
    reason: 'payment_shortfall',
    orderId: payment.order_id,
    memo: payment.reference,
  });
  await updatePayment(trx, locked, { credited_by_shop: amount, is_accepted: true });
  await settle(trx, locked, now, facts.made_up({ amount }));

  if (order && !locked.payment.paid_order) {
    throw conflict(
      'order_not_payable',
      both(
        'its order is canceled or sold out, or the buyer has spent what they sent',
        '订单已取消或商品已售罄，或买家已用掉到账的款项',
      ),
    );
  }
}

/** If the rest of an accepted payment comes after all, it is the shop's. Returns what the shop is still out. */
async function repayShortfall(trx: Trx, before: Payment, credit: Money): Promise<Money> {
  const repaid = lesserOf(new Big(credit).minus(before.credited), new Big(before.credited_by_shop));
  await postTransfer(trx, {
    key: `payment_shortfall_repaid:${before.reference}:${credit}`,
    from: walletOf(before.buyer_id),
    to: 'write_offs',
    amount: toMoney(repaid),
    reason: 'payment_shortfall_repaid',
    orderId: before.order_id,
    memo: before.reference,
  });
  return toMoney(new Big(before.credited_by_shop).minus(repaid));
}

const lesserOf = (one: Big, other: Big) => (one.lt(other) ? one : other);

/** Reopening an order takes its stock again, and stock is locked before a wallet everywhere. */
async function lockStockOfCanceled(trx: Trx, order: Order | undefined): Promise<void> {
  if (order?.status !== 'canceled') return;
  const skuIds = trx.selectFrom('order_lines').select('sku_id').where('order_id', '=', order.id);
  await trx.selectFrom('skus').select('id').where('id', 'in', skuIds).orderBy('id').forNoKeyUpdate().execute();
}

export async function creditedToOrder(db: Db, orderId: number): Promise<Money> {
  const { total } = await db
    .selectFrom('payments')
    .select(sql<Money>`coalesce(sum(credited + credited_by_shop), 0)`.as('total'))
    .where('order_id', '=', orderId)
    .executeTakeFirstOrThrow();
  return total;
}

async function settle(trx: Trx, locked: LockedPayment, now: Date, { en, zh }: Wording): Promise<void> {
  const { payment, order } = locked;
  const isWhole = payment.is_accepted || new Big(payment.credited).gte(payment.amount);
  const paysOrder = order !== undefined && (await payOrderIfCovered(trx, order, isWhole, now));
  const outcome = outcomeOf(payment, order, now);

  await updatePayment(trx, locked, {
    outcome,
    paid_order: payment.paid_order || paysOrder,
    paid_at: payment.paid_at ?? (isWhole ? now : null),
  });
  await movePayment(trx, locked, isWhole ? 'paid' : 'short');
  const said = both(en, zh);
  await recordPaymentEvent(trx, payment, outcome, paysOrder ? said : facts.kept_in_wallet({ said }));
  await closePaymentCases(trx, payment, facts.credited({ said }));
}

/** `order` is as it was before this money came. */
function outcomeOf(payment: Payment, order: Order | undefined, now: Date): PaymentOutcome {
  if (order?.paid_at && !payment.paid_order) return 'second';
  if (new Big(payment.credited).lt(payment.amount)) return 'short';
  if ((payment.paid_at ?? now) > payment.expires_at || order?.status === 'canceled') return 'late';
  return new Big(payment.credited).gt(payment.amount) ? 'excess' : 'exact';
}

/** A short payment never draws on what a member had in the wallet before, beyond the part that they set aside. */
async function payOrderIfCovered(trx: Trx, order: Order, isWhole: boolean, now: Date): Promise<boolean> {
  if (order.paid_at) return false;

  const rest = new Big(order.amount).minus((await walletPartOf(trx, order.id)) ?? 0);
  if (!isWhole && rest.gt(await creditedToOrder(trx, order.id))) return false;
  if (rest.gt(await balanceOf(trx, order.buyer_id))) return false;

  // The clock decides, not the order's workflow, which may be late.
  const hasLapsed = order.status === 'pending_payment' && order.expires_at !== null && order.expires_at <= now;
  if (hasLapsed && (await isDearerToday(trx, order.id))) return false;

  // An order that somebody canceled stays canceled.
  const isOpen =
    order.status === 'pending_payment' || ((await hasExpired(trx, order)) && (await reopenUnpaidOrder(trx, order.id)));
  if (!isOpen || !(await payOrder(trx, order.id))) return false;

  if (order.status === 'pending_payment') await endHold(trx, order);
  return true;
}

export async function hasExpired(trx: Trx, order: Order): Promise<boolean> {
  const expiry = await trx
    .selectFrom('order_events')
    .select('id')
    .where('order_id', '=', order.id)
    .where('kind', '=', 'checkout')
    .where('outcome', '=', 'expired')
    .executeTakeFirst();
  return expiry !== undefined;
}

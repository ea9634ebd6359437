import Big from 'big.js';
import { sql } from 'kysely';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { overLimit } from './limits.js';

export type Refundable = Awaited<ReturnType<typeof findRefundable>>;

/** A payment's money went to its buyer's wallet, so a refund from anywhere else would give it back twice. */
export async function findRefundable(db: Db, paymentId: number, channelId: number, buyerId: number | undefined) {
  const payment = await db
    .selectFrom('payments')
    .select(['id', 'reference', 'channel_id', 'buyer_id', 'credited', 'currency', 'exchange_rate'])
    .select(
      sql<string>`received - (
        select coalesce(sum(send_amount), 0) from payouts
        where payment_id = payments.id and status = 'paid' and send_currency = payments.currency
      )`.as('coins_left'),
    )
    .where('id', '=', paymentId)
    .executeTakeFirstOrThrow(orNotFound('The payment'));

  if (payment.channel_id !== channelId) {
    throw badRequest(
      both(
        `channel_id: a refund goes back through its payment's channel, which is ${payment.channel_id}`,
        '退款必须通过原收款渠道退回',
      ),
    );
  }
  if (buyerId !== undefined && buyerId !== payment.buyer_id) {
    throw badRequest(
      both(
        `buyer_id: a refund comes from the wallet of its payment's buyer, who is ${payment.buyer_id}`,
        '退款必须从原付款人的钱包扣除',
      ),
    );
  }
  return payment;
}

export async function requireRefundFits(db: Db, payment: Refundable, amount: Money): Promise<void> {
  const earlier = await db
    .selectFrom('payouts')
    .select(['reference', 'amount', 'status', 'ended_at'])
    .where('payment_id', '=', payment.id)
    .execute();

  const open = earlier.find(({ ended_at }) => ended_at === null);
  if (open)
    throw conflict(
      'refund_open',
      both(`refund ${open.reference} of this payment must end first`, `请等待该笔收款的退款 ${open.reference} 结束`),
    );

  const refunded = sumOf(earlier.filter(({ status }) => status === 'paid').map((refund) => refund.amount));
  const left = new Big(payment.credited).minus(refunded);
  if (left.lt(amount))
    throw overLimit(
      'refund_too_large',
      both(`only ${toMoney(left)} of this payment is left to refund`, `该笔收款最多还可退 ${toMoney(left)}`),
    );
}

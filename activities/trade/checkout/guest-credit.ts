import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { postOperatorTransfer } from '../../people/buyers/wallet.js';
import { closeCases } from '../../platform/cases/cases.js';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { type Money, positiveMoney } from '../../platform/common/money.js';
import { idempotencyKey, reason } from '../../platform/common/schemas.js';
import { both, defineFacts } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { balanceOf, walletOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { lockOrder, recordEvent } from '../orders/state.js';

const facts = defineFacts('guest_credit', {
  moved: ({ by, amount, buyer_id, email }: { by: string; amount: Money; buyer_id: number; email: string }) => [
    `${by}: ${amount} was moved to the wallet of buyer ${buyer_id}`,
    `${by}：已将 ${amount} 转入会员 ${email} 的钱包`,
  ],
  refunded_elsewhere: ({ by, amount, evidence }: { by: string; amount: Money; evidence: string }) => [
    `${by}: ${amount} was refunded outside the shop: ${evidence}`,
    `${by}：已在站外退款 ${amount}：${evidence}`,
  ],
});

export const refundElsewhere = z.strictObject({
  amount: positiveMoney.optional().describe('Left out, all that the guest has'),
  evidence: reason.describe('How it was paid. The guest sees only the amount.'),
  idempotency_key: idempotencyKey,
});

/** Until the order stops waiting for payment, a guest's money is for paying it, and none is owed. */
export function readGuestDebt(db: Db, orderId: number) {
  return db
    .selectFrom('orders')
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .innerJoin('wallets', 'wallets.buyer_id', 'buyers.id')
    .select([
      'orders.buyer_id',
      sql<boolean>`kind = 'guest'`.as('is_guest'),
      sql<Money>`case when kind = 'guest' and orders.status <> 'pending_payment' then balance else 0.00 end`.as('owed'),
    ])
    .where('orders.id', '=', orderId)
    .executeTakeFirstOrThrow(orNotFound('The order'));
}

async function lockOrderOfGuest(trx: Trx, guestId: number) {
  const { id } = await trx
    .selectFrom('orders')
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .select('orders.id')
    .where('buyers.id', '=', guestId)
    .where('kind', '=', 'guest')
    .executeTakeFirstOrThrow(orNotFound('The guest'));
  return lockOrder(trx, id);
}

async function requireCredit(trx: Trx, guestId: number): Promise<Money> {
  const balance = await balanceOf(trx, guestId);
  if (new Big(balance).eq(0)) throw conflict('no_credit', both('this guest has no money left', '该游客已没有余额'));
  return balance;
}

export interface MovedCredit {
  amount: Money;
  buyer_id: number;
}

/** Moves all of a guest's money to a member. A second click finds none left. */
export function moveGuestCredit(site: Site, guestId: number, memberEmail: string, by: string): Promise<MovedCredit> {
  return inTransaction(site.db, async (trx) => {
    const order = await lockOrderOfGuest(trx, guestId);
    const member = await trx
      .selectFrom('buyers')
      .select('id')
      .where('kind', '=', sql.lit('member'))
      .where(sql`lower(email)`, '=', memberEmail.toLowerCase())
      .where('status', '=', 'active')
      .executeTakeFirstOrThrow(orNotFound('An active member with this email'));

    const amount = await requireCredit(trx, guestId);
    await postOperatorTransfer(
      trx,
      {
        key: `guest-credit:${guestId}:${randomHex(8)}`,
        from: walletOf(guestId),
        to: walletOf(member.id),
        amount,
        reason: 'guest_credit',
        orderId: order.id,
      },
      by,
    );

    const outcome = facts.moved({ by, amount, buyer_id: member.id, email: memberEmail });
    await recordEvent(trx, { order_id: order.id }, { kind: 'operator', outcome: 'credit_moved', detail: outcome });
    await closeCases(trx, ['guest_credit'], String(guestId), outcome, by);
    return { amount, buyer_id: member.id };
  });
}

export function listRefundsElsewhere(db: Db, orderId: number) {
  return db
    .selectFrom('ledger_transfers as t')
    .innerJoin('ledger_entries as e', (join) =>
      join.onRef('e.transfer_id', '=', 't.id').on('e.account', '=', 'adjustments'),
    )
    .innerJoin('transfer_authors as author', 'author.transfer_key', 't.key')
    .select(['t.id', 't.key', 'e.amount', 't.memo as evidence', 'author.username as by', 't.created_at'])
    .where('t.order_id', '=', orderId)
    .where('t.reason', '=', 'refunded_elsewhere')
    .orderBy('t.id')
    .execute();
}

/** Takes out of a guest's wallet what an operator has paid them by other means. A repeat changes nothing. */
export function recordRefundElsewhere(
  site: Site,
  guestId: number,
  request: z.output<typeof refundElsewhere>,
  by: string,
) {
  return inTransaction(site.db, async (trx) => {
    const order = await lockOrderOfGuest(trx, guestId);
    const key = `refunded-elsewhere:${guestId}:${request.idempotency_key}`;
    const first = (await listRefundsElsewhere(trx, order.id)).find((refund) => refund.key === key);
    const { evidence, amount = first?.amount ?? (await requireCredit(trx, guestId)) } = request;

    const transfer = { key, amount, reason: 'refunded_elsewhere', orderId: order.id, memo: evidence };
    const isNew = await postOperatorTransfer(trx, { ...transfer, from: walletOf(guestId), to: 'adjustments' }, by);
    const owed = await balanceOf(trx, guestId);

    if (isNew) {
      const detail = facts.refunded_elsewhere({ by, amount, evidence });
      await recordEvent(trx, { order_id: order.id }, { kind: 'operator', outcome: 'refunded_elsewhere', detail });
      if (new Big(owed).eq(0)) await closeCases(trx, ['guest_credit'], String(guestId), detail, by);
    }
    return { amount, owed };
  });
}

import Big from 'big.js';
import { sql } from 'kysely';
import { postOperatorTransfer } from '../../people/buyers/wallet.js';
import { closeCases } from '../../platform/cases/cases.js';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import type { Money } from '../../platform/common/money.js';
import { inTransaction } from '../../platform/db/database.js';
import { balanceOf, walletOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { lockOrder, recordEvent } from '../orders/state.js';

export interface MovedCredit {
  amount: Money;
  buyer_id: number;
}

/** Moves all of a guest's money to a member. A second click finds none left. */
export function moveGuestCredit(site: Site, guestId: number, memberEmail: string, by: string): Promise<MovedCredit> {
  return inTransaction(site.db, async (trx) => {
    const guestOrder = await trx
      .selectFrom('orders')
      .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
      .select('orders.id')
      .where('buyers.id', '=', guestId)
      .where('kind', '=', 'guest')
      .executeTakeFirstOrThrow(orNotFound('The guest'));
    const member = await trx
      .selectFrom('buyers')
      .select('id')
      .where('kind', '=', sql.lit('member'))
      .where(sql`lower(email)`, '=', memberEmail.toLowerCase())
      .where('status', '=', 'active')
      .executeTakeFirstOrThrow(orNotFound('An active member with this email'));

    const order = await lockOrder(trx, guestOrder.id);
    const amount = await balanceOf(trx, guestId);
    if (new Big(amount).eq(0)) throw conflict('no_credit', 'this guest has no money left to move');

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

    const outcome = `${amount} was moved to the wallet of buyer ${member.id}`;
    await recordEvent(
      trx,
      { order_id: order.id },
      { kind: 'operator', outcome: 'credit_moved', detail: `${by}: ${outcome}` },
    );
    await closeCases(trx, ['guest_credit'], String(guestId), outcome, by);
    return { amount, buyer_id: member.id };
  });
}

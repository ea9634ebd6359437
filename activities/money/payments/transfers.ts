import type { Trx } from '../../platform/db/database.js';
import type { Payment } from './tables.js';

/**
 * Where a transfer on the chain names no order, it belongs to the first payment that claims it. Returns the
 * reference of the other payment, if one did.
 */
export async function claimTransfer(trx: Trx, payment: Payment, txHash: string): Promise<string | undefined> {
  await trx
    .insertInto('claimed_transfers')
    .values({ tx_hash: txHash, payment_id: payment.id })
    .onConflict((taken) => taken.doNothing())
    .execute();

  const holder = await trx
    .selectFrom('claimed_transfers')
    .innerJoin('payments', 'payments.id', 'payment_id')
    .select('reference')
    .where('claimed_transfers.tx_hash', '=', txHash)
    .executeTakeFirstOrThrow();
  return holder.reference === payment.reference ? undefined : holder.reference;
}

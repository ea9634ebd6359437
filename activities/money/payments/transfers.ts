import Big from 'big.js';
import { DAY_MS } from '../../platform/common/time.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import type { Site } from '../../platform/site.js';
import { smallestStepOf } from '../gateways/coins.js';
import { describeClient } from './channel.js';
import type { Channel, Payment } from './tables.js';

// Where all payers send to one wallet, a transfer names no order, and anyone who watches the chain can claim it.
// Its amount is then all that says whose it is.

/** Such a payment never expires at the gateway. Keeping its amount for ever would drive up everyone else's. */
const AMOUNT_KEPT_MS = 30 * DAY_MS;

/** The channels that take payments into this channel's shared wallet, itself included. Empty if it has none. */
export async function channelsSharingWallet(site: Site, channel: Channel): Promise<number[]> {
  const walletOf = (one: Channel) => describeClient(site, one).sharedWallet;
  const wallet = walletOf(channel);
  if (!wallet) return [];

  const kin = await site.db.selectFrom('channels').selectAll().where('gateway', '=', channel.gateway).execute();
  return kin.filter((other) => walletOf(other) === wallet).map(({ id }) => id);
}

function unpaidAt(db: Db, channelIds: number[], currency: string) {
  return db
    .selectFrom('payments')
    .where('channel_id', 'in', channelIds)
    .where('currency', '=', currency)
    .where('status', '<>', 'paid');
}

/** The least amount from `asked` up that no unpaid payment at this wallet has. Store it in the same transaction. */
export async function amountOfItsOwn(
  trx: Trx,
  channelIds: number[],
  { asked, currency }: Pick<Payment, 'asked' | 'currency'>,
  now: Date,
): Promise<string> {
  await lockName(trx, 'shared-wallet-amounts');
  const open = await unpaidAt(trx, channelIds, currency)
    .select('due')
    .where((eb) =>
      eb.or([
        eb('ended_at', 'is', null),
        eb('status', '=', 'review'),
        eb('expires_at', '>', new Date(now.getTime() - AMOUNT_KEPT_MS)),
      ]),
    )
    .where('due', '>=', asked)
    .execute();

  const taken = new Set(open.map(({ due }) => new Big(due).toFixed()));
  let amount = new Big(asked);
  while (taken.has(amount.toFixed())) amount = amount.plus(smallestStepOf(currency));
  return amount.toFixed();
}

/**
 * Another payment that this transfer would pay just as well. Amounts are given out again in the end, and a
 * forgotten payment counts against a newer one only if it names the transfer too.
 */
export async function rivalFor(
  trx: Trx,
  payment: Payment,
  channelIds: number[],
  { txHash, amount }: { txHash: string; amount: string },
): Promise<string | undefined> {
  const rival = await unpaidAt(trx, channelIds, payment.currency)
    .select('reference')
    .where('id', '<>', payment.id)
    .where('due', '=', amount)
    .where('checkout', 'is not', null)
    .where((eb) => eb.or([eb('ended_at', 'is', null), eb('id', '>', payment.id), eb('tx_hash', '=', txHash)]))
    .executeTakeFirst();
  return rival?.reference;
}

/** Lets a transfer pay only once. Returns the reference of the other payment, if it has paid one. */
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

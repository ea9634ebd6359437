import Big from 'big.js';
import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { positiveDecimal } from '../../platform/common/money.js';
import { reason } from '../../platform/common/schemas.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { gatewayNamed } from '../gateways/index.js';
import { closePaymentCases } from './cases.js';
import { readChannel } from './channel.js';
import { creditPayment, makeUpShortfall } from './credit.js';
import { MOST_TIMES_DUE } from './reports.js';
import {
  type LockedPayment,
  lockPayment,
  readPayment,
  recordPaymentEvent,
  tellPayment,
  updatePayment,
} from './state.js';
import { claimTransfer } from './transfers.js';

export const confirmation = z.strictObject({
  received: positiveDecimal.describe("The total that you saw arrive, in the payment's `currency`"),
  tx_hash: z.string().trim().toLowerCase().min(1).max(200).optional(),
  reason,
});

/** An operator's word stands in for the gateway's. A repeat changes nothing. */
export function confirmPayment(site: Site, id: number, seen: z.output<typeof confirmation>, by: string): Promise<void> {
  return actOn(site, id, async (trx, locked) => {
    const { payment } = locked;
    const received = new Big(seen.received);
    if (received.eq(payment.received)) return;
    if (received.lt(payment.received)) {
      throw conflict('already_credited', `${payment.received} ${payment.currency} was already credited`);
    }
    if (received.gt(new Big(payment.due).times(MOST_TIMES_DUE))) {
      throw badRequest(`received: is over ${MOST_TIMES_DUE} times the ${payment.due} due; adjust the wallet instead`);
    }

    await recordTransfer(trx, locked, seen.tx_hash ?? payment.tx_hash);
    await updatePayment(trx, locked, { confirmed_by: by });
    await recordPaymentEvent(trx, payment, 'confirmed', `${by}: ${seen.reason}`);
    await closePaymentCases(trx, payment, seen.reason, by);
    await creditPayment(trx, locked, seen.received, site.now());
  });
}

/** Takes a short payment as whole, at the shop's cost. A repeat changes nothing. */
export function acceptShortPayment(site: Site, id: number, why: string, by: string): Promise<void> {
  return actOn(site, id, async (trx, locked) => {
    const { payment, order } = locked;
    if (payment.is_accepted) return;
    if (payment.status !== 'short') throw conflict('not_short', `this payment is ${payment.status}, not short`);
    if (order?.paid_at) throw conflict('already_paid', 'its order is already paid');

    await updatePayment(trx, locked, { confirmed_by: by });
    await recordPaymentEvent(trx, payment, 'accepted', `${by}: ${why}`);
    await makeUpShortfall(trx, locked, site.now());
  });
}

/** Has the workflow ask the gateway now. */
export async function requestPaymentCheck(site: Site, id: number): Promise<void> {
  await tellPayment(site.db, (await readPayment(site.db, id)).id, 'operatorActed');
}

async function actOn(site: Site, id: number, act: (trx: Trx, locked: LockedPayment) => Promise<void>): Promise<void> {
  const found = await readPayment(site.db, id);
  await inTransaction(site.db, async (trx) => {
    await act(trx, await lockPayment(trx, found));
    await tellPayment(trx, id, 'operatorActed');
  });
}

async function recordTransfer(trx: Trx, locked: LockedPayment, txHash: string | null): Promise<void> {
  const { capabilities } = gatewayNamed((await readChannel(trx, locked.payment.channel_id)).gateway);
  if (!capabilities.signedWebhooks) {
    if (!txHash || !/^0x[0-9a-f]{64}$/.test(txHash)) {
      throw badRequest('tx_hash: must be 0x and 64 hex digits, so that the transfer cannot pay another order too');
    }
    const holder = await claimTransfer(trx, locked.payment, txHash);
    if (holder) throw conflict('transaction_used', `this transaction has already paid ${holder}`);
  }
  await updatePayment(trx, locked, { tx_hash: txHash });
}

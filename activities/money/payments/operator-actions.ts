import Big from 'big.js';
import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { positiveDecimal } from '../../platform/common/money.js';
import { reason } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { closePaymentCases } from './cases.js';
import { readChannel } from './channel.js';
import { creditPayment, makeUpShortfall } from './credit.js';
import { MOST_TIMES_DUE } from './evidence.js';
import {
  type LockedPayment,
  lockPayment,
  readPayment,
  recordPaymentEvent,
  tellPayment,
  updatePayment,
} from './state.js';
import type { Payment } from './tables.js';
import { channelsSharingWallet, claimTransfer, rivalFor } from './transfers.js';

export const confirmation = z.strictObject({
  received: positiveDecimal.describe("The total that you saw arrive, in the payment's `currency`"),
  tx_hash: z.string().trim().toLowerCase().min(1).max(200).optional(),
  reason,
});

/** An operator's word stands in for the gateway's. A repeat changes nothing. */
export async function confirmPayment(site: Site, id: number, seen: z.output<typeof confirmation>, by: string) {
  const channel = await readChannel(site.db, (await readPayment(site.db, id)).channel_id);
  const sharingWallet = await channelsSharingWallet(site, channel);

  return actOn(site, id, async (trx, locked) => {
    const { payment } = locked;
    const received = new Big(seen.received);
    if (received.eq(payment.received)) return;
    if (received.lt(payment.received)) {
      throw conflict(
        'already_credited',
        both(
          `${payment.received} ${payment.currency} was already credited`,
          `此前已入账 ${payment.received} ${payment.currency}`,
        ),
      );
    }
    if (received.gt(new Big(payment.due).times(MOST_TIMES_DUE))) {
      throw badRequest(
        both(
          `received: is over ${MOST_TIMES_DUE} times the ${payment.due} due; adjust the wallet instead`,
          `到账金额超过应付 ${payment.due} 的 ${MOST_TIMES_DUE} 倍，请改为调整钱包余额`,
        ),
      );
    }

    const txHash = seen.tx_hash ?? payment.tx_hash;
    if (sharingWallet.length > 0)
      await takeTransfer(trx, payment, sharingWallet, txHash, received.minus(payment.received));
    await updatePayment(trx, locked, { confirmed_by: by, tx_hash: txHash });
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
    if (payment.status !== 'short')
      throw conflict('not_short', both(`this payment is ${payment.status}, not short`, `这笔收款不是少付状态`));
    if (order?.paid_at) throw conflict('already_paid', both('its order is already paid', '订单已经支付'));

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

async function takeTransfer(trx: Trx, payment: Payment, channelIds: number[], txHash: string | null, amount: Big) {
  if (!txHash || !/^0x[0-9a-f]{64}$/.test(txHash)) {
    throw badRequest(
      both(
        'tx_hash: must be 0x and 64 hex digits, so that the transfer cannot pay another order too',
        '交易哈希必须是 0x 加 64 位十六进制字符，以免同一笔转账被用于多个订单',
      ),
    );
  }
  const holder = await claimTransfer(trx, payment, txHash);
  if (holder) {
    throw conflict(
      'transaction_used',
      both(`this transaction has already paid ${holder}`, `该交易已用于付款 ${holder}`),
    );
  }

  // Between two payments of one amount the operator decides. Otherwise the amount does.
  const rival =
    !amount.eq(payment.due) && (await rivalFor(trx, payment, channelIds, { txHash, amount: amount.toFixed() }));
  if (rival) {
    throw conflict(
      'transaction_disputed',
      both(
        `that is exactly the amount of payment ${rival}, so the transfer is probably its`,
        `该金额正是付款 ${rival} 的应付金额，这笔转账多半属于它`,
      ),
    );
  }
}

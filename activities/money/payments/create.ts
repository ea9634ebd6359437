import Big from 'big.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { unknown, unsent } from '../gateways/common/outcomes.js';
import { type Checkout, type Outcome, type PaymentOrder, reasonOf } from '../gateways/index.js';
import { callGateway, isForbiddenSandbox, readChannel, TEST_COINS, webhookUrlOf } from './channel.js';
import { fallsShortOfAsked, isFairCheckout } from './evidence.js';
import { returnUrlOf } from './returns.js';
import {
  findPayment,
  isGatewayIdTaken,
  type LockedPayment,
  lockPayment,
  movePayment,
  problemColumns,
  recordPaymentEvent,
  updatePayment,
} from './state.js';
import type { Channel, Payment } from './tables.js';

const LONGEST_CREATE_MS = 30_000;
const BUSY_PAUSE_MS = 1000;

/**
 * Opens the order at the gateway, once: no gateway says what a repeated reference does. If the answer is lost, the
 * buyer never saw where to pay, so the attempt fails and they make another. Returns how long to wait before asking again.
 */
export async function createAtGateway(site: Site, reference: string): Promise<{ pauseMs: number }> {
  const payment = await findPayment(site.db, reference);
  if (payment?.status !== 'creating') return { pauseMs: 0 };

  const outcome = await submitOnce(site, payment);
  if (outcome === 'busy') return { pauseMs: BUSY_PAUSE_MS };

  await inTransaction(site.db, async (trx) => {
    const locked = await lockPayment(trx, payment);
    if (locked.payment.status !== 'creating') return;
    if (outcome.kind === 'ok') await recordCheckout(site, trx, locked, outcome.value);
    else await recordFailure(trx, locked, reasonOf(outcome), outcome.kind === 'refused' ? site.now() : null);
  });
  return { pauseMs: 0 };
}

async function submitOnce(site: Site, payment: Payment): Promise<Outcome<Checkout> | 'busy'> {
  if (payment.submitted_at) {
    const mayStillAnswer = site.now().getTime() - payment.submitted_at.getTime() < LONGEST_CREATE_MS;
    return mayStillAnswer ? 'busy' : unknown(both("the gateway's answer was lost", '网关的响应丢失了'));
  }
  if (payment.expires_at <= site.now()) {
    return unsent(both('it expired before it could be sent to the gateway', '尚未提交给网关就已过期'));
  }

  const channel = await readChannel(site.db, payment.channel_id);
  if (isForbiddenSandbox(site, channel)) return unsent(TEST_COINS);

  const order = await orderFor(site, channel, payment);
  return callGateway(site, channel, async (client) => {
    const claimed = await site.db
      .updateTable('payments')
      .set({ submitted_at: site.now(), sealed_payer: null, payer_ip: null })
      .where('id', '=', payment.id)
      .where('submitted_at', 'is', null)
      .executeTakeFirst();
    return claimed.numUpdatedRows > 0 ? client.createPayment(order) : 'busy';
  });
}

async function orderFor(site: Site, channel: Channel, payment: Payment): Promise<PaymentOrder> {
  const order = await site.db
    .selectFrom('orders')
    .select('order_no')
    .where('id', '=', payment.order_id)
    .executeTakeFirst();

  // The gateway does not learn what was bought.
  return {
    reference: payment.reference,
    amount: payment.asked,
    description: order?.order_no ?? payment.reference,
    webhookUrl: webhookUrlOf(site, channel),
    returnUrl: await returnUrlOf(site, payment),
    expiresAt: payment.expires_at,
    payer: payment.sealed_payer ? site.vault.openJson(payment.sealed_payer) : undefined,
    payerIp: payment.payer_ip ?? undefined,
    mobile: payment.is_mobile,
  };
}

async function recordCheckout(site: Site, trx: Trx, locked: LockedPayment, checkout: Checkout): Promise<void> {
  const { payment } = locked;
  const { gatewayId, pay, expiresAt, reused, ...instructions } = checkout;

  if (reused || (await isGatewayIdTaken(trx, payment, gatewayId))) {
    const reason = both(
      `the gateway handed back its earlier order ${gatewayId}`,
      `网关返回的是此前的订单 ${gatewayId}`,
    );
    return recordFailure(trx, locked, reason, site.now());
  }
  if (!isFairCheckout(payment, checkout)) {
    // Should somebody pay it after all, it is worth no more than the gateway wanted.
    const isLess =
      pay.currency === payment.currency && new Big(pay.amount).gt(0) && fallsShortOfAsked(payment, pay.amount);
    if (isLess) await updatePayment(trx, locked, { due: pay.amount });

    const [asked, wanted] = [`${payment.asked} ${payment.currency}`, `${pay.amount} ${pay.currency}`];
    const reason = both(
      `asked for ${asked}, the gateway wants ${wanted}`,
      `请求收款 ${asked}，网关却要求支付 ${wanted}`,
    );
    return recordFailure(trx, locked, reason, site.now());
  }

  await updatePayment(trx, locked, {
    gateway_id: gatewayId,
    due: pay.amount,
    checkout: JSON.stringify({ ...instructions, expiresAt }),
    expires_at: expiresAt && expiresAt > site.now() && expiresAt < payment.expires_at ? expiresAt : undefined,
  });
  await movePayment(trx, locked, 'waiting');
}

/** `endedAt` is null where the gateway may have the order after all, so that it is still watched. */
async function recordFailure(trx: Trx, locked: LockedPayment, reason: Wording, endedAt: Date | null): Promise<void> {
  await updatePayment(trx, locked, {
    ...problemColumns(reason),
    ended_at: endedAt,
    sealed_payer: null,
    payer_ip: null,
    payer_network: null,
  });
  await movePayment(trx, locked, 'failed');
  await recordPaymentEvent(trx, locked.payment, 'failed', reason);
}

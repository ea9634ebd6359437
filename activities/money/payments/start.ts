import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { z } from 'zod';
import { conflict, parseOrRefuse, Refusal } from '../../platform/common/errors.js';
import { newNumber } from '../../platform/common/ids.js';
import { type Money, positiveMoney, toMoney } from '../../platform/common/money.js';
import { id, idempotencyKey } from '../../platform/common/schemas.js';
import { MINUTE_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { balanceOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import type { OpenedOrder } from '../../trade/checkout/access.js';
import { requirePayable } from '../../trade/checkout/unpaid.js';
import { lockOrder } from '../../trade/orders/state.js';
import type { Order } from '../../trade/orders/tables.js';
import { holdWalletPart, walletPartOf } from '../../trade/orders/wallet-part.js';
import { gatewayNamed } from '../gateways/index.js';
import { requireWithinAttemptCaps } from './attempt-caps.js';
import { readChannel } from './channel.js';
import { creditedToOrder } from './credit.js';
import { facts, inWords } from './facts.js';
import { requireChannelAllowed } from './product-channels.js';
import { quotePayment } from './quote.js';
import { readPayment, recordPaymentEvent, tellPayment } from './state.js';
import type { Channel, Payment } from './tables.js';
import { amountOfItsOwn, channelsSharingWallet } from './transfers.js';

const TOP_UP_MINUTES = 30;
const SHORTEST_MINUTES = 5;
const CHECKOUT_PATIENCE_MS = 5000;

const paymentRequest = z.strictObject({
  channel_id: id,
  idempotency_key: idempotencyKey,
  payer: z.record(z.string(), z.unknown()).optional().describe("As the channel's `payer_fields` say"),
  mobile: z.boolean().default(false),
});

export const orderPaymentRequest = paymentRequest.extend({
  use_wallet: z
    .boolean()
    .default(false)
    .describe("Sets the member's balance aside for the order, and asks only for the rest"),
});

export const topUpRequest = paymentRequest.extend({ amount: positiveMoney });

interface Purpose {
  buyerId: number;
  orderId: number | null;
  /** The payer's. */
  address: string;
  /** Left out where it depends on what was paid before. */
  fixedAmount?: Money;
  amount(): Promise<Money>;
  expiresAt: Date;
  /** Makes this purpose's requests take turns. */
  lock(trx: Trx): Promise<unknown>;
  /** Refuses a new attempt for this amount that may not be made. */
  admit?(trx: Trx, channel: Channel, amount: Money): Promise<void>;
}

/** Asks only for what the wallet's part and earlier, short attempts have left to pay. */
export function startOrderPayment(
  site: Site,
  order: OpenedOrder,
  request: z.output<typeof orderPaymentRequest>,
  address: string,
) {
  const soonest = site.now().getTime() + SHORTEST_MINUTES * MINUTE_MS;
  if (request.use_wallet && !order.may_use_wallet) {
    throw new Refusal(401, 'unauthorized', both('sign in to pay from the wallet', '请先登录，再用余额支付'));
  }
  const usesWallet = request.use_wallet && !order.is_guest;

  return startPayment(site, request, {
    buyerId: order.buyer_id,
    orderId: order.id,
    address,
    expiresAt: new Date(Math.max(order.expires_at?.getTime() ?? 0, soonest)),
    async amount() {
      requirePayable(order, site.now());
      return (await shareOut(site.db, order, usesWallet)).left;
    },
    lock: (trx) => lockOrder(trx, order.id),
    async admit(trx, channel, amount) {
      requirePayable(await lockOrder(trx, order.id), site.now());
      await requireChannelAllowed(trx, channel, order.id);

      const { left, toSetAside } = await shareOut(trx, order, usesWallet);
      if (left !== amount) {
        throw conflict('balance_changed', both('the wallet has just changed; try again', '钱包余额刚刚有变动，请重试'));
      }
      if (toSetAside) await holdWalletPart(trx, order, toSetAside);
    },
  });
}

export function startTopUp(site: Site, buyerId: number, request: z.output<typeof topUpRequest>, address: string) {
  return startPayment(site, request, {
    buyerId,
    orderId: null,
    address,
    expiresAt: new Date(site.now().getTime() + TOP_UP_MINUTES * MINUTE_MS),
    fixedAmount: request.amount,
    amount: async () => request.amount,
    lock: (trx) => lockName(trx, `top-up:${buyerId}`),
  });
}

async function startPayment(site: Site, request: z.output<typeof paymentRequest>, purpose: Purpose): Promise<Payment> {
  const request_key = `${purpose.buyerId}:${purpose.orderId ?? 'wallet'}:${request.idempotency_key}`;

  async function findEarlier(db: Db): Promise<Payment | undefined> {
    const earlier = await db
      .selectFrom('payments')
      .selectAll()
      .where('request_key', '=', request_key)
      .executeTakeFirst();
    const isOtherAmount = earlier && earlier.amount !== (purpose.fixedAmount ?? earlier.amount);
    if (earlier && (earlier.channel_id !== request.channel_id || isOtherAmount)) {
      throw conflict(
        'idempotency_key_reused',
        both('this idempotency key was already used for another payment', '该请求编号已用于另一笔支付'),
      );
    }
    return earlier;
  }

  const earlier = await findEarlier(site.db);
  if (earlier) return awaitCheckout(site, earlier);

  const channel = await readChannel(site.db, request.channel_id);
  if (!channel.is_enabled) {
    throw conflict('channel_disabled', both(`${channel.name} takes no payments just now`, `${channel.name} 暂不可用`));
  }
  const { payerFields } = gatewayNamed(channel.gateway);
  const payer = payerFields && parseOrRefuse(z.object({ payer: payerFields }), request).payer;
  const quote = await quotePayment(site, channel, await purpose.amount());
  const sharingWallet = await channelsSharingWallet(site, channel);
  const network = networkOf(purpose.address);

  const payment = await inTransaction(site.db, async (trx) => {
    await purpose.lock(trx);
    const twin = await findEarlier(trx);
    if (twin) return twin;
    await requireWithinAttemptCaps(site, trx, { ...purpose, network });
    const asked = sharingWallet.length > 0 ? await amountOfItsOwn(trx, sharingWallet, quote, site.now()) : quote.asked;
    await purpose.admit?.(trx, channel, quote.amount);

    const stored = await trx
      .insertInto('payments')
      .values({
        ...quote,
        asked,
        due: asked,
        reference: newNumber('PY', site.now()),
        request_key,
        channel_id: channel.id,
        buyer_id: purpose.buyerId,
        order_id: purpose.orderId,
        sealed_payer: payer ? site.vault.sealJson(payer) : null,
        payer_ip: purpose.address.replace(/^::ffff:/, ''),
        payer_network: network,
        is_mobile: request.mobile,
        created_at: site.now(),
        expires_at: purpose.expiresAt,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await recordPaymentEvent(
      trx,
      stored,
      'started',
      facts.started({ asked: inWords(asked, quote.currency), channel: channel.name }),
    );
    await tellPayment(trx, stored.id, null);
    return stored;
  });
  return awaitCheckout(site, payment);
}

/** What is left for a gateway to bring, and what would have to be set aside from the wallet first. */
async function shareOut(db: Db, order: Order, usesWallet: boolean): Promise<{ left: Money; toSetAside?: Money }> {
  const part = await walletPartOf(db, order.id);
  const credited = new Big(await creditedToOrder(db, order.id));
  const balance = new Big(await balanceOf(db, order.buyer_id));

  // Short payments count for as long as their money is in the wallet, so they are no part of what is set aside.
  const arrived = credited.lt(balance) ? credited : balance;
  const toSetAside = usesWallet && part === undefined ? balance.minus(arrived) : new Big(0);
  const left = new Big(order.amount).minus(arrived).minus(part ?? toSetAside);
  if (left.lte(0)) {
    throw conflict(
      'wallet_covers_order',
      both('enough has arrived for this order; pay it from the wallet', '钱包余额已足够，请直接用余额支付'),
    );
  }
  return { left: toMoney(left), toSetAside: toSetAside.gt(0) ? toMoney(toSetAside) : undefined };
}

/** Saves the page a round of polling. If the gateway or Temporal is slow, the reply says `creating`. */
async function awaitCheckout(site: Site, started: Payment): Promise<Payment> {
  const deadline = performance.now() + CHECKOUT_PATIENCE_MS;
  let payment = started;
  for (let pauseMs = 25; payment.status === 'creating' && performance.now() < deadline; pauseMs *= 1.5) {
    await sleep(Math.min(pauseMs, 500));
    payment = await readPayment(site.db, payment.id);
  }
  return payment;
}

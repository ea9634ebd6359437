import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { conflict, parseOrRefuse } from '../../platform/common/errors.js';
import { newNumber } from '../../platform/common/ids.js';
import { type Money, positiveMoney, toMoney } from '../../platform/common/money.js';
import { id, idempotencyKey } from '../../platform/common/schemas.js';
import { MINUTE_MS } from '../../platform/common/time.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { balanceOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { requirePayable } from '../../trade/checkout/unpaid.js';
import { lockOrder } from '../../trade/orders/state.js';
import type { Order } from '../../trade/orders/tables.js';
import { gatewayNamed } from '../gateways/index.js';
import { readChannel } from './channel.js';
import { creditedToOrder } from './credit.js';
import { quotePayment } from './quote.js';
import { readPayment, recordPaymentEvent, tellPayment } from './state.js';
import type { Payment } from './tables.js';

const TOP_UP_MINUTES = 30;
const SHORTEST_MINUTES = 5;
const MAX_ATTEMPTS_PER_ORDER = 10;
const MAX_OPEN_TOP_UPS = 10;
const CHECKOUT_PATIENCE_MS = 5000;

export const paymentRequest = z.strictObject({
  channel_id: id,
  idempotency_key: idempotencyKey,
  payer: z.record(z.string(), z.unknown()).optional().describe("As the channel's `payer_fields` say"),
  mobile: z.boolean().default(false),
});

export const topUpRequest = paymentRequest.extend({ amount: positiveMoney });

interface Purpose {
  buyerId: number;
  orderId: number | null;
  /** Left out where it depends on what was paid before. */
  fixedAmount?: Money;
  amount(): Promise<Money>;
  expiresAt: Date;
  /** Makes this purpose's requests take turns. */
  lock(trx: Trx): Promise<unknown>;
  /** Refuses a new attempt that may not be made. */
  admit(trx: Trx): Promise<void>;
}

/** Asks only for what earlier, short attempts have left to pay. */
export function startOrderPayment(site: Site, order: Order, request: z.output<typeof paymentRequest>) {
  const soonest = site.now().getTime() + SHORTEST_MINUTES * MINUTE_MS;

  return startPayment(site, request, {
    buyerId: order.buyer_id,
    orderId: order.id,
    expiresAt: new Date(Math.max(order.expires_at?.getTime() ?? 0, soonest)),
    amount() {
      requirePayable(order, site.now());
      return leftToPay(site.db, order);
    },
    lock: (trx) => lockOrder(trx, order.id),
    async admit(trx) {
      requirePayable(await lockOrder(trx, order.id), site.now());
      if ((await count(trx, sql`order_id = ${order.id}`)) >= MAX_ATTEMPTS_PER_ORDER) {
        throw conflict('too_many_payments', `an order may have at most ${MAX_ATTEMPTS_PER_ORDER} payment attempts`);
      }
    },
  });
}

export function startTopUp(site: Site, buyerId: number, request: z.output<typeof topUpRequest>) {
  const now = site.now();

  return startPayment(site, request, {
    buyerId,
    orderId: null,
    expiresAt: new Date(now.getTime() + TOP_UP_MINUTES * MINUTE_MS),
    fixedAmount: request.amount,
    amount: async () => request.amount,
    lock: (trx) => lockName(trx, `top-up:${buyerId}`),
    async admit(trx) {
      const isOpen = sql`buyer_id = ${buyerId} and order_id is null and ended_at is null and expires_at > ${now}`;
      if ((await count(trx, isOpen)) >= MAX_OPEN_TOP_UPS) {
        throw conflict(
          'too_many_payments',
          `at most ${MAX_OPEN_TOP_UPS} top-ups may be open; pay one or let it expire`,
        );
      }
    },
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
      throw conflict('idempotency_key_reused', 'this idempotency key was already used for another payment');
    }
    return earlier;
  }

  const earlier = await findEarlier(site.db);
  if (earlier) return awaitCheckout(site, earlier);

  const channel = await readChannel(site.db, request.channel_id);
  if (!channel.is_enabled) throw conflict('channel_disabled', `${channel.name} takes no payments just now`);
  const { payerFields } = gatewayNamed(channel.gateway);
  const payer = payerFields && parseOrRefuse(z.object({ payer: payerFields }), request).payer;
  const quote = await quotePayment(site, channel, await purpose.amount());

  const payment = await inTransaction(site.db, async (trx) => {
    await purpose.lock(trx);
    const twin = await findEarlier(trx);
    if (twin) return twin;
    await purpose.admit(trx);

    const stored = await trx
      .insertInto('payments')
      .values({
        ...quote,
        due: quote.asked,
        reference: newNumber('PY', site.now()),
        request_key,
        channel_id: channel.id,
        buyer_id: purpose.buyerId,
        order_id: purpose.orderId,
        sealed_payer: payer ? site.vault.sealJson(payer) : null,
        is_mobile: request.mobile,
        created_at: site.now(),
        expires_at: purpose.expiresAt,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await recordPaymentEvent(trx, stored, 'started', `${quote.asked} ${quote.currency} through ${channel.name}`);
    await tellPayment(trx, stored.id, null);
    return stored;
  });
  return awaitCheckout(site, payment);
}

async function leftToPay(db: Db, order: Order): Promise<Money> {
  const [credited, balance] = [new Big(await creditedToOrder(db, order.id)), await balanceOf(db, order.buyer_id)];
  const left = new Big(order.amount).minus(credited.lt(balance) ? credited : balance);
  if (left.lte(0)) throw conflict('wallet_covers_order', 'enough has arrived for this order; pay it from the wallet');
  return toMoney(left);
}

async function count(trx: Trx, condition: ReturnType<typeof sql>): Promise<number> {
  const { rows } = await sql<{ count: number }>`select count(*) from payments where ${condition}`.execute(trx);
  return rows[0]?.count ?? 0;
}

/** Saves the page a round of polling. If the gateway or Temporal is slow, the reply says `creating`. */
async function awaitCheckout(site: Site, started: Payment): Promise<Payment> {
  const deadline = performance.now() + CHECKOUT_PATIENCE_MS;
  let payment = started;
  while (payment.status === 'creating' && performance.now() < deadline) {
    await sleep(50);
    payment = await readPayment(site.db, payment.id);
  }
  return payment;
}

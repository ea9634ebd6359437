import Big from 'big.js';
import { sql } from 'kysely';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { tellWorkflow } from '../../../activities/platform/outbox/outbox.js';
import { GATEWAY_NAMES, startSandbox } from '../../../sandbox/index.js';
import { addChannel, attemptOn, payerOf, paymentOf } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { addMember, guestOf, item, liftCheckoutCaps } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

export const GATEWAYS = [...GATEWAY_NAMES];

/** These are given the price in yuan, and take that amount or none. */
export const FIAT_PRICED = ['epay', 'bepusdt', 'epusdt'];

export const except = (...names) => GATEWAYS.filter((name) => !names.includes(name));

export const share = (amount, factor) => new Big(amount).times(factor).toFixed();

/** A site and a sandbox for one test file. The books are audited after each test. */
export function usePaymentSite(options = {}) {
  const world = {
    shop: undefined,
    sandbox: undefined,
    channel: (gateway, fields?) => addChannel(world.shop, world.sandbox, gateway, fields),

    /** A guest's order for one card at 70.00, which is 10 USDT, and an attempt to pay it. */
    async order(channel, { price = '70.00', buyer = guestOf(world.shop) } = {}) {
      const goods = await addCardProduct(world.shop, { count: 1, price });
      const order = await buyer.buy([item(goods)]);
      const payer = payerOf(world.shop, order);
      const attempt = async (through = channel) => follow(world.shop, through, await payer.start(through));
      return {
        goods,
        order,
        payer,
        attempt,
        payment: channel && (await attempt()),
        delivered: () =>
          eventually(async () => {
            const read = await payer.get('');
            expect(read.lines[0].delivery?.payload).toBe(goods.cards[0]);
            return read;
          }),
        expire: () => expireOrder(world.shop, order, payer),
      };
    },

    async topUp(channel, amount = '70.00') {
      const member = await addMember(world.shop, { balance: '0' });
      const started = await member.post('/top-ups', attemptOn(channel, { amount }));
      return { member, payment: await follow(world.shop, channel, started) };
    },
  };

  beforeAll(async () => {
    [world.shop, world.sandbox] = await Promise.all([startSite(options), startSandbox()]);
    await liftCheckoutCaps(world.shop);
  });
  afterEach(async () => {
    await Promise.all(GATEWAYS.map((name) => world.sandbox.gateway(name).behave()));
    await world.shop.expectCleanBooks();
  });
  afterAll(() => Promise.all([world.shop.stop(), world.sandbox.close()]));
  return world;
}

/** A payment as its buyer was shown it, with ways to drive and watch it. */
export async function follow(shop, channel, started) {
  const { reference } = started;
  const read = () => paymentOf(shop, started);
  const { id } = await read();
  const when = (expected) =>
    eventually(async () => {
      const payment = await read();
      expect(payment).toMatchObject(typeof expected === 'string' ? { status: expected } : expected);
      return payment;
    });
  const row = shop.db.updateTable('payments').where('id', '=', id);
  const check = () => shop.admin.post(`/payments/${id}/check`);

  return {
    ...started,
    id,
    read,
    when,
    check,
    async pay(options?) {
      await eventually(async () => expect((await read()).status).not.toBe('creating'));
      return channel.standIn.pay(reference, options);
    },
    /** The order as the stand-in has it. */
    theirs: async () => (await channel.standIn.payments()).find((payment) => payment.reference === reference),
    webhook: (options?) => channel.standIn.sendWebhook(reference, options),
    webhooks: async () => (await shop.admin.get(`/webhooks?reference=${reference}`)).items,
    openCase: () =>
      shop.db
        .selectFrom('cases')
        .selectAll()
        .where('subject', '=', reference)
        .where('status', '=', 'open')
        .executeTakeFirst(),

    /** Returns once the workflow has looked at everything that it was told so far. */
    async settled() {
      await row.set({ gateway_status: null, problem: null }).execute();
      await check();
      return eventually(async () => {
        const payment = await read();
        expect(payment.gateway_status ?? payment.problem).not.toBeNull();
        return payment;
      });
    },

    /** Moves its times back, as if this long had passed. */
    async age(interval) {
      const earlier = (column) => sql`${sql.ref(column)} - ${interval}::interval`;
      await row
        .set({
          expires_at: earlier('expires_at'),
          claimed_paid_at: earlier('claimed_paid_at'),
          prompted_at: earlier('prompted_at'),
        })
        .execute();
      await check();
    },
  };
}

async function expireOrder(shop, { order_no }, payer) {
  await shop.db.updateTable('orders').set({ expires_at: new Date() }).where('order_no', '=', order_no).execute();
  await tellWorkflow(shop.db, { workflow: 'checkout', key: order_no, signal: 'orderChanged' });
  await eventually(async () => expect((await payer.get('')).status).toBe('canceled'));
}

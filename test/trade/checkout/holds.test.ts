import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { networkOf } from '../../../activities/platform/http/address-rules.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { addMember, guestOf, item, liftCheckoutCaps, linkHolder, outcomeOf } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

const HOLD_MS = 30 * 60_000;

let shop;
let aheadMs = 0;

beforeAll(async () => {
  const now = () => new Date(Date.now() + aheadMs);
  shop = await startSite({ worker: false, env: { TRUSTED_PROXIES: '127.0.0.1' }, now });
});
afterEach(async () => {
  await shop.stopWorker();
  await shop.expectCleanBooks();
});
afterAll(() => shop.stop());

/** Sends `count` orders at once, and counts how they end. */
async function race(count, order) {
  const tally = {};
  for (const reply of await Promise.all(Array.from({ length: count }, (_, n) => order(n + 1)))) {
    tally[outcomeOf(reply)] = (tally[outcomeOf(reply)] ?? 0) + 1;
  }
  return tally;
}

test.each([
  ['192.0.2.7', '192.0.2.7'],
  ['::ffff:192.0.2.7', '192.0.2.7'],
  ['192.0.2.7:51234', '192.0.2.7'],
  ['2001:DB8:1:2:a:b:c:d', '2001:db8:1:2::/64'],
  ['[2001:db8:1:2::1]:443', '2001:db8:1:2::/64'],
  ['nonsense', 'unknown'],
])('the address %s is the visitor %s', (address, network) => expect(networkOf(address)).toBe(network));

describe('caps hold against simultaneous checkouts', () => {
  test('from one IPv6 /64, and spare its neighbour', async () => {
    const cart = [item(await addCardProduct(shop, { count: 20 }))];

    expect(await race(12, (n) => guestOf(shop, `2001:db8:0:1::${n}`).order(cart))).toEqual({
      ok: 5,
      '409 too_many_unpaid_orders': 7,
    });
    expect(outcomeOf(await guestOf(shop, '2001:db8:0:2::1').order(cart))).toBe('ok');
  });

  test('by one member from many addresses, who can still buy outright', async () => {
    const member = await addMember(shop);
    const cart = [item(await addCardProduct(shop, { count: 50 }))];

    expect(await race(8, (n) => member.from(`198.51.100.${n}`).order(cart))).toEqual({
      ok: 3,
      '409 too_many_unpaid_orders': 5,
    });
    expect(outcomeOf(await member.order([{ ...cart[0], quantity: 40 }], { pay_from_wallet: true }))).toBe('ok');
  });

  test('in units, of limited stock only', async () => {
    const goods = await addManualProduct(shop, { stock: 500 });
    const guest = guestOf(shop, '203.0.113.1');
    const member = await addMember(shop);

    expect(await race(4, () => guest.order([item(goods, 7), item(goods, 8)]))).toEqual({
      ok: 2,
      '409 too_many_units_held': 2,
    });
    expect(await race(3, (n) => member.from(`203.0.113.1${n}`).order([item(goods, 11)]))).toEqual({
      ok: 1,
      '409 too_many_units_held': 2,
    });
    expect(outcomeOf(await guest.order([item(await addManualProduct(shop), 1000)]))).toBe('ok');
  });

  test('and canceling makes room again', async () => {
    const cart = [item(await addManualProduct(shop, { stock: 500 }), 30)];
    const guest = guestOf(shop, '203.0.113.2');
    const order = await guest.buy(cart);

    expect(outcomeOf(await guest.order(cart))).toBe('409 too_many_units_held');
    await linkHolder(shop, order).cancel();
    expect(outcomeOf(await guest.order(cart))).toBe('ok');
  });
});

describe('expiry', () => {
  beforeAll(() => liftCheckoutCaps(shop));

  const endOf = (order) => eventually(() => shop.temporal.workflow.getHandle(`checkout-${order.order_no}`).result());

  test('frees the stock when the time is up, and forgets the address', async () => {
    const cart = [item(await addCardProduct(shop, { count: 1 }))];
    const order = await guestOf(shop, '203.0.113.3').buy(cart);

    aheadMs += HOLD_MS - 4000;
    await shop.startWorker();
    expect(await endOf(order)).toBe('expired');
    expect(Date.now() + aheadMs).toBeGreaterThanOrEqual(Date.parse(order.expires_at));

    expect((await linkHolder(shop, order).read()).status).toBe('canceled');
    expect(await shop.db.selectFrom('checkouts').selectAll().where('network', '=', '203.0.113.3').execute()).toEqual(
      [],
    );
    expect(outcomeOf(await guestOf(shop).order(cart))).toBe('ok');
  });

  test('refuses payment though the workflow was lost, and the sweep restarts it', async () => {
    const member = await addMember(shop);
    const order = await member.buy([item(await addCardProduct(shop))]);
    await shop.db.deleteFrom('outbox').execute();
    aheadMs += HOLD_MS;

    expect(outcomeOf(await member.send('POST', `/orders/${order.order_no}/pay`))).toBe('409 order_expired');
    expect(await linkHolder(shop, order).read()).toMatchObject({ status: 'pending_payment', can_pay: false });

    await shop.startWorker();
    await shop.admin.post('/sweep');
    expect(await endOf(order)).toBe('expired');
    expect(await member.balance()).toBe('1000.00');
  });

  test('is called off by payment', async () => {
    await shop.startWorker();
    const member = await addMember(shop);
    const order = await member.buy([item(await addCardProduct(shop))]);

    const handle = shop.temporal.workflow.getHandle(`checkout-${order.order_no}`);
    await eventually(async () => expect((await handle.query('status')).stage).toBe('awaiting_payment'));

    await member.post(`/orders/${order.order_no}/pay`);
    expect(await endOf(order)).toBe('paid');
    await expectDiscreetHistory(shop, `checkout-${order.order_no}`, [order.token, member.email], 'checkout-paid');
  });
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import {
  cancelUnanswered,
  deliveryOf,
  movableClock,
  openCaseKinds,
  procurementWhen,
} from '../../support/procurement.js';
import { eventually } from '../../support/site.js';
import { startTimeSkippingSite } from '../../support/time-skipping.js';

const clock = movableClock();
let shop;
beforeAll(async () => {
  shop = await startTimeSkippingSite({ now: clock.now });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

test('a callback is tried for about three days, then is a case that a resend closes', async () => {
  let isUp = false;
  const receiver = await listen(() => ({ body: { ok: isUp } }));
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop)];
  const order = await peer.buy(goods.skuId, { callback_url: receiver.url });
  // The second attempt is the first that the order's own workflow makes.
  await eventually(() => expect(receiver.requests.length).toBeGreaterThan(1));

  await shop.skip('60 hours');
  expect(await openCaseKinds(shop, order)).toEqual([]);
  await shop.skip('20 hours');
  await eventually(async () => expect(await openCaseKinds(shop, order)).toEqual(['callback_given_up']));
  expect(receiver.requests).toHaveLength(20);

  isUp = true;
  await shop.admin.post(`/orders/${order.order_id}/resend-callback`);
  await eventually(async () => expect(await openCaseKinds(shop, order)).toEqual([]));
  await receiver.close();
});

test('a supplier that takes days is polled all that time, in a history that stays short', async () => {
  const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop)];
  const order = await peer.buy(supplier.skuId);
  const { line_no } = await procurementWhen(shop, order, 'accepted');

  await shop.skip('4 days');
  const polls = supplier.requests.filter(({ url }) => url.endsWith('/orders/100')).length;
  const { events } = await shop.temporal.workflow.getHandle(`procurement-${line_no}`).fetchHistory();
  expect(polls).toBeGreaterThan(150);
  expect(polls).toBeLessThan(250);
  expect(events.length).toBeLessThan(520);
  const { currentDetails } = await shop.temporal.workflow
    .getHandle(`procurement-${line_no}`)
    .query('__temporal_workflow_metadata');
  expect(currentDetails).toMatch(/has not delivered yet\n\nBuy 1 × Goods for buyer .*\[Open in the console\]/);

  const card = supplier.deliver(supplier.orders[0]);
  await shop.skip('1 hour');
  expect((await deliveryOf(peer, order)).fulfillment.payload).toBe(card);
  await supplier.close();
});

test("a purchase is retried at the connection's intervals, the last repeating", async () => {
  const peer = await addPeer(shop);
  const supplier = await resellFromFake(shop, { max_retries: 3, retry_intervals: [3600, 86_400] });
  await supplier.close();
  const order = await peer.buy(supplier.skuId);

  const failures = async () => (await procurementWhen(shop, order, 'pending')).purchases[0]?.failures;
  await expect.poll(failures).toBe(1);
  await shop.skip('2 hours');
  await expect.poll(failures).toBe(2);
  await shop.skip('24 hours');
  await expect.poll(failures).toBe(3);
  await shop.skip('24 hours');

  expect((await procurementWhen(shop, order, 'exception')).failure_reason).toContain('4 attempts failed');
  expect(await peer.balance()).toBe('990.00');
});

test('a cancellation that gets no answer becomes a case, and goes on asking', async () => {
  const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop)];
  const order = await peer.buy(supplier.skuId);
  await procurementWhen(shop, order, 'accepted');

  supplier.on.cancel = () => ({ status: 503, body: 'down' });
  await cancelUnanswered(clock, peer, order, supplier);
  await shop.skip('2 hours');
  expect(await openCaseKinds(shop, order)).toEqual(['cancellation_stuck']);

  supplier.on.cancel = () => ({ body: { ok: true, status: 'canceled' } });
  await shop.skip('1 hour');
  await procurementWhen(shop, order, 'canceled');
  expect([await openCaseKinds(shop, order), await peer.balance()]).toEqual([[], '1000.00']);
  await supplier.close();
});

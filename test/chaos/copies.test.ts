import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { resellFromFake } from '../support/fake-supplier.js';
import { addCardProduct } from '../support/goods.js';
import { listen } from '../support/http.js';
import { addPeer, peerClient } from '../support/peer.js';
import { deliveryOf, procurementWhen } from '../support/procurement.js';
import { eventually, startSite } from '../support/site.js';

// Two APIs and two workers of one site. They share the database and the namespace, and nothing in memory.
let first;
let second;

beforeAll(async () => {
  first = await startSite();
  second = await startSite({ env: first.env });
});
afterAll(() => Promise.all([first.stop(), second.stop()]));

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

async function addPeerOfBoth(balance = '1000.00') {
  const peer = await addPeer(first, { balance });
  return [peer, peerClient(second.url, peer.credential)];
}

/** Sends one order to both APIs at once. */
async function buyAtBoth(peers, skuId, fields = {}) {
  const downstream_order_no = randomUUID();
  const [one, other] = await Promise.all(peers.map((peer) => peer.buy(skuId, { downstream_order_no, ...fields })));
  expect(other.order_id).toBe(one.order_id);
  return one;
}

test('the last cards are each sold once', async () => {
  const peers = await addPeerOfBoth();
  const { skuId, cards } = await addCardProduct(first, { count: 10 });

  const replies = await times(24, (index) => peers[index % 2].order(skuId));
  const sold = await Promise.all(replies.filter(({ body }) => body.ok).map(({ body }) => peers[1].read(body)));

  expect(sold.map(({ fulfillment }) => fulfillment.payload).sort()).toEqual(cards.toSorted());
  expect(await peers[0].balance()).toBe('900.00');
  await first.expectCleanBooks();
});

test('a wallet is not overdrawn', async () => {
  const peers = await addPeerOfBoth('35.00');
  const { skuId } = await addCardProduct(first, { count: 20 });

  const replies = await times(12, (index) => peers[index % 2].order(skuId));

  expect(replies.filter(({ body }) => body.ok)).toHaveLength(3);
  expect(await peers[1].balance()).toBe('5.00');
});

test('a price changed at one API is listed by the other at once', async () => {
  const [, peer] = await addPeerOfBoth();
  const { productId, skuId } = await addCardProduct(first);
  const listedPrice = async () => (await peer.get(`/products/${productId}`)).product.skus[0].price_amount;

  expect(await listedPrice()).toBe('10.00');
  await first.admin.patch(`/skus/${skuId}`, { price: '12.00' });
  expect(await listedPrice()).toBe('12.00');
});

test('resold orders are bought once and called back, with both workers at work', async ({ onTestFinished }) => {
  const peers = await addPeerOfBoth();
  const supplier = await resellFromFake(first);
  const receiver = await listen(() => ({ body: { ok: true } }));
  onTestFinished(() => Promise.all([supplier.close(), receiver.close()]));

  supplier.on.create = (request) => {
    const order = supplier.take(request);
    supplier.deliver(order);
    return { body: supplier.viewOf(order) };
  };
  const calls = [first, second].map(({ site }) => vi.spyOn(site.http, 'send'));

  const orders = await times(30, () => buyAtBoth(peers, supplier.skuId, { callback_url: receiver.url }));
  const cards = await Promise.all(orders.map(async (order) => (await deliveryOf(peers[1], order)).fulfillment.payload));
  await eventually(() => expect(new Set(receiver.requests.map(({ json }) => json.order_id)).size).toBe(30));

  expect(new Set(cards).size).toBe(30);
  expect(supplier.orders).toHaveLength(30);
  expect(await peers[0].balance()).toBe('700.00');
  for (const send of calls) expect(send).toHaveBeenCalled();
  await first.expectCleanBooks();
});

test('one worker finishes what the other left', async ({ onTestFinished }) => {
  const peers = await addPeerOfBoth();
  const supplier = await resellFromFake(first);
  onTestFinished(supplier.close);
  supplier.on.cancel = (order) => ({ body: supplier.viewOf(Object.assign(order, { status: 'canceled' })) });

  await second.stopWorker();
  const order = await buyAtBoth(peers, supplier.skuId);
  await procurementWhen(first, order, 'accepted');
  await Promise.all([first.stopWorker(), second.startWorker()]);

  await Promise.all(peers.map((peer) => eventually(async () => expect((await peer.cancel(order)).body.ok).toBe(true))));
  const workflow = second.temporal.workflow.getHandle(`procurement-${order.order_no}-01`);

  expect(await workflow.result()).toBe('canceled');
  expect(await peers[0].balance()).toBe('1000.00');
  await first.expectCleanBooks();
});

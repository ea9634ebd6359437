import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct, connect, resell } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { deliveryOf } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
// Its worker runs only where a test starts it, so that no callback can overtake a receipt on a slow machine.
let provider;
beforeAll(async () => {
  [shop, provider] = await Promise.all([startSite(), startSite({ worker: false })]);
});
afterAll(async () => {
  for (const site of [shop, provider]) await site.expectCleanBooks();
  await Promise.all([shop.stop(), provider.stop()]);
});

async function buyOfferingReceipt({ skuId }, prefer = 'return=representation, receipt') {
  const receiver = await listen(() => ({ body: { ok: true } }));
  onTestFinished(receiver.close);

  const peer = await addPeer(provider);
  const fields = { sku_id: skuId, quantity: 1, downstream_order_no: randomUUID(), callback_url: receiver.url };
  const { body: order } = await peer.send('POST', '/orders', fields, { Prefer: prefer });
  return { peer, order, callbacks: () => receiver.requests.map(({ json }) => json) };
}

async function runProviderWorker() {
  await provider.startWorker();
  onTestFinished(provider.stopWorker);
}

async function callbackOf({ order_id, order_no }) {
  const { db } = provider;
  const { status } = await db.selectFrom('callbacks').selectAll().where('order_id', '=', order_id).executeTakeFirst();
  const queued = await db.selectFrom('outbox').selectAll().where('order_no', '=', order_no).execute();
  return { status, queued: queued.map((row) => (row.available_at > row.created_at ? 'later' : 'now')) };
}

test('a receipt takes the place of the callback, once however often it comes', async () => {
  const goods = await addCardProduct(provider);
  const { peer, order } = await buyOfferingReceipt(goods);
  expect(order).toMatchObject({ awaits_receipt: true, fulfillment: { payload: goods.cards[0] } });
  expect(await callbackOf(order)).toEqual({ status: 'pending', queued: ['later'] });

  await Promise.all([1, 2, 3].map(() => peer.post(`/orders/${order.order_id}/receipt`)));

  expect(await callbackOf(order)).toEqual({ status: 'acknowledged', queued: [] });
  const events = provider.db.selectFrom('order_events').select('kind').where('order_id', '=', order.order_id);
  expect(await events.execute()).toEqual([{ kind: 'callback_out' }]);
  expect((await provider.admin.get(`/orders/${order.order_id}`)).workflows).toEqual([]);
});

test('with no receipt, the callback brings the cards', async () => {
  const goods = await addCardProduct(provider);
  const { callbacks } = await buyOfferingReceipt(goods);
  await runProviderWorker();

  await expect.poll(callbacks).toMatchObject([{ status: 'completed', fulfillment: { payload: goods.cards[0] } }]);
});

test.each(['before', 'after'])('a refund made %s the receipt is called back', async (when) => {
  const { peer, order, callbacks } = await buyOfferingReceipt(await addCardProduct(provider));
  const { lines } = await provider.admin.get(`/orders/${order.order_id}`);
  const refund = { amount: '10.00', reason: 'Faulty', idempotency_key: randomUUID() };

  if (when === 'before') await provider.admin.post(`/lines/${lines[0].id}/refund`, refund);
  await peer.post(`/orders/${order.order_id}/receipt`);
  if (when === 'after') await provider.admin.post(`/lines/${lines[0].id}/refund`, refund);
  await runProviderWorker();

  await expect.poll(callbacks).toMatchObject([{ status: 'refunded' }]);
});

test("one receipt confirms the buyer's other orders that it lists, and nobody else's", async () => {
  const goods = await addCardProduct(provider);
  const [{ peer, order }, { order: foreign }] = [await buyOfferingReceipt(goods), await buyOfferingReceipt(goods)];
  const fields = { sku_id: goods.skuId, quantity: 1, callback_url: provider.url };
  const { body: second } = await peer.send('POST', '/orders', fields, { Prefer: 'return=representation, receipt' });
  const statuses = async () =>
    (await Promise.all([order, second, foreign].map(callbackOf))).map(({ status }) => status);

  await peer.post(`/orders/${order.order_id}/receipt`, { also: [second.order_id, 'junk'] });
  expect(await statuses()).toEqual(['acknowledged', 'pending', 'pending']);

  await peer.post(`/orders/${order.order_id}/receipt`, { also: [second.order_id, foreign.order_id] });
  expect(await statuses()).toEqual(['acknowledged', 'acknowledged', 'pending']);
});

test("another buyer's receipt finds no order", async () => {
  const { order } = await buyOfferingReceipt(await addCardProduct(provider));
  const stranger = await addPeer(provider);

  const reply = await stranger.send('POST', `/orders/${order.order_id}/receipt`);
  expect([reply.status, reply.body.error_code]).toEqual([404, 'order_not_found']);
  expect((await callbackOf(order)).status).toBe('pending');
});

test.each(['return=representation', 'receipt', ''])('with "Prefer: %s" the callback does not wait', async (prefer) => {
  const { peer, order } = await buyOfferingReceipt(await addCardProduct(provider), prefer);
  await peer.post(`/orders/${order.order_id}/receipt`);

  expect(order.awaits_receipt).toBeUndefined();
  expect(await callbackOf(order)).toEqual({ status: 'pending', queued: ['now'] });
});

test('goods that the reply did not carry are called back at once', async () => {
  const { peer, order } = await buyOfferingReceipt(await addManualProduct(provider));
  const { lines } = await provider.admin.get(`/orders/${order.order_id}`);
  await provider.admin.post(`/lines/${lines[0].id}/deliver`, { payload: 'done' });
  await peer.post(`/orders/${order.order_id}/receipt`);

  expect(order.awaits_receipt).toBeUndefined();
  expect(await callbackOf(order)).toEqual({ status: 'pending', queued: ['now'] });
});

test('a reseller confirms the cards that a Waystation sent in its reply', async () => {
  const connection = await connect(shop, provider);
  const { skuId } = await resell(shop, connection, await addCardProduct(provider));
  const buyer = await addPeer(shop);
  await Promise.all([1, 2, 3].map(async () => deliveryOf(buyer, await buyer.buy(skuId))));

  const { items } = await provider.admin.get(`/orders?buyer_id=${connection.account.id}`);
  const callbacks = () => Promise.all(items.map(({ id, order_no }) => callbackOf({ order_id: id, order_no })));
  await expect.poll(callbacks).toEqual(Array(3).fill({ status: 'acknowledged', queued: [] }));
});

test.each([
  [0, 'does not ask for one', {}],
  [1, 'asks, and then fails to take it', { awaits_receipt: true }],
])('%i receipts go to a supplier that %s', async (count, _, extra) => {
  const supplier = await resellFromFake(shop);
  onTestFinished(supplier.close);
  supplier.on.read = () => 'drop';
  supplier.on.create = (request) => {
    const taken = supplier.take(request);
    supplier.deliver(taken);
    return { body: { ...supplier.viewOf(taken), ...extra } };
  };

  const buyer = await addPeer(shop);
  const { order_no } = await buyer.buy(supplier.skuId);

  expect(await eventually(() => shop.temporal.workflow.getHandle(`procurement-${order_no}-01`).result())).toBe(
    'delivered',
  );
  // Receipts are gathered for a second.
  await sleep(1500);
  await expect.poll(() => supplier.requests.filter(({ url }) => url.endsWith('/receipt'))).toHaveLength(count);
});

import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { secondsToWait } from '../../../activities/trade/peers/held-reply.js';
import { submitPurchase } from '../../../activities/trade/procurement/submit.js';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addPeer } from '../../support/peer.js';
import { eventually, startSite } from '../../support/site.js';

// With no worker, each test decides when the purchase is made.
let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

async function orderAndWait(seconds) {
  const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop)];
  onTestFinished(supplier.close);

  const fields = { sku_id: supplier.skuId, quantity: 1, downstream_order_no: randomUUID(), callback_url: supplier.url };
  const send = async () =>
    (await peer.send('POST', '/orders', fields, { Prefer: `return=representation, receipt, wait=${seconds}` })).body;
  const reply = send();

  const stored = shop.db.selectFrom('orders').select(['id', 'order_no']).where('buyer_id', '=', peer.id);
  const { id, order_no } = await eventually(() => stored.executeTakeFirstOrThrow());
  const callback = shop.db.selectFrom('callbacks').select(['status', 'sender']).where('order_id', '=', id);

  return {
    peer,
    supplier,
    reply,
    repeat: send,
    buy: () => submitPurchase(shop.site, `${order_no}-01`),
    callback: () => callback.executeTakeFirst(),
  };
}

function deliverInReply(supplier) {
  supplier.on.create = (request) => {
    const taken = supplier.take(request);
    supplier.deliver(taken);
    return { body: supplier.viewOf(taken) };
  };
}

test("a held reply carries our supplier's goods, and a receipt replaces their callback", async () => {
  const { peer, supplier, reply, buy, callback } = await orderAndWait(10);
  deliverInReply(supplier);
  await buy();

  const order = await reply;
  expect(order).toMatchObject({ status: 'completed', awaits_receipt: true, fulfillment: { payload: 'SECRET-DJ100' } });
  expect(await callback()).toEqual({ status: 'pending', sender: 'buyerCallbacks' });

  await peer.post(`/orders/${order.order_id}/receipt`);
  expect((await callback()).status).toBe('acknowledged');
});

test('when the time is up the order is under way, and no receipt can stop the callback with its goods', async () => {
  const { peer, supplier, reply, buy, callback } = await orderAndWait(1);
  const order = await reply;
  expect([order.status, order.awaits_receipt, order.fulfillment]).toEqual(['fulfilling', undefined, undefined]);

  deliverInReply(supplier);
  await buy();
  await peer.post(`/orders/${order.order_id}/receipt`);
  expect(await callback()).toEqual({ status: 'pending', sender: 'procurement' });
});

test.each([
  ['takes the order', undefined],
  ['refuses', () => refusal(409, 'insufficient_stock')],
])('the wait is told when our supplier %s, and the reply shows only a paid order', async (_, create) => {
  const { supplier, reply, buy } = await orderAndWait(10);
  const announced = [];
  onTestFinished(shop.site.notifications.subscribe('procurements', (id) => announced.push(Number(id))));

  if (create) supplier.on.create = create;
  while ((await buy()).state.status === 'pending');

  const order = await reply;
  expect(order).toMatchObject({ ok: true, status: 'fulfilling' });
  await expect.poll(() => announced).toEqual([order.order_id]);
});

test('a repeat during the wait finds the same order, which is paid once', async () => {
  const { peer, reply, repeat, buy } = await orderAndWait(10);
  const again = await repeat();
  await buy();

  expect([(await reply).order_id, await peer.balance()]).toEqual([again.order_id, '990.00']);
});

test.each([
  [['wait=3'], 3],
  [['receipt', 'wait=99999999999999999999'], 10],
  [['wait=-1', 'wait=1.5', 'wait=', 'await=2'], 0],
  [[], 0],
])('the preferences %j ask for a wait of %i seconds', (preferences, seconds) => {
  expect(secondsToWait(preferences)).toBe(seconds);
});

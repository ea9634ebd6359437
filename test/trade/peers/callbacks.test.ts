import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { sendBuyerCallbacks } from '../../../activities/trade/callbacks/senders.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { expectDiscreetHistory, textOfHistory } from '../../support/history.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { latch, procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

const OK = { body: { ok: true } };

let shop;
beforeAll(async () => {
  shop = await startSite();
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

async function receiverThat(answer = (_request) => OK) {
  const receiver = await listen(answer);
  onTestFinished(receiver.close);
  return { ...receiver, told: () => receiver.requests.map(({ json }) => json) };
}

async function supplierWithGoodsInReply() {
  const supplier = await resellFromFake(shop);
  onTestFinished(supplier.close);
  supplier.on.create = (request) => {
    const taken = supplier.take(request);
    supplier.deliver(taken);
    return { body: supplier.viewOf(taken) };
  };
  return supplier;
}

async function whenAcknowledged({ order_id }) {
  const { workflows } = await eventually(async () => {
    const details = await shop.admin.get(`/orders/${order_id}`);
    expect(details.callback.status).toBe('acknowledged');
    return details;
  });
  return workflows.map(({ id }) => id);
}

const hasOwnWorkflow = ({ order_no }) =>
  shop.temporal.workflow
    .getHandle(`callback-${order_no}`)
    .describe()
    .then(Boolean, () => false);

async function refund({ order_id }) {
  const { lines } = await shop.admin.get(`/orders/${order_id}`);
  await shop.admin.post(`/lines/${lines[0].id}/refund`, {
    amount: '10.00',
    reason: 'Faulty',
    idempotency_key: randomUUID(),
  });
}

test("one workflow sends a buyer's callbacks once each, and only the one that fails gets its own", async () => {
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop, { count: 21 })];
  const good = await receiverThat();
  const faulty = await receiverThat(() => (faulty.requests.length > 1 ? OK : { status: 500 }));

  const failing = await peer.buy(goods.skuId, { callback_url: faulty.url });
  const orders = await Promise.all(Array.from({ length: 20 }, () => peer.buy(goods.skuId, { callback_url: good.url })));

  for (const order of orders) expect(await whenAcknowledged(order)).toEqual([`buyerCallbacks-${peer.id}`]);
  expect(await whenAcknowledged(failing)).toEqual([`callback-${failing.order_no}`]);
  expect([...good.told(), faulty.told()[1]].map(({ fulfillment }) => fulfillment.payload).sort()).toEqual(
    goods.cards.toSorted(),
  );
  expect(await Promise.all(orders.map(hasOwnWorkflow))).not.toContain(true);

  await expectDiscreetHistory(shop, `callback-${failing.order_no}`, goods.cards, 'callback-handed-over');
  const history = textOfHistory(await shop.temporal.workflow.getHandle(`buyerCallbacks-${peer.id}`).fetchHistory());
  for (const card of goods.cards) expect(history).not.toContain(card);
  expect(history).toContain(orders[19].order_no);
});

test("an order that cannot be read holds up none of its buyer's other callbacks", async () => {
  const [peer, goods, receiver] = [await addPeer(shop), await addCardProduct(shop), await receiverThat()];
  await shop.db
    .updateTable('cards')
    .set({ sealed_secret: Buffer.from('damaged') })
    .where('id', '=', (row) =>
      row
        .selectFrom('cards')
        .select(({ fn }) => fn.min('id').as('id'))
        .where('sku_id', '=', goods.skuId),
    )
    .execute();

  const damaged = await peer.buy(goods.skuId, { callback_url: receiver.url });
  await whenAcknowledged(await peer.buy(goods.skuId, { callback_url: receiver.url }));

  expect(receiver.told().map(({ fulfillment }) => fulfillment.payload)).toEqual([goods.cards[1]]);
  await expect.poll(() => hasOwnWorkflow(damaged)).toBe(true);
  await shop.temporal.workflow.getHandle(`callback-${damaged.order_no}`).terminate();
});

test.each(['reply', 'callback'])('a procurement that gets its goods by %s calls the buyer back itself', async (way) => {
  const [peer, receiver] = [await addPeer(shop), await receiverThat()];
  const supplier = await (way === 'reply' ? supplierWithGoodsInReply() : resellFromFake(shop));
  const order = await peer.buy(supplier.skuId, { callback_url: receiver.url });

  if (way === 'callback') {
    onTestFinished(supplier.close);
    await procurementWhen(shop, order, 'accepted');
    supplier.deliver(supplier.orders[0]);
    await supplier.callBack(supplier.orders[0]);
  }

  const workflowId = `procurement-${order.order_no}-01`;
  await expectDiscreetHistory(shop, workflowId, ['SECRET-'], `procurement-calls-back-after-${way}`);
  expect(receiver.told()).toMatchObject([{ status: 'completed', fulfillment: { payload: 'SECRET-DJ100' } }]);
  expect(await whenAcknowledged(order)).toEqual([workflowId]);
});

test("a procurement ends although its buyer is down, and the callback's own workflow goes on", async () => {
  const [peer, supplier] = [await addPeer(shop), await supplierWithGoodsInReply()];
  const receiver = await receiverThat(() => (receiver.requests.length > 1 ? OK : 'drop'));
  const order = await peer.buy(supplier.skuId, { callback_url: receiver.url });

  expect(await whenAcknowledged(order)).toEqual([`procurement-${order.order_no}-01`, `callback-${order.order_no}`]);
  expect(await shop.temporal.workflow.getHandle(`procurement-${order.order_no}-01`).result()).toBe('delivered');
  expect(receiver.requests).toHaveLength(2);
});

test.each(['own', 'resold'])('a refund of %s goods waits for the callback that is under way', async (kind) => {
  const [peer, answer] = [await addPeer(shop), latch()];
  const { skuId } = await (kind === 'own' ? addCardProduct(shop) : supplierWithGoodsInReply());
  const moments = [];
  const receiver = await receiverThat(async ({ json }) => {
    moments.push(json.status);
    await answer.opened;
    moments.push('answered');
    return OK;
  });

  const order = await peer.buy(skuId, { callback_url: receiver.url });
  await expect.poll(() => moments).toEqual(['completed']);
  await refund(order);
  await expect.poll(() => shop.db.selectFrom('outbox').select('id').execute()).toEqual([]);
  answer.open();

  await whenAcknowledged(order);
  expect(moments).toEqual(['completed', 'answered', 'refunded', 'answered']);
});

test('a step that runs again while its request is still out sends nothing, so no old state comes last', async () => {
  const [peer, goods, answer] = [await addPeer(shop), await addCardProduct(shop), latch()];
  const receiver = await receiverThat(() => answer.opened.then(() => OK));
  const order = await peer.buy(goods.skuId, { callback_url: receiver.url });
  await expect.poll(receiver.told).toHaveLength(1);
  await refund(order);

  expect(await sendBuyerCallbacks(shop.site, String(peer.id))).toEqual({ acknowledged: [], failed: [], next: 'later' });
  expect(receiver.requests).toHaveLength(1);

  answer.open();
  await whenAcknowledged(order);
  expect(receiver.told().map(({ status }) => status)).toEqual(['completed', 'refunded']);
});

test('the sweep brings back a procurement that was lost between its delivery and its callback', async () => {
  const [peer, supplier, receiver] = [await addPeer(shop), await resellFromFake(shop), await receiverThat()];
  onTestFinished(supplier.close);
  const order = await peer.buy(supplier.skuId, { callback_url: receiver.url });
  const { line_no } = await procurementWhen(shop, order, 'accepted');
  await shop.temporal.workflow.getHandle(`procurement-${line_no}`).terminate();

  await shop.stopWorker();
  supplier.deliver(supplier.orders[0]);
  await supplier.callBack(supplier.orders[0]);
  await shop.db.deleteFrom('outbox').execute();
  await shop.admin.post('/sweep');
  await shop.startWorker();

  await whenAcknowledged(order);
  expect(receiver.told()).toMatchObject([{ fulfillment: { payload: 'SECRET-DJ100' } }]);
});

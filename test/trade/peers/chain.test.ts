import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addCardProduct, addManualProduct, connect, resell } from '../../support/goods.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { addPeer, topUp } from '../../support/peer.js';
import { deliveryOf, openCaseKinds, procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

// A resells B, which resells C.
let a;
let b;
let c;
beforeAll(async () => {
  [a, b, c] = await Promise.all([startSite(), startSite(), startSite()]);
});
afterAll(async () => {
  for (const shop of [a, b, c]) await shop.expectCleanBooks();
  await Promise.all([a, b, c].map((shop) => shop.stop()));
});

async function chainTo(goodsOnC, { balanceAtC = '1000.00' } = {}) {
  const bToC = await connect(b, c, { balance: balanceAtC });
  const onB = await resell(b, bToC, goodsOnC);
  const aToB = await connect(a, b);
  const onA = await resell(a, aToB, onB);
  const buyer = await addPeer(a);

  const payers = [buyer, aToB.account, bToC.account];
  return {
    buyer,
    onA,
    onB,
    aToB,
    bToC,
    balances: () => Promise.all(payers.map((payer) => payer.balance())),
    orderOn: (shop, { account }) =>
      eventually(async () => {
        const [order] = (await shop.admin.get(`/orders?buyer_id=${account.id}`)).items;
        return { order_id: order.id, ...(await shop.admin.get(`/orders/${order.id}`)) };
      }),
  };
}

test.concurrent('a card travels three sites, each is paid once, and no history holds it', async () => {
  const goods = await addCardProduct(c);
  const chain = await chainTo(goods);
  const order = await chain.buyer.buy(chain.onA.skuId, { quantity: 2 });

  const done = await deliveryOf(chain.buyer, order);
  expect(done).toMatchObject({
    status: 'completed',
    fulfillment: { type: 'auto', payload: goods.cards.slice(0, 2).join('\n') },
  });
  expect(JSON.stringify(done)).not.toMatch(/supplier|upstream/i);
  expect(await chain.balances()).toEqual(['980.00', '980.00', '980.00']);

  const onB = await chain.orderOn(b, chain.aToB);
  await expectDiscreetHistory(a, `procurement-${order.order_no}-01`, goods.cards, 'procurement-by-callback');
  await expectDiscreetHistory(b, `procurement-${onB.order_no}-01`, goods.cards, 'procurement-by-reply');

  const { trace_id } = await procurementWhen(a, order, 'delivered');
  expect((await chain.orderOn(c, chain.bToC)).trace_id).toBe(trace_id);
});

test.concurrent('form text arrives unchanged at the far end, and unlimited stock stays unlimited', async () => {
  const form = { fields: [{ key: 'account', type: 'text', required: true }] };
  const chain = await chainTo(await addManualProduct(c, { form }));
  const order = await chain.buyer.buy(chain.onA.skuId, { manual_form_data: { account: 'a&b <中>' } });

  const { lines } = await chain.orderOn(c, chain.bToC);
  expect((await c.admin.get(`/lines/${lines[0].id}/content`)).form_data).toEqual({ account: 'a&b <中>' });

  const { product } = await chain.buyer.get(`/products/${chain.onA.productId}`);
  expect(product.skus[0]).toMatchObject({ stock_quantity: -1, stock_status: 'unlimited' });

  await c.admin.post(`/lines/${lines[0].id}/deliver`, { payload: '已充值 a&b', delivery_data: { note: '<ok>' } });
  expect(await deliveryOf(chain.buyer, order)).toMatchObject({
    status: 'delivered',
    fulfillment: { type: 'manual', payload: '已充值 a&b', delivery_data: { note: '<ok>' } },
  });
  await expectDiscreetHistory(a, `procurement-${order.order_no}-01`, ['a&b']);
});

test.concurrent('a cancel goes upstream first and refunds every level', async () => {
  const chain = await chainTo(await addManualProduct(c));
  const order = await chain.buyer.buy(chain.onA.skuId);
  await chain.orderOn(c, chain.bToC);

  await eventually(async () => expect((await chain.buyer.cancel(order)).body.status).toBe('canceled'));
  expect(await chain.balances()).toEqual(['1000.00', '1000.00', '1000.00']);
  await expectDiscreetHistory(a, `cancellation-${order.order_no}-01`, [], 'cancellation-agreed');
  await expectDiscreetHistory(a, `procurement-${order.order_no}-01`, [], 'procurement-canceled');
});

test.concurrent("the far end's cancellation passes down the chain", async () => {
  const chain = await chainTo(await addManualProduct(c));
  const order = await chain.buyer.buy(chain.onA.skuId);
  const { lines } = await chain.orderOn(c, chain.bToC);
  await procurementWhen(b, await chain.orderOn(b, chain.aToB), 'accepted');

  await c.admin.post(`/lines/${lines[0].id}/cancel`, { reason: 'Sold out' });
  await procurementWhen(a, order, 'canceled');
  expect(await chain.balances()).toEqual(['1000.00', '1000.00', '1000.00']);
});

test('a cancel racing a delivery gives the goods or the money, never both', async () => {
  const goods = await addManualProduct(c);

  // With null, the delivery waits for the cancel's answer.
  for (const headStartMs of [0, 20, 50, 100, 200, null]) {
    const chain = await chainTo(goods);
    const order = await chain.buyer.buy(chain.onA.skuId);
    const { lines } = await chain.orderOn(c, chain.bToC);

    const canceling = chain.buyer.cancel(order);
    const delivering = (headStartMs === null ? canceling : sleep(headStartMs)).then(() =>
      c.admin.send('POST', `/lines/${lines[0].id}/deliver`, { payload: 'goods' }),
    );
    const [delivery, cancel] = await Promise.all([delivering, canceling]);

    const wasDelivered = delivery.status === 200;
    await procurementWhen(a, order, wasDelivered ? 'delivered' : 'canceled');
    expect([wasDelivered ? 409 : 200, 500]).toContain(cancel.status);
    expect((await chain.buyer.read(order)).fulfillment?.payload).toBe(wasDelivered ? 'goods' : undefined);
    expect(await chain.balances()).toEqual(Array(3).fill(wasDelivered ? '990.00' : '1000.00'));
  }
});

test.concurrent('an empty supplier wallet is an exception; a top-up and a retry deliver', async () => {
  const goods = await addCardProduct(c);
  const chain = await chainTo(goods, { balanceAtC: '0' });
  const order = await chain.buyer.buy(chain.onA.skuId);

  const onB = await chain.orderOn(b, chain.aToB);
  const failed = await procurementWhen(b, onB, 'exception');
  expect(failed.failure_reason).toContain('payment_failed');
  expect(await openCaseKinds(b, onB)).toEqual(['purchase_failed']);
  expect((await chain.buyer.read(order)).status).toBe('fulfilling');

  const status = await eventually(async () => {
    const answer = await b.temporal.workflow.getHandle(`procurement-${failed.line_no}`).query('status');
    expect(answer.stage).toBe('exception');
    return answer;
  });
  expect(status.details).toContain('payment_failed');
  await eventually(async () => {
    const query = `OrderNumber = "${onB.order_no}" and Stage = "exception" and Counterparty = "${failed.counterparty}"`;
    expect((await b.temporal.workflow.count(query)).count).toBe(1);
  });

  await topUp(c, chain.bToC.account.id, '10.00');
  await b.admin.post(`/procurements/${failed.id}/retry`);

  expect((await deliveryOf(chain.buyer, order)).fulfillment.payload).toBe(goods.cards[0]);
  expect(await openCaseKinds(b, onB)).toEqual([]);
  const { purchases } = await procurementWhen(b, onB, 'delivered');
  expect(purchases.map(({ number, status }) => [number, status])).toEqual([
    [failed.line_no, 'refused'],
    [`${failed.line_no}-R1`, 'delivered'],
  ]);
  await expectDiscreetHistory(b, `procurement-${failed.line_no}`, goods.cards, 'procurement-retried');
});

test.concurrent('an order that comes round to its own site is refused there, and can be unwound', async () => {
  const chain = await chainTo(await addManualProduct(c));
  const bToA = await connect(b, a);
  await b.admin.post(`/skus/${chain.onB.skuId}/sources`, {
    connection_id: bToA.id,
    supplier_product_id: chain.onA.productId,
    supplier_sku_id: chain.onA.skuId,
  });
  await b.db.updateTable('sku_sources').set({ is_enabled: false }).where('connection_id', '=', chain.bToC.id).execute();

  const order = await chain.buyer.buy(chain.onA.skuId);
  const stuck = await procurementWhen(b, await chain.orderOn(b, chain.aToB), 'exception');
  expect(stuck.failure_reason).toContain('supply loop');
  expect(await bToA.account.balance()).toBe('1000.00');

  await eventually(async () => expect((await chain.buyer.cancel(order)).body.status).toBe('canceled'));
  expect(await chain.balances()).toEqual(['1000.00', '1000.00', '1000.00']);
});

test.concurrent("a caller's own trace id may be used for many orders", async () => {
  const chain = await chainTo(await addManualProduct(c));
  const orders = [];
  for (let count = 0; count < 2; count += 1) {
    orders.push(await chain.buyer.buy(chain.onA.skuId, { trace_id: 'batch-7' }));
  }
  for (const order of orders) await procurementWhen(a, order, 'accepted');
});

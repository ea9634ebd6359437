import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { endLease, openCaseKinds, procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
const servers = [];
beforeAll(async () => {
  shop = await startSite();
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await Promise.all(servers.map((server) => server.close()));
  await shop.stop();
});

/** One SKU, sold for 10.00, with a source for each of these listed prices. */
async function withSources(prices, settings?) {
  const suppliers = [];
  for (const price of prices) {
    const supplier = await resellFromFake(shop, settings);
    const [{ skuId }] = [...suppliers, supplier];
    if (suppliers.length > 0) {
      await shop.admin.post(`/skus/${skuId}/sources`, {
        connection_id: supplier.connectionId,
        supplier_product_id: 1,
        supplier_sku_id: 1,
      });
    }
    suppliers.push(Object.assign(supplier, { price }));
  }

  const [{ skuId }] = suppliers;
  for (const supplier of suppliers) {
    const source = shop.db.updateTable('sku_sources').set({ price: supplier.price }).where('sku_id', '=', skuId);
    supplier.sourceId = (
      await source.where('connection_id', '=', supplier.connectionId).returning('id').executeTakeFirst()
    ).id;
  }
  servers.push(...suppliers);
  return { suppliers, skuId, peer: await addPeer(shop) };
}

async function accepted() {
  const { suppliers, skuId, peer } = await withSources(['8.00']);
  const order = await peer.buy(skuId);
  return { supplier: suppliers[0], peer, order, procurement: await procurementWhen(shop, order, 'accepted') };
}

const soldOut = () => refusal(409, 'insufficient_stock');
const askedCounts = (suppliers) => suppliers.map((supplier) => supplier.creates().length);
const refund = (lineId, fields) =>
  shop.admin.send('POST', `/lines/${lineId}/refund`, { reason: 'Goodwill', idempotency_key: randomUUID(), ...fields });

describe.concurrent('fallback suppliers', () => {
  test('a definite refusal moves on, past a source that would make a loss', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00', '10.01', '9.00']);
    suppliers[0].on.create = soldOut;

    const { purchases } = await procurementWhen(shop, await peer.buy(skuId), 'accepted');
    expect(askedCounts(suppliers)).toEqual([1, 0, 1]);
    expect(purchases.map(({ status, cost }) => [status, cost])).toEqual([
      ['refused', null],
      ['accepted', '9.00'],
    ]);
  });

  test('cheapest first', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00', '7.00']);
    await shop.admin.patch(`/skus/${skuId}`, { source_order: 'cheapest' });
    await procurementWhen(shop, await peer.buy(skuId), 'accepted');
    expect(askedCounts(suppliers)).toEqual([0, 1]);
  });

  test('a supplier that was never reached is passed over after its retries', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00', '9.00'], { max_retries: 1 });
    const gone = await listen(() => ({}));
    await gone.close();
    await shop.db
      .updateTable('connections')
      .set({ site_url: gone.url })
      .where('id', '=', suppliers[0].connectionId)
      .execute();

    const { purchases } = await procurementWhen(shop, await peer.buy(skuId), 'accepted');
    expect(purchases).toMatchObject([{ status: 'refused', failures: 2 }, { status: 'accepted' }]);
  });

  test('an unknown outcome never moves on, not even by hand', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00', '9.00'], { max_retries: 1 });
    suppliers[0].on.create = () => refusal(500, 'internal_error');

    const order = await peer.buy(skuId);
    await endLease(shop, order);

    const { id } = await procurementWhen(shop, order, 'exception');
    const switched = await shop.admin.send('POST', `/procurements/${id}/switch-source`, {
      source_id: suppliers[1].sourceId,
    });
    expect([switched.body.error_code, askedCounts(suppliers)]).toEqual(['outcome_unknown', [2, 0]]);
  });

  test('the exception comes when all have refused, and an operator may accept a loss', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00', '9.00', '12.00']);
    suppliers[0].on.create = soldOut;
    suppliers[1].on.create = () => refusal(200, 'payment_failed');
    const order = await peer.buy(skuId);

    const { id, failure_reason } = await procurementWhen(shop, order, 'exception');
    expect(failure_reason).toMatch(/insufficient_stock.*payment_failed.*would cost 12\.00/);

    await shop.admin.post(`/procurements/${id}/switch-source`, { source_id: suppliers[2].sourceId, accept_loss: true });
    await procurementWhen(shop, order, 'accepted');
    expect(askedCounts(suppliers)).toEqual([1, 1, 1]);
  });

  test('a charge above the listed price is booked as charged, and is a case', async () => {
    const { suppliers, skuId, peer } = await withSources(['8.00']);
    suppliers[0].price = '8.50';
    const order = await peer.buy(skuId);

    expect((await procurementWhen(shop, order, 'accepted')).purchases[0]).toMatchObject({
      listed_amount: '8',
      cost: '8.50',
    });
    expect(await openCaseKinds(shop, order)).toEqual(['supplier_overcharge']);
  });
});

describe.concurrent('refunds', () => {
  test('simultaneous ones never exceed what was paid, and a repeat pays once', async () => {
    const [peer, goods] = [await addPeer(shop), await addCardProduct(shop)];
    const order = await peer.buy(goods.skuId);
    const [line] = (await shop.admin.get(`/orders/${order.order_id}`)).lines;

    await Promise.all([1, 2, 3].map(() => refund(line.id, { amount: '1.00', idempotency_key: 'click' })));
    expect(await peer.read(order)).toMatchObject({
      status: 'partially_refunded',
      refund_records: [{ id: 1, amount: '1.00' }],
    });
    expect((await refund(line.id, { amount: '2.00', idempotency_key: 'click' })).status).toBe(409);

    const replies = await Promise.all(Array.from({ length: 8 }, () => refund(line.id, { amount: '4.00' })));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(2);

    await refund(line.id, {});
    expect([(await peer.read(order)).status, await peer.balance()]).toEqual(['refunded', '1000.00']);
    expect((await refund(line.id, {})).body.error_code).toBe('refund_too_large');
  });

  test('while a purchase is open, a refusal upstream denies a whole or part refund', async () => {
    const { peer, procurement } = await accepted();
    for (const amount of ['10.00', '3.00']) {
      expect((await refund(procurement.line_id, { amount })).body.error_code).toBe('cancel_not_allowed');
    }
    expect(await peer.balance()).toBe('990.00');
  });

  test('a part refund calls the purchase off and leaves the rest with an operator', async () => {
    const { supplier, peer, order, procurement } = await accepted();
    supplier.on.cancel = () => ({ body: { ok: true, status: 'canceled' } });

    await refund(procurement.line_id, { amount: '1.00' });
    await procurementWhen(shop, order, 'exception');
    expect(await peer.balance()).toBe('991.00');

    await shop.admin.post(`/procurements/${procurement.id}/retry`);
    await procurementWhen(shop, order, 'accepted');
    supplier.deliver(supplier.orders[1]);
    await supplier.callBack(supplier.orders[1]);
    expect(await peer.read(order)).toMatchObject({
      status: 'delivered',
      refunded_amount: '1.00',
      fulfillment: { payload: 'SECRET-DJ101' },
    });
  });
});

describe.concurrent("an operator's actions", () => {
  test('resold goods cannot be delivered by hand', async () => {
    const { procurement } = await accepted();
    const { body } = await shop.admin.send('POST', `/lines/${procurement.line_id}/deliver`, { payload: 'mine' });
    expect(body.error_code).toBe('resold_goods');
  });

  test('a write-off books our loss and repays the buyer once; a delivery after it is a case', async () => {
    const { supplier, peer, order, procurement } = await accepted();
    await Promise.all(
      [1, 2].map(() => shop.admin.post(`/procurements/${procurement.id}/write-off`, { reason: 'Vanished' })),
    );
    expect(await peer.balance()).toBe('1000.00');

    const { timeline } = await shop.admin.get(`/orders/${order.order_id}`);
    expect(
      timeline.filter(({ kind }) => kind === 'ledger').map(({ outcome, amount }) => `${outcome} ${amount}`),
    ).toEqual(['purchase 10.00', 'supplier_charge 8.00', 'write_off 8.00', 'refund 10.00']);

    supplier.deliver(supplier.orders[0]);
    await supplier.callBack(supplier.orders[0]);
    expect(await openCaseKinds(shop, order)).toEqual(['unwanted_delivery']);
    expect((await peer.read(order)).fulfillment).toBeUndefined();
  });

  test('lists filter by direction, connection, status and time', async () => {
    const { supplier, peer, order, procurement } = await accepted();
    const idsIn = async (query) => (await shop.admin.get(`/procurements?${query}`)).items.map(({ id }) => id);
    const ours = `connection_id=${supplier.connectionId}`;

    expect(await idsIn(`${ours}&status=accepted&from=2020-01-01T00:00:00Z`)).toEqual([procurement.id]);
    expect(await idsIn(`${ours}&status=exception`)).toEqual([]);
    expect(await idsIn(`${ours}&to=2020-01-01T00:00:00Z`)).toEqual([]);
    expect(await idsIn(`source_type=inbound&buyer_id=${peer.id}&status=fulfilling`)).toEqual([order.order_id]);
  });

  test('one search finds an order by any of its references', async () => {
    const { supplier, order, procurement } = await accepted();
    const [peer, goods] = [await addPeer(shop, { email: 'finder@example.com' }), await addCardProduct(shop)];
    const own = await peer.buy(goods.skuId, { downstream_order_no: "their' no", trace_id: 'their-trace' });
    const found = async (text) =>
      (await shop.admin.get(`/orders?q=${encodeURIComponent(text)}`)).items.map(({ id }) => id);

    for (const text of [
      order.order_no.toLowerCase(),
      procurement.line_no,
      procurement.trace_id,
      supplier.orders[0].order_no,
    ]) {
      expect(await found(text)).toContain(order.order_id);
    }
    for (const text of ["their' no", 'their-trace', 'Finder@example.com', goods.cards[0]]) {
      expect(await found(text)).toEqual([own.order_id]);
    }
    expect(await found('%')).toEqual([]);
  });

  test('a callback can be sent again', async () => {
    const [peer, goods] = [await addPeer(shop), await addCardProduct(shop)];
    const receiver = await listen(() => ({ body: { ok: true } }));
    servers.push(receiver);
    const order = await peer.buy(goods.skuId, { callback_url: receiver.url });
    await eventually(() => expect(receiver.requests).toHaveLength(1));

    await shop.admin.post(`/orders/${order.order_id}/resend-callback`);
    await eventually(() => expect(receiver.requests).toHaveLength(2));
  });
});

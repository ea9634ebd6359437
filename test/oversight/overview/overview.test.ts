import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { addPeer } from '../../support/peer.js';
import { procurementWhen } from '../../support/procurement.js';
import { guestOf, item } from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';

async function newShop(options = {}) {
  const shop = await startSite({ worker: false, ...options });
  onTestFinished(() => shop.stop());
  return shop;
}

const takings = (shop, days) => shop.admin.get(`/overview/takings?days=${days}`);

async function refund(shop, { order_id }, amount) {
  const { lines } = await shop.admin.get(`/orders/${order_id}`);
  await shop.admin.post(`/lines/${lines[0].id}/refund`, { amount, reason: 'test', idempotency_key: randomUUID() });
}

describe('takings', () => {
  it("cuts days at the shop's own midnight, and shows the days with no sale", async () => {
    let now;
    const shop = await newShop({ now: () => now ?? new Date() });
    const buyer = await addPeer(shop);
    const { skuId } = await addCardProduct(shop);

    for (const created_at of ['2025-02-27T15:59:59Z', '2025-03-01T15:59:59Z', '2025-03-01T16:00:00Z']) {
      const { order_id } = await buyer.buy(skuId);
      await shop.db.updateTable('orders').set({ created_at }).where('id', '=', order_id).execute();
    }
    now = new Date('2025-03-01T17:00:00Z');

    async function salesIn(time_zone) {
      await shop.admin.put('/settings/general', { site_name: 'Shop', time_zone });
      return (await takings(shop, 3)).days.map(({ day, sales }) => `${day} ${sales}`);
    }
    expect(await salesIn('Asia/Shanghai')).toEqual(['2025-02-28 0.00', '2025-03-01 10.00', '2025-03-02 10.00']);
    expect(await salesIn('UTC')).toEqual(['2025-02-27 10.00', '2025-02-28 0.00', '2025-03-01 20.00']);
  });

  it("sets suppliers' charges and refunds against sales, and leaves out what is unpaid", async () => {
    const shop = await newShop({ worker: true });
    const supplier = await resellFromFake(shop);
    onTestFinished(() => supplier.close());
    const buyer = await addPeer(shop);
    const own = await addCardProduct(shop, { price: '5.05' });

    await refund(shop, await buyer.buy(own.skuId), '1.00');
    await guestOf(shop).buy([item(own)]);
    const purchase = await procurementWhen(shop, await buyer.buy(supplier.skuId), 'accepted');
    expect((await takings(shop, 2)).total).toMatchObject({ orders: 2, sales: '14.05', cost: '8.00', margin: '6.05' });

    await shop.admin.post(`/procurements/${purchase.id}/write-off`, { reason: 'The supplier has gone' });
    expect((await takings(shop, 2)).total).toMatchObject({ orders: 2, sales: '4.05', cost: '8.00', margin: '-3.95' });
  });

  it("counts each card at its batch's cost or else its SKU's, and ranks the best sellers", async () => {
    const shop = await newShop();
    const buyer = await addPeer(shop);
    const costed = await addCardProduct(shop, { count: 1, cost: '4.00' });
    const { batch_id } = await shop.admin.post(`/skus/${costed.skuId}/cards`, { cards: ['a', 'b'], unit_cost: '6.50' });
    const [free, returned] = [
      await addManualProduct(shop, { price: '30.00' }),
      await addCardProduct(shop, { cost: '1.00' }),
    ];

    await refund(shop, await buyer.buy(costed.skuId, { quantity: 2 }), '0.50');
    await buyer.buy(free.skuId);
    await refund(shop, await buyer.buy(returned.skuId), '10.00');
    await guestOf(shop).buy([item(costed)]);
    await shop.admin.patch(`/card-batches/${batch_id}`, { unit_cost: '99' });

    expect((await takings(shop, 2)).total).toMatchObject({
      sales: '49.50',
      refunds: '10.50',
      cost: '11.50',
      profit: '38.00',
      lines_without_cost: 1,
    });
    expect((await shop.admin.get('/overview/best-sellers?days=2')).items).toMatchObject([
      { product_id: free.productId, quantity: 1, sales: '30.00' },
      { product_id: costed.productId, quantity: 2, sales: '19.50' },
    ]);

    await shop.db.updateTable('orders').set({ created_at: '2025-01-01T00:00:00Z' }).execute();
    expect((await shop.admin.get('/overview/best-sellers?days=2')).items).toEqual([]);
  });

  it('refuses a period that is empty or over a year', async () => {
    const shop = await newShop();
    for (const days of [0, 367]) {
      const { status, body } = await shop.admin.send('GET', `/overview/takings?days=${days}`);
      expect([status, body.error_message]).toEqual([400, expect.stringContaining('days')]);
    }
  });
});

it('lists low balances and low stock, the most urgent first', async () => {
  const shop = await newShop();
  const ample = await resellFromFake(shop, { low_balance_threshold: '1000' });
  const low = await resellFromFake(shop, { low_balance_threshold: '1000.01' });
  onTestFinished(() => Promise.all([ample.close(), low.close()]));

  const few = await addCardProduct(shop, { count: 5 });
  const none = await addManualProduct(shop, { stock: 0 });
  await addCardProduct(shop, { count: 6 });
  await addCardProduct(shop, { count: 1, is_active: false });

  const { suppliers, low_stock } = await shop.admin.get('/overview/supplies');
  expect(suppliers).toMatchObject([
    { id: low.connectionId, is_low: true },
    { id: ample.connectionId, is_low: false },
  ]);
  expect(low_stock).toMatchObject([
    { sku_id: none.skuId, stock: 0 },
    { sku_id: few.skuId, stock: 5 },
  ]);
});

it('ticks the checklist only for goods in stock, and for a sale that is paid', async () => {
  const shop = await newShop();
  const ticked = async () =>
    Object.entries(await shop.admin.get('/overview/checklist')).flatMap(([step, isDone]) => (isDone ? [step] : []));

  await addCardProduct(shop, { count: 0 });
  expect(await ticked()).toEqual([]);

  const { skuId } = await addCardProduct(shop);
  await guestOf(shop).buy([item({ skuId })]);
  expect(await ticked()).toEqual(['has_goods']);

  await (await addPeer(shop)).buy(skuId);
  expect(await ticked()).toEqual(['has_goods', 'has_sale']);
});

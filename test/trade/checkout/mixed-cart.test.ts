import { afterAll, beforeAll, expect, test } from 'vitest';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { addMember, item } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
let suppliers;

beforeAll(async () => {
  shop = await startSite();
  suppliers = [await resellFromFake(shop), await resellFromFake(shop)];
});
afterAll(async () => {
  await shop.stop();
  await Promise.all(suppliers.map((supplier) => supplier.close()));
});

async function deliverFrom(supplier, payload) {
  await eventually(() => expect(supplier.orders).toHaveLength(1));
  supplier.deliver(supplier.orders[0], payload);
  await supplier.callBack(supplier.orders[0]);
}

test("own goods and two suppliers' goods are one order, delivered line by line", async () => {
  const member = await addMember(shop);
  const own = await addCardProduct(shop, { count: 1 });
  const order = await member.buy(
    [own, ...suppliers].map((goods) => item(goods)),
    { pay_from_wallet: true },
  );

  const expectOrder = (status, payloads) =>
    eventually(async () => {
      const now = await member.get(`/orders/${order.order_no}`);
      expect([now.status, now.lines.map((line) => line.delivery?.payload)]).toEqual([status, payloads]);
    });

  await expectOrder('partially_delivered', [own.cards[0], undefined, undefined]);
  await deliverFrom(suppliers[1], 'SECOND');
  await expectOrder('partially_delivered', [own.cards[0], undefined, 'SECOND']);
  await deliverFrom(suppliers[0], 'FIRST');
  await expectOrder('completed', [own.cards[0], 'FIRST', 'SECOND']);

  expect(await member.balance()).toBe('970.00');
  await shop.expectCleanBooks();
});

test('a buyer sees nothing of a supplier, its cost or its refusal', async () => {
  const [supplier] = suppliers;
  supplier.on.create = () => refusal(402, 'insufficient_balance');
  const member = await addMember(shop);
  const order = await member.buy([item(supplier)], { pay_from_wallet: true });

  await eventually(async () => expect((await shop.admin.get('/cases?kind=purchase_failed')).items).toHaveLength(1));
  const page = await member.get(`/orders/${order.order_no}`);
  expect(page).toMatchObject({ status: 'fulfilling', lines: [{ fulfillment_type: 'auto', status: 'fulfilling' }] });

  const seen = [page, await member.get('/orders'), await member.post('/cart/quote', { items: [item(supplier)] })];
  expect(JSON.stringify(seen)).not.toMatch(/suppl|cost|Fake |"8\.00|insufficient_balance/);
  expect(JSON.stringify(seen)).not.toContain(supplier.url);
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { addPeer } from '../../support/peer.js';
import { addMember, detailsOf, guestOf, item, outcomeOf } from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';
import { unwordedMoments } from '../../support/timeline-words.js';

let shop;
let member;
let guest;

beforeAll(async () => {
  shop = await startSite({ worker: false });
  member = await addMember(shop);
  guest = guestOf(shop);
});
afterAll(async () => {
  await shop.expectCleanBooks().finally(shop.stop);
});

const pay = { pay_from_wallet: true };
const problemsIn = async (buyer, items) =>
  (await buyer.post('/cart/quote', { items })).lines.map((line) => line.problem);

test("a product's limits count all its lines, in quotes, checkout and peers' orders", async () => {
  const [goods, peer] = [await addManualProduct(shop), await addPeer(shop)];
  await shop.admin.patch(`/products/${goods.productId}`, { min_quantity: 2, max_quantity: 3, is_members_only: true });

  for (const [buyer, items, problem] of [
    [member, [item(goods)], 'quantity_too_small'],
    [member, [item(goods, 2), item(goods, 2)], 'quantity_too_large'],
    [guest, [item(goods, 2)], 'members_only'],
  ]) {
    expect(await problemsIn(buyer, items)).toEqual(items.map(() => problem));
    expect(outcomeOf(await buyer.order(items))).toBe(`400 ${problem}`);
  }
  expect(outcomeOf(await member.order([item(goods), item(goods)], pay))).toBe('ok');

  const replies = await Promise.all([1, 3, 4].map((quantity) => peer.order(goods.skuId, { quantity })));
  expect(replies.map(({ status, body }) => [status, body.error_message])).toEqual([
    [400, expect.stringContaining('at least 2')],
    [200, undefined],
    [400, expect.stringContaining('at most 3')],
  ]);
});

test('a quote says what an unpaid order may not hold, which a wallet can still buy', async () => {
  const goods = await addCardProduct(shop, { count: 50 });
  const quote = (buyer, quantity) => buyer.post('/cart/quote', { items: [item(goods, quantity)] });

  expect(await quote(guest, 50)).toMatchObject({
    can_order: false,
    units_left_to_hold: 30,
    lines: [{ problem: 'too_many_units_held' }],
    hold_problem: { code: 'too_many_units_held', message: expect.stringContaining('30') },
  });
  expect(await quote(member, 50)).toMatchObject({ can_order: true, hold_problem: { code: 'too_many_units_held' } });

  await guest.buy([item(goods, 20)]);
  expect([(await quote(guest, 10)).can_order, (await quote(guest, 11)).can_order]).toEqual([true, false]);
});

test("a line keeps what its goods cost, by their batch or else their SKU, and buyers don't see it", async () => {
  const cards = await addCardProduct(shop, { count: 1, cost: '4.00' });
  await shop.admin.post(`/skus/${cards.skuId}/cards`, { cards: ['FROM-A-CHEAPER-BATCH'], unit_cost: '2.50' });
  const [manual, unknown] = [await addManualProduct(shop, { cost: '3.00' }), await addCardProduct(shop)];

  const items = [item(cards, 2), item(manual, 3), item(unknown)];
  const quote = await member.post('/cart/quote', { items });
  const order = await member.buy(items, pay);
  await shop.admin.patch(`/skus/${manual.skuId}`, { cost: '9.00' });

  expect((await detailsOf(shop, order)).lines.map((line) => line.cost)).toEqual(['6.50', '9.00', null]);
  expect(JSON.stringify([quote, order])).not.toContain('cost');
});

test('orders are filtered by product and by SKU, on any of their lines', async () => {
  const [one, other] = [await addManualProduct(shop), await addManualProduct(shop)];
  const [both, single] = [
    await member.buy([item(other), item(one), item(one)], pay),
    await member.buy([item(other)], pay),
  ];
  const found = async (query) => (await shop.admin.get(`/orders?${query}`)).items.map((order) => order.order_no);

  expect(await found(`product_id=${one.productId}`)).toEqual([both.order_no]);
  expect(await found(`sku_id=${other.skuId}`)).toEqual([single.order_no, both.order_no]);
  expect(await found(`product_id=${one.productId}&sku_id=${other.skuId}`)).toEqual([]);
});

test("an order's number has the shop's date", async () => {
  const cart = [item(await addManualProduct(shop))];
  const dateAt = (hours) => new Date(shop.site.now().getTime() + hours * 3_600_000).toISOString().slice(2, 10);

  // At any hour, one of these has another date than UTC.
  for (const [time_zone, offset] of [
    ['Pacific/Pago_Pago', -11],
    ['Pacific/Kiritimati', 14],
  ]) {
    await shop.admin.put('/settings/general', { time_zone });
    expect((await member.buy(cart, pay)).order_no.slice(2, 8)).toBe(dateAt(offset).replaceAll('-', ''));
  }
});

test('a Chinese reader is given goods and people by name', async () => {
  const goods = await addCardProduct(shop, { count: 1 });
  await shop.admin.patch(`/products/${goods.productId}`, { title: { 'zh-CN': '月卡' } });
  const tooMany = { items: [item(goods, 2)], idempotency_key: 'too many' };
  expect((await member.send('POST', '/orders', tooMany, { 'Accept-Language': 'zh-CN' })).body.error_message_zh).toBe(
    '“月卡”库存不足',
  );

  const canceled = await member.buy([item(goods)]);
  await member.post(`/orders/${canceled.order_no}/cancel`);
  expect((await detailsOf(shop, canceled)).timeline.at(-1)).toMatchObject({
    detail: 'By the buyer',
    detail_zh: '买家取消',
  });

  const { timeline } = await detailsOf(shop, await member.buy([item(goods)], pay));
  expect(timeline.find(({ kind }) => kind === 'ledger').accounts).toEqual([
    { account: `wallet:${member.id}`, name: member.email },
    { account: 'sales', name: null },
  ]);
});

test('a timeline entry that the console has no words for is noticed', async () => {
  const { id } = await detailsOf(shop, await member.buy([item(await addManualProduct(shop))], pay));
  const trx = await shop.db.startTransaction().execute();
  await trx.insertInto('order_events').values({ order_id: id, kind: 'operator', outcome: 'juggled' }).execute();
  const unworded = await unwordedMoments(trx);
  await trx.rollback().execute();

  expect(unworded).toEqual(['outcome juggled']);
});

test("a peer's discounted sale takes three queries: the key, the price and the sale", async () => {
  const [goods, peer] = [await addCardProduct(shop, { cost: '4.00' }), await addPeer(shop)];
  await shop.admin.post('/promotions', { product_id: goods.productId, type: 'fixed', value: '1' });

  const counts = [];
  for (const _ of [1, 2, 3]) {
    let queries = 0;
    const count = () => queries++;
    shop.site.pool.on('acquire', count);
    await peer.buy(goods.skuId);
    shop.site.pool.off('acquire', count);
    counts.push(queries);
  }
  // Once in a few seconds, a sale reads the time zone too.
  expect(Math.min(...counts)).toBe(3);
});

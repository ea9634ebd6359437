import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { topUp } from '../../support/peer.js';
import {
  addMember,
  creditBuyerOf,
  guestOf,
  item,
  liftCheckoutCaps,
  linkHolder,
  outcomeOf,
} from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';

let shop;
let guest;

beforeAll(async () => {
  shop = await startSite({ worker: false });
  guest = guestOf(shop);
  await liftCheckoutCaps(shop);
});
afterEach(() => shop.expectCleanBooks());
afterAll(() => shop.stop());

const countOf = async (table) => (await shop.db.selectFrom(table).select('id').execute()).length;
const times = (count, run) => Promise.all(Array.from({ length: count }, run));

describe('a cart', () => {
  test('is priced for its buyer, and says which lines cannot be bought', async () => {
    const level = await shop.admin.post('/levels', { slug: 'gold', name: { en: 'Gold' }, rate: '90' });
    const member = await addMember(shop, { level_id: level.id });
    const goods = await addCardProduct(shop, { count: 3 });
    const items = [item(goods, 2), item({ skuId: 999_999 }), item(goods, 2)];

    const quote = await member.post('/cart/quote', { items });
    expect(quote.lines.map((line) => line.problem)).toEqual([null, 'unavailable', 'insufficient_stock']);
    expect(quote).toMatchObject({ amount: '36.00', can_order: false });
    expect(await guest.post('/cart/quote', { items: [items[0]] })).toMatchObject({ amount: '20.00', can_order: true });
    expect((await member.buy([items[0]])).amount).toBe('18.00');
  });

  test("with two lines of one SKU shares that SKU's stock", async () => {
    const member = await addMember(shop);
    const cards = await addCardProduct(shop, { count: 3 });
    const manual = await addManualProduct(shop, { stock: 3 });

    for (const goods of [cards, manual]) {
      expect(outcomeOf(await member.order([item(goods, 2), item(goods, 2)]))).toBe('409 insufficient_stock');
    }
    const order = await member.buy([item(cards, 2), item(cards, 1)], { pay_from_wallet: true });
    expect(order.lines.flatMap((line) => line.delivery.payload.split('\n')).sort()).toEqual(cards.cards.sort());
    expect(await member.balance()).toBe('970.00');
  });

  test('is refused when its total is not what the buyer saw', async () => {
    const goods = await addCardProduct(shop);
    expect(outcomeOf(await guest.order([item(goods)], { expected_amount: '9.00' }))).toBe('409 price_changed');
    expect(outcomeOf(await guest.order([item(goods)], { expected_amount: '10' }))).toBe('ok');
  });

  test.each([
    [[], {}, 'items'],
    [[{ sku_id: 1, quantity: 0 }], {}, 'quantity'],
    [[{ sku_id: 1, quantity: 1, price: '0.01' }], {}, 'price'],
    [[{ sku_id: 1, quantity: 1 }], { email: 'a@example.com\r\nBcc: b@example.com' }, 'email'],
    [[{ sku_id: 1, quantity: 1 }], { idempotency_key: 'cart-1' }, 'idempotency_key'],
  ])('with bad input names the field: %j %j', async (items, fields, field) => {
    const reply = await guest.order(items, fields);
    expect([reply.status, reply.body.error_message]).toEqual([400, expect.stringContaining(field)]);
  });
});

describe('a repeated checkout', () => {
  test('of the last card makes one order and one guest, with one link', async () => {
    const goods = await addCardProduct(shop, { count: 1 });
    const [buyers, idempotency_key] = [await countOf('buyers'), randomUUID()];

    const orders = await times(8, (_, n) => guestOf(shop, `192.0.2.${n}`).buy([item(goods)], { idempotency_key }));
    expect(new Set(orders.map((order) => order.link))).toEqual(
      new Set([`${shop.url}/orders/${orders[0].order_no}#${orders[0].token}`]),
    );
    expect(await countOf('buyers')).toBe(buyers + 1);

    await shop.admin.patch(`/skus/${goods.skuId}`, { is_active: false });
    expect((await guest.buy([item(goods)], { idempotency_key })).link).toBe(orders[0].link);
  });

  test("charges a member once, and another member's key is their own", async () => {
    const [member, other] = [await addMember(shop), await addMember(shop)];
    const goods = await addCardProduct(shop);
    const fields = { idempotency_key: '1', pay_from_wallet: true };

    const orders = await times(6, () => member.buy([item(goods)], fields));
    expect(new Set(orders.map((order) => order.order_no)).size).toBe(1);
    expect(await member.balance()).toBe('990.00');
    expect((await other.buy([item(goods)], fields)).order_no).not.toBe(orders[0].order_no);
  });

  test('with another cart is refused, though the order of form fields is no difference', async () => {
    const fields = ['a', 'b'].map((key) => ({ key, type: 'text' }));
    const goods = await addManualProduct(shop, { form: { fields } });
    const idempotency_key = randomUUID();
    const send = async (quantity, manual_form_data) =>
      outcomeOf(await guest.order([item(goods, quantity, { manual_form_data })], { idempotency_key }));

    expect(await send(1, { a: '1', b: '2' })).toBe('ok');
    expect(await send(1, { b: '2', a: '1' })).toBe('ok');
    expect(await send(2, { a: '1', b: '2' })).toBe('409 idempotency_key_reused');
    expect(await send(1, { a: '1', b: '3' })).toBe('409 idempotency_key_reused');
  });
});

test('a refused checkout leaves no guest and no order', async () => {
  const goods = await addCardProduct(shop, { count: 1 });
  const poor = await addMember(shop, { balance: '9.99' });
  const before = [await countOf('buyers'), await countOf('orders')];

  expect(outcomeOf(await guest.order([item(goods, 2)]))).toBe('409 insufficient_stock');
  expect(outcomeOf(await guest.order([item(goods)], { pay_from_wallet: true }))).toBe('401 unauthorized');
  expect(outcomeOf(await poor.order([item(goods)], { pay_from_wallet: true }))).toBe('402 insufficient_balance');

  await liftCheckoutCaps(shop, { guests_may_buy: false });
  expect(outcomeOf(await guest.order([item(goods)]))).toBe('401 unauthorized');
  expect((await guest.get('/checkout')).guests_may_buy).toBe(false);
  await liftCheckoutCaps(shop);

  expect([await countOf('buyers'), await countOf('orders')]).toEqual(before);
});

describe('an order', () => {
  test('opens for its owner or its link, and is missing to all others', async () => {
    const [owner, other] = [await addMember(shop), await addMember(shop)];
    const goods = await addCardProduct(shop);
    const [owned, guests] = [await owner.buy([item(goods)]), await guest.buy([item(goods)], { email: other.email })];

    expect((await owner.get(`/orders/${owned.order_no}`)).order_no).toBe(owned.order_no);
    expect((await linkHolder(shop, guests).read()).order_no).toBe(guests.order_no);
    expect((await other.get('/orders')).items).toEqual([]);
    expect(outcomeOf(await guest.send('GET', '/orders'))).toBe('401 unauthorized');

    const missing = (await guest.send('GET', '/orders/WS0')).body;
    for (const [{ order_no }, wrongToken] of [
      [owned, guests.token],
      [guests, owned.token],
    ]) {
      for (const [method, action] of [
        ['GET', ''],
        ['POST', '/pay'],
        ['POST', '/cancel'],
      ]) {
        const path = `/orders/${order_no}${action}`;
        expect((await other.send(method, path)).body).toEqual(missing);
        expect((await guest.send(method, path)).body).toEqual(missing);
        expect((await guest.send(method, path, undefined, { 'Order-Token': wrongToken })).body).toEqual(missing);
      }
    }
  });

  test("by its link alone neither spends nor shows a member's wallet", async () => {
    const member = await addMember(shop);
    const link = linkHolder(shop, await member.buy([item(await addCardProduct(shop))]));

    expect(outcomeOf(await link.pay())).toBe('401 unauthorized');
    expect(await link.read()).toMatchObject({ status: 'pending_payment', guest_credit: null });
  });

  test('shows its cards only once paid, and a double click pays once', async () => {
    const member = await addMember(shop, { balance: '5.00' });
    const goods = await addCardProduct(shop, { count: 1 });
    const order = await member.buy([item(goods)]);
    const pay = () => member.send('POST', `/orders/${order.order_no}/pay`);

    expect(order).toMatchObject({ can_pay: true, lines: [{ delivery: null }] });
    expect(outcomeOf(await pay())).toBe('402 insufficient_balance');

    await topUp(shop, member.id, '25.00');
    for (const { body } of await times(4, pay)) {
      expect(body).toMatchObject({ status: 'completed', lines: [{ delivery: { payload: goods.cards[0] } }] });
    }
    expect(await member.balance()).toBe('20.00');
    expect(outcomeOf(await member.send('POST', `/orders/${order.order_no}/cancel`))).toBe('409 already_paid');
  });

  test('holds its stock until it is canceled', async () => {
    const goods = await addCardProduct(shop, { count: 1 });
    const link = linkHolder(shop, await guest.buy([item(goods)]));
    expect(outcomeOf(await guest.order([item(goods)]))).toBe('409 insufficient_stock');

    for (const { body } of await times(2, link.cancel)) {
      expect(body).toMatchObject({ status: 'canceled', can_pay: false });
    }
    expect(outcomeOf(await link.pay())).toBe('409 order_canceled');
    expect(outcomeOf(await guest.order([item(goods)]))).toBe('ok');
  });

  test('that is paid and canceled at once ends as one of the two', async () => {
    const goods = await addCardProduct(shop, { count: 6 });
    await times(6, async () => {
      const order = await guest.buy([item(goods)]);
      await creditBuyerOf(shop, order, '10.00');
      const link = linkHolder(shop, order);

      const outcomes = (await Promise.all([link.pay(), link.cancel()])).map(outcomeOf);
      const { status, guest_credit } = await link.read();
      expect([
        ['ok', '409 already_paid', 'completed', '0.00'],
        ['409 order_canceled', 'ok', 'canceled', '10.00'],
      ]).toContainEqual([...outcomes, status, guest_credit]);
    });
  });
});

test("a member's orders are paged and filtered", async () => {
  const member = await addMember(shop);
  const goods = await addCardProduct(shop);
  const numbers = [];
  for (const pay_from_wallet of [true, false, true]) {
    numbers.unshift((await member.buy([item(goods)], { pay_from_wallet })).order_no);
  }

  const first = await member.get('/orders?limit=2');
  const second = await member.get(`/orders?limit=2&before=${first.next_before}`);
  expect([...first.items, ...second.items].map((order) => order.order_no)).toEqual(numbers);
  expect((await member.get('/orders?status=pending_payment')).items).toMatchObject([
    { order_no: numbers[1], lines: [{ title: { en: 'Goods' }, quantity: 1 }] },
  ]);
});

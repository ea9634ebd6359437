import { afterAll, beforeAll, expect, test } from 'vitest';
import { openCaseKinds } from '../../support/procurement.js';
import { startSite } from '../../support/site.js';
import { ShopBuilder } from './old-shop.js';
import { moveIn, notesOf } from './support.js';

const orders = {};
let shop;
let notes;

beforeAll(async () => {
  shop = await startSite({ worker: false });
  const old = new ShopBuilder();
  const connection = old.connection('http://127.0.0.1:9', { api_key: 'key', api_secret: 'secret' });
  const resold = old.resell(connection, 'resold', '10.00', { cost: '9.00' });
  old.resell(connection, 'profitable', '20.00', { theirs: 2, cost: '9.00' });
  resold.product.wholesale_prices = [{ min_quantity: 5, unit_price: '8.90' }];
  old.add('member_levels', { slug: 'partner', name_json: {}, discount_rate: 85, is_active: true });
  const cards = old.sku(old.product('cards'), '5.00');
  const manual = old.sku(old.product('manual', { fulfillment_type: 'manual' }), '10.00');
  const member = old.member('member@example.com', { balance: '500' });

  /** A delivered card and an undelivered line, with a refund on the parent. */
  function refunded(name: string, line, amount: number, purchase = undefined) {
    const order = old.order(member, [line, { sku: cards, cards: [name] }], {
      status: 'partially_refunded',
      refunded_amount: amount,
    });
    old.refund(order, amount);
    old.moveMoney(member, 'admin_refund', amount, order.id);
    if (purchase) old.purchase(connection, order, purchase);
    orders[name] = order;
  }
  refunded('resoldRepaid', { sku: resold }, 10, 'failed');
  refunded('manualRepaid', { sku: manual }, 12);
  refunded('resoldInPart', { sku: resold }, 4, 'failed');
  refunded('neverSent', { sku: resold }, 4);
  refunded('reserved', { sku: cards, cards: ['RESERVED'], payload: null }, 1);

  orders.late = old.order(old.guest('guest@example.com', 'password'), [{ sku: cards }], { status: 'canceled' });
  const paid = { channel_id: 1, amount: 5, currency: 'CNY', status: 'success' };
  old.add('payments', { ...paid, order_id: orders.late.id, gateway_order_no: 'DJPLATE' });
  old.add('payments', { ...paid, order_id: orders.reserved.id, gateway_order_no: 'DJPINTIME' });

  for (const status of ['available', 'available', 'used'])
    old.card(cards, 'https://shop.example.com/uploads/common/qr.png', { status });
  notes = notesOf(await moveIn(shop, old));
});

afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

test.each([
  ['resoldRepaid', ['canceled 10.00', 'delivered 0.00'], 'canceled'],
  ['manualRepaid', ['canceled 10.00', 'delivered 2.00'], null],
  ['resoldInPart', ['fulfilling 4.00', 'delivered 0.00'], 'exception'],
  ['neverSent', ['fulfilling 4.00', 'delivered 0.00'], 'exception'],
  ['reserved', ['fulfilling 1.00', 'delivered 0.00'], null],
])('a refund that names no line delivers and buys nothing by itself: %s', async (name, expected, procurement) => {
  const { lines } = await shop.admin.get(`/orders/${orders[name].id}`);
  expect(lines.map(({ status, refunded_amount }) => `${status} ${refunded_amount}`)).toEqual(expected);
  expect(lines[0].procurement_status).toBe(procurement);
  expect(await openCaseKinds(shop, { order_id: orders[name].id })).toContain('import_review');
});

test('resold goods that some would get below cost are named', () => {
  expect(notes.below_cost).toEqual([
    'resold (DEFAULT): costs 9.00, no level pays 8.90 from 5, partner pays 8.50 from 1',
  ]);
});

test('money that a gateway took for an order that lapsed is a debt', async () => {
  expect(notes.paid_for_nothing).toEqual([`guest@example.com: 5.00 CNY, ${orders.late.order_no}, DJPLATE`]);
  expect((await shop.admin.get('/cases?kind=import_debt')).items).toHaveLength(1);
});

test('unsold cards that link to old uploads are named', () => {
  expect(notes.cards_with_uploads).toEqual(['Batch 1: 2 cards']);
});

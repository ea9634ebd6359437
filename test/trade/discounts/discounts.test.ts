import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { checkBooks } from '../../../activities/oversight/audit/audit.js';
import { inTransaction } from '../../../activities/platform/db/database.js';
import { expireOrderIfDue } from '../../../activities/trade/checkout/unpaid.js';
import { discountSubject } from '../../../activities/trade/discounts/index.js';
import { reopenUnpaidOrder } from '../../../activities/trade/orders/unpaid.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { addPeer } from '../../support/peer.js';
import {
  addMember,
  detailsOf,
  guestOf,
  item,
  liftCheckoutCaps,
  linkHolder,
  outcomeOf,
} from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';

let shop;
let member;
let visitors = 0;

beforeAll(async () => {
  shop = await startSite({ worker: false, env: { TRUSTED_PROXIES: '127.0.0.1' } });
  member = await addMember(shop, { balance: '100000.00' });
  await liftCheckoutCaps(shop);
});
afterEach(() => shop.expectCleanBooks());
afterAll(() => shop.stop());

const pay = { pay_from_wallet: true };
const hoursFromNow = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();
const newAddress = () => `2001:db8:${++visitors}::1`;
const stranger = () => guestOf(shop, newAddress());
const addCoupon = (fields = {}) =>
  shop.admin.post('/coupons', { code: randomUUID(), type: 'fixed', value: '3', ...fields });
const using = ({ code }, fields = {}) => ({ coupon_code: code, ...fields });
const promote = ({ productId }, fields) => shop.admin.post('/promotions', { product_id: productId, ...fields });

async function tally(count, attempt) {
  const counts = {};
  for (const reply of await Promise.all(Array.from({ length: count }, attempt))) {
    counts[outcomeOf(reply)] = (counts[outcomeOf(reply)] ?? 0) + 1;
  }
  return counts;
}

async function lapse({ order_no }) {
  await shop.db
    .updateTable('orders')
    .set({ expires_at: new Date(0) })
    .where('order_no', '=', order_no)
    .execute();
  expect(await expireOrderIfDue(shop.site, order_no)).toEqual({ state: 'expired' });
}

async function reopen(order) {
  const { id } = await detailsOf(shop, order);
  return inTransaction(shop.db, (trx) => reopenUnpaidOrder(trx, id));
}

describe('a coupon', () => {
  test('is spread over its lines, and a refund returns what was paid for one', async () => {
    const [cards, manual, other] = [
      await addCardProduct(shop),
      await addManualProduct(shop, { price: '20.00' }),
      await addCardProduct(shop),
    ];
    const coupon = await addCoupon({ value: '10', product_ids: [cards.productId, manual.productId] });
    const buyer = await addMember(shop, { balance: '100.00' });
    const items = [item(cards), item(manual), item(other)];

    const quote = await buyer.post('/cart/quote', { items, ...using(coupon) });
    expect(quote).toMatchObject({ amount: '30.00', coupon_discount: '10.00', can_order: true });

    const order = await buyer.buy(items, using(coupon, { ...pay, expected_amount: '30.00' }));
    expect(order.coupon_code).toBe(coupon.code);
    expect(order.lines.map((line) => line.amount)).toEqual(['6.67', '13.33', '10.00']);

    const { lines } = await detailsOf(shop, order);
    const refund = (fields) =>
      shop.admin.send('POST', `/lines/${lines[0].id}/refund`, {
        reason: 'bad',
        idempotency_key: randomUUID(),
        ...fields,
      });
    expect(outcomeOf(await refund({ amount: '10.00' }))).toBe('409 refund_too_large');
    await shop.expectCleanBooks();
    await refund({});
    await shop.admin.post(`/lines/${lines[1].id}/cancel`, { reason: 'none left' });
    expect(await buyer.balance()).toBe('90.00');

    const booked = (await detailsOf(shop, order)).timeline.filter(({ outcome }) => outcome.startsWith('discount'));
    expect(booked.map(({ amount }) => amount)).toEqual(['3.33', '6.67', '3.33', '6.67']);
  });

  test('may cover one line whole, which can still be canceled', async () => {
    const [free, paid] = [await addManualProduct(shop), await addCardProduct(shop)];
    const coupon = await addCoupon({ type: 'percent', value: '100', product_ids: [free.productId] });
    const order = await member.buy([item(free), item(paid)], using(coupon, pay));

    await shop.admin.post(`/lines/${(await detailsOf(shop, order)).lines[0].id}/cancel`, { reason: 'none left' });
    expect(await member.get(`/orders/${order.order_no}`)).toMatchObject({ amount: '10.00', refunded_amount: '0.00' });
  });

  test('has one last use among fifty simultaneous orders, which a lapse or a cancel returns', async () => {
    const cart = [item(await addManualProduct(shop))];
    const coupon = await addCoupon({ usage_limit: 2 });
    const first = await stranger().buy(cart, using(coupon));

    expect(await tally(50, () => stranger().order(cart, using(coupon)))).toEqual({ ok: 1, '409 coupon_used_up': 49 });
    expect(outcomeOf(await shop.admin.send('PATCH', `/coupons/${coupon.id}`, { usage_limit: 1 }))).toBe(
      '400 bad_request',
    );

    await lapse(first);
    const next = await stranger().buy(cart, using(coupon));
    // The first order's payment comes late, when its use has gone to another.
    expect(await reopen(first)).toBe(false);
    await linkHolder(shop, next).cancel();
    expect(await reopen(first)).toBe(true);

    expect((await shop.admin.get(`/coupons/${coupon.id}`)).used_count).toBe(2);
    expect((await shop.admin.get(`/orders?coupon_id=${coupon.id}`)).items).toHaveLength(3);
    expect(outcomeOf(await shop.admin.send('DELETE', `/coupons/${coupon.id}`))).toBe('409 coupon_used');
  });

  test("keeps its limit for one person against a guest's new email, new address or signing out", async () => {
    const cart = [item(await addManualProduct(shop))];
    const coupon = await addCoupon({ per_user_limit: 1 });
    const [home, office] = [newAddress(), newAddress()];
    const asGuest = async (address, email) =>
      outcomeOf(await guestOf(shop, address).order(cart, using(coupon, { email })));

    expect(await asGuest(home, 'a@example.com')).toBe('ok');
    expect(await asGuest(home, 'b@example.com')).toBe('409 coupon_limit_reached');
    expect(await asGuest(newAddress(), 'A@example.com')).toBe('409 coupon_limit_reached');

    expect(await tally(5, () => member.from(office).order(cart, using(coupon, pay)))).toEqual({
      ok: 1,
      '409 coupon_limit_reached': 4,
    });
    expect(await asGuest(office, undefined)).toBe('409 coupon_limit_reached');
  });

  test.each([
    [{ starts_at: hoursFromNow(1) }, 'coupon_not_started'],
    [{ ends_at: hoursFromNow(-1) }, 'coupon_expired'],
    [{ is_active: false }, 'coupon_expired'],
    [{ buyer_kinds: ['member'] }, 'coupon_for_members'],
    [{ min_amount: '16.01' }, 'coupon_minimum'],
    [{ excludes_tier_prices: true }, 'coupon_not_for_goods'],
    [{ value: '8', per_item_discount: true }, 'coupon_too_large'],
  ])('with %j is refused alike by the quote and by checkout: %s', async (fields, code) => {
    const items = [item(await addManualProduct(shop, { tiers: [{ min_quantity: 2, unit_price: '8.00' }] }), 2)];
    const [coupon, guest] = [await addCoupon(fields), stranger()];

    const quote = await guest.post('/cart/quote', { items, ...using(coupon) });
    expect(quote).toMatchObject({ amount: '16.00', can_order: false, coupon_problem: { code } });
    expect(outcomeOf(await guest.order(items, using(coupon)))).toBe(`409 ${code}`);
  });

  test('is case-sensitive, and guesses at it are throttled', async () => {
    const items = [item(await addManualProduct(shop))];
    await addCoupon({ code: 'Spring' });
    const guest = stranger();

    expect(await tally(61, () => guest.order(items, { coupon_code: 'SPRING' }))).toEqual({
      '404 coupon_not_found': 60,
      '429 too_many_attempts': 1,
    });
    const quote = await guest.post('/cart/quote', { items, coupon_code: 'Spring' });
    expect(quote.coupon_problem.code).toBe('too_many_attempts');
    expect((await stranger().buy(items, { coupon_code: ' Spring ' })).amount).toBe('7.00');
  });

  test.each([
    [{ type: 'percent', value: '101' }, 'value'],
    [{ starts_at: hoursFromNow(2), ends_at: hoursFromNow(1) }, 'ends_at'],
    [{ product_ids: [999_999] }, 'product_ids'],
    [{ code: 'two words' }, 'code'],
  ])('that makes no sense is not stored: %j', async (fields, field) => {
    const reply = await shop.admin.send('POST', '/coupons', { code: 'unsound', type: 'fixed', value: '1', ...fields });
    expect([reply.status, reply.body.error_message]).toEqual([400, expect.stringContaining(field)]);
    expect((await shop.admin.get('/coupons?code=unsound')).items).toEqual([]);
  });
});

describe('a promotion', () => {
  test("comes before the member's price, and that before the coupon", async () => {
    const level = await shop.admin.post('/levels', { slug: 'gold', name: { en: 'Gold' }, rate: '90' });
    const gold = await addMember(shop, { level_id: level.id });
    const goods = await addCardProduct(shop, { price: '9.99' });
    await promote(goods, { type: 'percent', value: '15' });
    const coupon = await addCoupon({ type: 'percent', value: '10', level_ids: [level.id] });

    const order = await gold.buy([item(goods, 3)], using(coupon, pay));
    expect(order.lines).toMatchObject([
      { unit_price: '7.64', promotion_discount: '4.05', coupon_discount: '2.29', amount: '20.63' },
    ]);
    expect(outcomeOf(await member.order([item(goods)], using(coupon)))).toBe('409 coupon_not_for_you');
  });

  test("holds within its dates, and lowers a peer's charge but not their listing", async () => {
    const [goods, peer] = [await addCardProduct(shop), await addPeer(shop)];
    const { id } = await promote(goods, { type: 'special_price', value: '6', starts_at: hoursFromNow(1) });
    const change = (fields) => shop.admin.patch(`/promotions/${id}`, fields);
    expect((await peer.buy(goods.skuId)).amount).toBe('10.00');

    await change({ starts_at: hoursFromNow(-2) });
    expect((await peer.buy(goods.skuId)).amount).toBe('6.00');
    expect((await peer.get(`/products/${goods.productId}`)).product.skus[0].price_amount).toBe('10.00');
    const unpaid = await stranger().buy([item(goods)]);
    await lapse(unpaid);

    expect((await change({ ends_at: hoursFromNow(-1) })).state).toBe('ended');
    expect((await peer.buy(goods.skuId)).amount).toBe('10.00');
    expect(await reopen(unpaid)).toBe(false);
  });
});

test('the loss guard counts both kinds of discount', async () => {
  const resold = await resellFromFake(shop);
  try {
    const { cost, product_id } = await shop.admin.get(`/skus/${resold.skuId}`);
    await shop.admin.patch(`/skus/${resold.skuId}`, { price: (Number(cost) + 2).toFixed(2) });
    const cart = [item(resold, 2)];

    expect(outcomeOf(await stranger().order(cart, using(await addCoupon({ value: '4' }))))).toBe('ok');
    expect(outcomeOf(await stranger().order(cart, using(await addCoupon({ value: '4.01' }))))).toBe(
      '409 coupon_too_large',
    );

    const promotion = await promote({ productId: product_id }, { type: 'fixed', value: '2.01' });
    expect(promotion.stopped_sku_ids).toEqual([resold.skuId]);
    expect(outcomeOf(await stranger().order(cart))).toBe('400 product_unavailable');
  } finally {
    await resold.close();
  }
});

describe('a gift card', () => {
  const issue = (fields = {}) => shop.admin.post('/gift-card-batches', { amount: '50', count: 2, ...fields });
  const redeem = (buyer, code) => buyer.send('POST', '/gift-cards/redeem', { code });

  test('redeems once, however many try at once', async () => {
    const buyers = [await addMember(shop, { balance: '0' }), await addMember(shop, { balance: '0' })];
    const { id, codes } = await issue({ idempotency_key: 'once' });
    expect((await issue({ idempotency_key: 'once' })).codes).toEqual(codes);

    expect(await tally(12, (_, n) => redeem(buyers[n % 2], ` ${codes[0].toLowerCase()} `))).toEqual({
      ok: 1,
      '409 gift_card_redeemed': 11,
    });
    expect([await buyers[0].balance(), await buyers[1].balance()].sort()).toEqual(['0.00', '50.00']);
    expect(outcomeOf(await redeem(stranger(), codes[1]))).toBe('401 unauthorized');
    expect((await shop.admin.get('/gift-card-batches')).outstanding).toBe('50.00');
    expect(await shop.admin.get(`/gift-card-batches/${id}/export`)).toContain(`${codes[1]},50.00,active`);

    const { counts } = await shop.admin.post(`/gift-card-batches/${id}/disable`);
    expect(counts).toEqual({ active: 0, redeemed: 1, disabled: 1 });
    expect(outcomeOf(await redeem(member, codes[1]))).toBe('409 gift_card_disabled');
  });

  test('expires, and guesses are throttled even when one is right', async () => {
    const [old, good] = [await issue({ expires_at: hoursFromNow(1) }), await issue()];
    await shop.db
      .updateTable('gift_card_batches')
      .set({ expires_at: new Date(0) })
      .where('id', '=', old.id)
      .execute();
    const guesser = await addMember(shop);

    expect(outcomeOf(await redeem(guesser, old.codes[0]))).toBe('409 gift_card_expired');
    expect(await tally(12, () => redeem(guesser, randomUUID()))).toEqual({
      '404 gift_card_not_found': 10,
      '429 too_many_attempts': 2,
    });
    expect(outcomeOf(await redeem(guesser.from(newAddress()), good.codes[0]))).toBe('429 too_many_attempts');
  });
});

test.each([
  ['Every discount that stands is on the ledger', 'update order_lines set coupon_discount = coupon_discount + 1'],
  ['No coupon is used beyond its limit', 'update coupons set usage_limit = 1, earlier_uses = 1'],
  ['Every redeemed gift card was credited once, to whoever redeemed it', "update gift_cards set status = 'active'"],
])('the audit finds a breach of: %s', async (rule, damage) => {
  await member.buy([item(await addCardProduct(shop))], using(await addCoupon(), pay));
  const { codes } = await shop.admin.post('/gift-card-batches', { amount: '1', count: 1 });
  await member.post('/gift-cards/redeem', { code: codes[0] });

  const trx = await shop.db.startTransaction().execute();
  const breaches = async () => (await checkBooks(trx, [discountSubject])).find((each) => each.rule === rule).breaches;
  const before = await breaches();
  await sql.raw(damage).execute(trx);
  const after = await breaches();
  await trx.rollback().execute();

  expect([before.length, after.length > 0]).toEqual([0, true]);
});

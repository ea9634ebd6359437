import { randomUUID } from 'node:crypto';
import { TOTP } from 'otpauth';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { expireOrderIfDue } from '../../../activities/trade/checkout/unpaid.js';
import { jsonClient } from '../../support/http.js';
import { peerClient } from '../../support/peer.js';
import { guestOf, linkHolder } from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';
import { exampleShop, FORM, TOTP_SECRET } from './example-shop.js';
import { LONG_AGO, PASSWORD } from './old-shop.js';
import { moveIn, notesOf, totalsOf } from './support.js';

describe.each(['sqlite', 'postgres'])('a shop moved in from %s', (driver) => {
  const { old, goods, people, orders } = exampleShop();
  let shop;
  let report;
  let reseller;
  let alice;

  const read = ({ id }) => reseller.read({ order_id: id });
  const cardsOf = async (secret) => (await shop.admin.post('/cards/search', { secret })).items;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
    report = await moveIn(shop, old, { driver });
    reseller = peerClient(shop.url, people.credentials.reseller);
    alice = shop.shop((await shop.shop().post('/sign-in', { email: 'Alice@example.com', password: PASSWORD })).token);
  });
  afterAll(async () => {
    await shop.expectCleanBooks();
    await shop.stop();
  });

  test('the report has both sides, and names all that did not come over', async () => {
    expect(totalsOf(report)).toMatchObject({
      products: ['4', '4'],
      skus: ['5', '5'],
      unsold_cards: ['15', '12'],
      sold_cards: ['12', '12'],
      members: ['7', '7'],
      balances: ['1150.00', '1154.00'],
      orders: ['15', '15'],
      paid: ['230.90', '230.90'],
      refunded: ['36.50', '36.50'],
      channels: ['4', '3'],
      gift_card_value: ['50.00', '50.00'],
    });
    expect(notesOf(report)).toEqual({
      commission: ['alice@example.com: 3.30 CNY'],
      sub_site_balance: ['reseller@example.com: 8.00 CNY'],
      deleted_member: ['left@example.com: 3.00 CNY'],
      canceled_after_payment: [`${orders.canceledPaid.order_no}: 30.00 CNY`],
      cannot_sign_in: ['telegram_42@login.local: 12.30 CNY, telegram 42'],
      wallet_disagrees: ['muddled@example.com: balance 25.00, statement 20.00'],
      open_payment: [`DJP1: 6.00 CNY, order ${orders.unpaid.order_no}`],
      waiting_line: [`${orders.waiting.order_no}-01`],
      unpaid_order: [`${orders.unpaid.order_no}: 10.00 CNY`],
      wallet_debit_returned: [`${orders.unpaid.order_no}: 4.00 CNY`],
      stranded_cards: ['Batch 1: 1 card'],
      cards_of_deleted_goods: ['Batch 4: 1 card', 'Batch 5: 1 card'],
      damaged_cards: ['Batch 2: 1 card'],
      inactive_category: ['hidden: closed'],
      retired_product: ['pass (week-removed)', 'deleted'],
      shared_tiers: ['pass'],
      missing_picture: ['pass: /uploads/lost.png', 'pass: /uploads/../config.yml'],
      channel_left: ['Stripe: official (stripe) is not supported'],
      channel_changed: [expect.stringContaining('GMPay')],
      discount_left: ['FOR-NOTHING'],
      operator_role: ['helper'],
      setting_left: [expect.stringContaining('must be a phone number'), 'Sub-sites'],
    });

    const { items } = await shop.admin.get('/cases');
    expect(items).toHaveLength(7);
    expect(items.find(({ kind }) => kind === 'import_sign_in')).toMatchObject({
      reason: expect.stringContaining('telegram_42@login.local: 12.30 CNY'),
      reason_zh: expect.stringContaining('无法在本站登录'),
    });
  });

  test('nothing is set going but the expiry of the unpaid order', async () => {
    const outbox = await shop.db.selectFrom('outbox').select(['workflow', 'key']).execute();
    expect(outbox).toEqual([{ workflow: 'checkout', key: orders.unpaid.order_no }]);
  });

  test("a reseller's account and listing are the same", async () => {
    expect(await reseller.post('/ping')).toMatchObject({
      user_id: people.reseller.id,
      balance: '906.00',
      member_level: { id: goods.partner.id, slug: 'partner' },
    });

    const { items } = await reseller.get('/products');
    const offers = items.flatMap(({ id, skus }) =>
      skus.map((sku) => [id, sku.id, sku.price_amount, sku.stock_quantity]),
    );
    expect(offers).toEqual([
      [goods.book.product_id, goods.book.id, '17.91', 2],
      [goods.topUp.product_id, goods.topUp.id, '27.00', 4],
      [40, 70, '9.20', 8],
      [40, 72, '95.00', 2],
    ]);
    expect(items[1].manual_form_schema).toEqual(FORM);

    expect([items[0].member_price, items[0].original_price, items[2].price_amount]).toEqual(['17.91', '19.90', '4.00']);
    expect(items[2].wholesale_prices).toEqual(goods.month.product.wholesale_prices);

    const [picture] = items[2].images;
    expect(items[2]).toMatchObject({ category_id: 3, images: [picture], created_at: LONG_AGO.toISOString() });
    expect(items[2].content['zh-CN']).toBe(`<p>说明</p><img src="${picture}">`);
    expect((await fetch(picture)).headers.get('content-type')).toBe('image/png');
  });

  test.each([
    ['paused', 'invalid_api_key'],
    ['banned', 'user_disabled'],
    ['applicant', 'invalid_api_key'],
  ])("the %s reseller's key buys nothing", async (name, error_code) => {
    const reply = await peerClient(shop.url, people.credentials[name]).order(70);
    expect(reply).toMatchObject({ status: 403, body: { error_code } });
  });

  test('approving an old application does not make the empty secret work', async () => {
    const { items } = await shop.admin.get('/credentials?status=pending');
    await shop.admin.post(`/credentials/${items[0].id}/approve`);
    const { body } = await peerClient(shop.url, people.credentials.applicant).send('POST', '/ping');
    expect(body.error_code).toBe('invalid_signature');
  });

  test('a peer reads its old orders by id', async () => {
    expect(await read(orders.paidThird)).toMatchObject({
      order_no: orders.paidThird.order_no,
      status: 'completed',
      amount: '10.00',
      fulfillment: { type: 'auto', payload: 'P2', delivered_at: LONG_AGO.toISOString() },
    });
    expect(await read(orders.unnumbered)).toMatchObject({ items: [{ sku_id: 71 }], fulfillment: { payload: 'W3' } });
    expect(await read(orders.byHand)).toMatchObject({
      status: 'completed',
      fulfillment: { payload: 'done', delivery_data: { note: 'done' } },
    });
    expect(await read(orders.childRefund)).toMatchObject({
      status: 'partially_refunded',
      refund_records: [{ amount: '2.00', type: 'manual' }],
      fulfillment: { payload: 'P3' },
    });

    const refunded = await read(orders.refundedUndelivered);
    expect([refunded.status, refunded.refunded_amount, refunded.fulfillment]).toEqual(['refunded', '30.00', undefined]);
    expect((await reseller.send('GET', `/orders/${orders.cart.id}`)).status).toBe(404);
  });

  test('a repeat of an old number finds its order and charges nothing', async () => {
    const before = await reseller.balance();
    const repeat = (downstream_order_no) => reseller.buy(70, { downstream_order_no });

    expect(await repeat('TWICE')).toMatchObject({ order_id: orders.paidSecond.id, status: 'completed' });
    expect(await repeat('FAILED')).toMatchObject({ order_id: orders.failed.id, status: 'canceled' });
    expect(await repeat('WAITING')).toMatchObject({ order_id: orders.waiting.id, status: 'fulfilling' });
    expect(await reseller.balance()).toBe(before);
  });

  test('a member signs in with the old password, and finds their orders and statement', async () => {
    const stored = shop.db.selectFrom('buyers').select('password_hash').where('id', '=', people.alice.id);
    expect((await stored.executeTakeFirst()).password_hash).toMatch(/^scrypt\$/);
    expect(await alice.get('/me')).toMatchObject({ id: 7, name: '爱丽丝', balance: '57.70' });

    const { items } = await alice.get('/wallet/statement');
    expect(items.toReversed().map(({ reason, amount, balance_after }) => [reason, amount, balance_after])).toEqual([
      ['imported_top_up', '100.10', '100.10'],
      ['purchase', '-36.90', '63.20'],
      ['purchase', '-10.00', '53.20'],
      ['refund', '4.50', '57.70'],
      ['purchase', '-4.00', '53.70'],
      ['refund', '4.00', '57.70'],
    ]);

    const goodsOf = async ({ order_no }) =>
      (await alice.get(`/orders/${order_no}`)).lines.map((line) => line.delivery.payload);
    expect(await goodsOf(orders.cart)).toEqual(['A1\nA2', 'the same link']);
    expect(await goodsOf(orders.childless)).toEqual(['D1', 'W1\nW2']);
    expect(await alice.get(`/orders/${orders.cart.order_no}`)).toMatchObject({
      status: 'partially_refunded',
      amount: '36.90',
      refunded_amount: '4.50',
    });
    expect((await shop.admin.get(`/buyers/${people.muddled.id}`)).balance).toBe('25.00');
  });

  test("a guest's email and order password open their orders", async () => {
    const find = (order_password) =>
      shop.shop().send('POST', '/guest-orders/find', { email: 'Guest@example.com', order_password });
    const { items } = (await find(' 访客 pw ')).body;
    expect(items.map(({ order_no }) => order_no)).toEqual(
      [orders.canceledPaid, orders.clearPassword, orders.guest].map(({ order_no }) => order_no),
    );
    expect((await linkHolder(shop, items[1]).read()).lines[0].delivery.payload).toBe('G2\nG3');
    expect((await find('another')).status).toBe(404);
  });

  test('operators keep their passwords and authenticators, and the setup token is spent', async () => {
    const anyone = jsonClient(`${shop.url}/api/v1/admin`);
    const signIn = (username, code?) => anyone.send('POST', '/sign-in', { username, password: PASSWORD, code });

    expect((await signIn('Boss')).body.operator.role).toBe('owner');
    expect((await signIn('careful')).status).toBe(401);
    expect((await signIn('careful', new TOTP({ secret: TOTP_SECRET }).generate())).status).toBe(200);
    const { items } = await shop.admin.get('/operators');
    expect(items.map(({ username, role }) => `${username} ${role}`)).toEqual([
      'helper read_only',
      'careful owner',
      'boss owner',
    ]);
    expect((await anyone.send('GET', '/me', undefined, { Authorization: `Bearer ${shop.setupToken}` })).status).toBe(
      401,
    );
  });

  test('a paid manual order waits in the queue, with its answers as they were typed', async () => {
    const { items } = await shop.admin.get('/manual-deliveries');
    expect(items.map(({ line_no }) => line_no)).toEqual([`${orders.waiting.order_no}-01`]);
    expect((await shop.admin.get(`/lines/${items[0].id}/content`)).form_data).toEqual({
      account: 'a&b <"&lt;',
      server: 'R&amp;D',
    });

    await shop.admin.post(`/lines/${items[0].id}/deliver`, { payload: 'topped up' });
    expect((await read(orders.waiting)).fulfillment.payload).toBe('topped up');
  });

  test('an old order can be refunded, by no more than is left', async () => {
    const [line] = (await shop.admin.get(`/orders/${orders.childRefund.id}`)).lines;
    const refund = (amount) =>
      shop.admin.send('POST', `/lines/${line.id}/refund`, { amount, reason: 'test', idempotency_key: randomUUID() });
    expect((await refund('8.01')).body.error_code).toBe('refund_too_large');
    expect((await refund('8.00')).status).toBe(200);
    expect((await read(orders.childRefund)).status).toBe('refunded');
  });

  test('the storefront, channels, coupons and gift cards are there on the first day', async () => {
    const visitor = guestOf(shop);
    expect((await visitor.get('/site')).name).toBe('老店');
    const storefront = await visitor.get('/storefront');
    expect(storefront).toMatchObject({ contacts: [{ kind: 'telegram' }], banners: [{ link: '/products/pass' }] });
    expect((await fetch(shop.url + storefront.logo)).status).toBe(200);
    expect((await visitor.get('/pages/terms')).content).toEqual({ 'zh-CN': '条款' });
    expect(await visitor.get('/products/pass')).toMatchObject({ id: 40, max_quantity: 6 });

    const channels = (await shop.admin.get('/channels')).items.toReversed();
    expect(channels).toMatchObject([
      {
        name: '微信',
        gateway: 'epay',
        fee_percent: '1.5',
        settings: { pid: '1001', type: 'wxpay' },
        secrets_set: ['key'],
      },
      { name: 'USDT', gateway: 'bepusdt', min_amount: '10.00', is_enabled: true },
      { name: 'GMPay', gateway: 'epusdt', is_enabled: false },
    ]);
    const limits = await shop.db.selectFrom('product_channels').selectAll().execute();
    expect(limits).toEqual([{ product_id: goods.topUp.product_id, channel_id: channels[1].id }]);

    const cart = { items: [{ sku_id: 70, quantity: 1 }], coupon_code: 'Save3' };
    expect((await visitor.post('/cart/quote', cart)).amount).toBe('7.00');
    expect((await alice.send('POST', '/orders', { ...cart, idempotency_key: randomUUID() })).body.error_code).toMatch(
      /^coupon_/,
    );
    expect((await shop.admin.get('/coupons')).items).toMatchObject([{ code: 'Save3', used_count: 2 }]);

    const redeem = async (code) => (await alice.send('POST', '/gift-cards/redeem', { code })).status === 200;
    const outcomes = [
      await redeem('GCSPENT'),
      await redeem('GCEXPIRED'),
      await redeem('gcactive'),
      await redeem('GCACTIVE'),
    ];
    expect(outcomes).toEqual([false, false, true, false]);
  });

  test('only unsold cards are sold, at the old prices, under ids that the old shop never used', async () => {
    const bought = async (skuId, quantity) => {
      const { order_id, amount, fulfillment } = await reseller.read(await reseller.buy(skuId, { quantity }));
      expect(order_id).toBeGreaterThan(900);
      return [amount, ...fulfillment.payload.split('\n')];
    };

    expect(await bought(70, 2)).toEqual(['18.40', '00123', 'a+b "卡" \\ <&>']);
    expect(await bought(70, 6)).toEqual(['51.00', 'M3', 'M4', 'M5', 'M6', 'M7', 'M8']);
    expect(await bought(72, 2)).toEqual(['159.84', 'Y1', 'Y2']);
    expect(await bought(goods.book.id, 2)).toEqual(['35.82', 'the same link', 'the same link']);
    for (const { id } of [goods.month, goods.year, goods.book, goods.week, goods.deleted, goods.hidden]) {
      expect((await reseller.order(id)).body.ok).toBe(false);
    }

    expect(await expireOrderIfDue(shop.site, orders.unpaid.order_no)).toEqual({ state: 'expired' });
    expect(await bought(70, 1)).toEqual(['9.20', 'HELD']);

    expect(await cardsOf('A1')).toMatchObject([{ status: 'sold', order_no: orders.cart.order_no }]);
    expect(await cardsOf('USED-BY-HAND')).toMatchObject([{ status: 'sold' }]);
    const again = await shop.admin.post('/skus/70/cards', { cards: ['A1', 'USED-BY-HAND', 'NEW'] });
    expect(again).toMatchObject({ imported: 1, duplicates: 2 });

    const added = await shop.admin.post('/products', {
      title: { en: 'New' },
      fulfillment_type: 'auto',
      skus: [{ price: '1' }],
    });
    expect([added.id, added.skus[0].id]).toEqual([46, goods.neverSold.id + 1]);
  });

  test("a product's old summary outlasts sales and edits, until one changes a price", async () => {
    const tiers = async () => (await reseller.get('/products/40')).product.wholesale_prices;
    await shop.admin.patch('/skus/70', { price: '10.00', cost: '1.00' });
    expect(await tiers()).toEqual(goods.month.product.wholesale_prices);

    await shop.admin.patch('/skus/70', { tiers: [{ min_quantity: 4, unit_price: '8.00' }] });
    expect(await tiers()).toContainEqual({ sku_id: 70, sku_code: 'month', min_quantity: 4, unit_price: '8.00' });
  });

  test('a second import is refused', async () => {
    await expect(moveIn(shop, old)).rejects.toMatchObject({ code: 'site_not_empty' });
  });
});

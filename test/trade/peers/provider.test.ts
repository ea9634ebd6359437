import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer, peerHeaders, topUp } from '../../support/peer.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startSite();
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

const times = (count, run) => Promise.all(Array.from({ length: count }, run));
const codeOf = ({ status, body }) => `${status} ${body.error_code}`;

test('a purchase is charged, and its cards are read back', async () => {
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop, { price: '9.90' })];
  const order = await peer.buy(goods.skuId, { quantity: 3 });

  expect(order).toEqual({
    ok: true,
    order_id: expect.any(Number),
    order_no: expect.any(String),
    status: 'paid',
    amount: '29.70',
    currency: 'CNY',
  });
  expect(await peer.balance()).toBe('970.30');
  expect(await peer.read(order)).toMatchObject({
    status: 'completed',
    refunded_amount: '0.00',
    items: [
      { product_id: goods.productId, quantity: 3, unit_price: '9.90', total_price: '29.70', fulfillment_type: 'auto' },
    ],
    fulfillment: {
      type: 'auto',
      status: 'delivered',
      payload: goods.cards.slice(0, 3).join('\n'),
      delivery_data: null,
    },
  });
  expect(codeOf(await peer.cancel(order))).toBe('409 cancel_not_allowed');
});

test('a member pays the member price, and ping names the level', async () => {
  const level = await shop.admin.post('/levels', { slug: 'gold', name: { en: 'Gold' }, rate: '85' });
  const [peer, goods] = [await addPeer(shop, { level_id: level.id }), await addCardProduct(shop, { price: '9.90' })];

  expect((await peer.buy(goods.skuId)).amount).toBe('8.42');
  expect((await peer.post('/ping')).member_level).toEqual({
    id: level.id,
    slug: 'gold',
    name: { en: 'Gold' },
    icon: '',
  });
});

test('a reusable text sells without limit, and an order keeps the text that it bought', async () => {
  const [peer, goods] = [
    await addPeer(shop),
    await addCardProduct(shop, { count: 0, supply: 'text', text: '链接 a+b' }),
  ];
  const order = await peer.buy(goods.skuId, { quantity: 30 });
  await shop.admin.patch(`/skus/${goods.skuId}`, { text: 'another' });
  expect((await peer.read(order)).fulfillment.payload).toBe(Array(30).fill('链接 a+b').join('\n'));
});

test('50 simultaneous orders for 5 cards sell 5', async () => {
  const [peers, goods] = [await times(5, () => addPeer(shop)), await addCardProduct(shop, { count: 5 })];
  const replies = await times(50, async (_, index) => ({
    peer: peers[index % 5],
    ...(await peers[index % 5].order(goods.skuId)),
  }));

  const sold = replies.filter(({ body }) => body.ok);
  const cards = await Promise.all(sold.map(async ({ peer, body }) => (await peer.read(body)).fulfillment.payload));
  expect(cards.toSorted()).toEqual(goods.cards.toSorted());
  expect(replies.filter(({ body }) => !body.ok).map(codeOf)).toEqual(Array(45).fill('409 insufficient_stock'));
});

test('simultaneous orders that each want most of the stock leave one winner', async () => {
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop, { count: 50 })];
  const replies = await times(10, () => peer.order(goods.skuId, { quantity: 40 }));
  expect(replies.filter(({ body }) => body.ok)).toHaveLength(1);
});

test('20 simultaneous requests with one number charge once, even for the last card and the last money', async () => {
  const [peer, goods] = [await addPeer(shop, { balance: '10.00' }), await addCardProduct(shop, { count: 1 })];
  const orders = await times(20, () => peer.buy(goods.skuId, { downstream_order_no: 'same' }));

  expect(new Set(orders.map(({ order_id }) => order_id)).size).toBe(1);
  expect(await peer.balance()).toBe('0.00');
});

test('a replay gets its first order, whatever it now asks for, and only from its own key', async () => {
  const [peer, other, goods] = [await addPeer(shop), await addPeer(shop), await addCardProduct(shop)];
  const first = await peer.buy(goods.skuId, { downstream_order_no: 'N1' });

  expect(await peer.buy(999_999, { downstream_order_no: 'N1' })).toMatchObject({
    order_id: first.order_id,
    status: 'completed',
  });
  expect((await other.buy(goods.skuId, { downstream_order_no: 'N1' })).order_id).not.toBe(first.order_id);
  expect(codeOf(await other.send('GET', `/orders/${first.order_id}`))).toBe('404 order_not_found');
  expect(codeOf(await other.cancel(first))).toBe('404 order_not_found');
});

test('a number that failed to pay buys after a top-up, and takes no card meanwhile', async () => {
  const [peer, goods] = [await addPeer(shop, { balance: '1.00' }), await addCardProduct(shop, { count: 1 })];
  const failed = await peer.order(goods.skuId, { downstream_order_no: 'N1', callback_url: 'http://127.0.0.1:9/' });

  expect(failed).toMatchObject({ status: 200, body: { ok: false, status: 'canceled', error_code: 'payment_failed' } });
  expect((await peer.read(failed.body)).status).toBe('canceled');
  expect((await shop.admin.get(`/orders/${failed.body.order_id}`)).callback).toBeNull();

  await topUp(shop, peer.id, '9.00');
  const order = await peer.buy(goods.skuId, { downstream_order_no: 'N1' });
  expect((await peer.read(order)).fulfillment.payload).toBe(goods.cards[0]);
});

test('a manual order is checked against its form, delivered by hand and called back', async () => {
  const form = { fields: [{ key: 'account', type: 'text', required: true }] };
  const [peer, goods] = [await addPeer(shop), await addManualProduct(shop, { form, stock: 1 })];
  const receiver = await listen(() => ({ body: { ok: true } }));
  expect(codeOf(await peer.order(goods.skuId))).toBe('400 bad_request');

  const order = await peer.buy(goods.skuId, {
    manual_form_data: { account: 'me' },
    callback_url: `${receiver.url}/any?x=1`,
  });
  expect(codeOf(await peer.order(goods.skuId, { manual_form_data: { account: 'me' } }))).toBe('409 insufficient_stock');

  const line = (await shop.admin.get('/manual-deliveries')).items.find(({ order_no }) => order_no === order.order_no);
  const delivery_data = { note: 'Done', entries: [{ key: 'code', value: 'SECRET-1' }] };
  await shop.admin.post(`/lines/${line.id}/deliver`, { delivery_data });
  expect((await shop.admin.send('POST', `/lines/${line.id}/deliver`, { payload: 'again' })).status).toBe(409);

  await expect.poll(() => receiver.requests).toHaveLength(1);
  const [{ json, raw, headers }] = receiver.requests;
  expect(json).toMatchObject({
    event: 'order.fulfilled',
    status: 'delivered',
    fulfillment: { type: 'manual', payload: 'Done\ncode: SECRET-1', delivery_data },
  });
  expect(headers['dujiao-next-signature']).toBe(
    peerHeaders(peer.credential, 'POST', '/callback', raw, json.timestamp)['Dujiao-Next-Signature'],
  );
  expect(receiver.requests).toHaveLength(1);
  await receiver.close();
});

test("a silent receiver does not hold up another buyer's callbacks", async () => {
  const [stuck, prompt, goods] = [await addPeer(shop), await addPeer(shop), await addCardProduct(shop, { count: 41 })];
  const silent = await listen(() => new Promise(() => {}));
  const receiver = await listen(() => ({ body: { ok: true } }));

  await times(40, () => stuck.buy(goods.skuId, { callback_url: silent.url }));
  await prompt.buy(goods.skuId, { callback_url: receiver.url });
  await eventually(() => expect(receiver.requests).toHaveLength(1));

  expect(silent.requests.length).toBeLessThanOrEqual(16);
  await Promise.all([silent.close(), receiver.close()]);
});

test('cancelling a manual order refunds once and frees its stock', async () => {
  const [peer, goods] = [await addPeer(shop), await addManualProduct(shop, { stock: 1 })];
  const order = await peer.buy(goods.skuId);

  const replies = await times(5, () => peer.cancel(order));
  expect(replies.map(({ body }) => body.status)).toEqual(Array(5).fill('canceled'));
  expect(await peer.balance()).toBe('1000.00');
  await peer.buy(goods.skuId);
  expect(codeOf(await peer.order(goods.skuId))).toBe('409 insufficient_stock');
});

test("bad input gets a 4xx in the protocol's envelope, and costs nothing", async () => {
  const [peer, { skuId }] = [await addPeer(shop), await addManualProduct(shop)];
  const good = { sku_id: skuId, quantity: 1 };
  const bodies = [
    '',
    '{"sku_id":',
    '[]',
    'null',
    Buffer.from([0xff, 0xfe, 0x7b]),
    `${'['.repeat(50_000)}${']'.repeat(50_000)}`,
    `{"sku_id":${skuId},"quantity":1e400}`,
    `{"sku_id":${skuId},"quantity":1,"trace_id":"\\ud800"}`,
    { ...good, sku_id: String(skuId) },
    { ...good, sku_id: 2 ** 63 },
    { ...good, quantity: 1.5 },
    { ...good, quantity: 10_001 },
    { ...good, downstream_order_no: 'a\0b' },
    { ...good, downstream_order_no: 'n'.repeat(5000) },
    { ...good, manual_form_data: 'text' },
    { ...good, trace_id: 'x'.repeat(2 ** 21) },
  ];
  for (const body of bodies) expect(codeOf(await peer.send('POST', '/orders', body))).toBe('400 bad_request');
  for (const id of ['abc', '9'.repeat(30), '%00', '-1']) {
    expect(codeOf(await peer.send('GET', `/orders/${id}`))).toBe('400 bad_request');
  }

  expect(codeOf(await peer.order(2 ** 53 - 1))).toBe('400 sku_unavailable');
  expect(await peer.balance()).toBe('1000.00');
});

test('each failure of authentication has its code', async () => {
  const peer = await addPeer(shop);
  const ping = async (headers) => codeOf(await peer.send('POST', '/ping', undefined, headers));

  expect(await ping({ 'Dujiao-Next-Signature': '' })).toBe('401 missing_auth_headers');
  expect(await ping({ 'Dujiao-Next-Timestamp': 'soon' })).toBe('401 invalid_timestamp');
  expect(await ping({ 'Dujiao-Next-Timestamp': '1' })).toBe('401 timestamp_expired');
  expect(await ping({ 'Dujiao-Next-Api-Key': 'unknown' })).toBe('403 invalid_api_key');
  expect(await ping({ 'Dujiao-Next-Signature': 'abc' })).toBe('401 invalid_signature');

  await shop.db.updateTable('buyers').set({ status: 'disabled' }).where('id', '=', peer.id).execute();
  expect(await ping({})).toBe('403 user_disabled');
});

describe('with stricter settings', () => {
  let strict;
  beforeAll(async () => {
    const env = { RATE_LIMIT_PER_MINUTE: '5', LOW_BALANCE_REPLY: 'insufficient_balance', ALLOWED_NETWORKS: '' };
    strict = await startSite({ env, worker: false });
  });
  afterAll(() => strict.stop());

  test('the rate limit counts only authenticated requests, per key', async () => {
    const [peer, other] = [await addPeer(strict), await addPeer(strict)];
    await times(10, () => peer.send('POST', '/ping', undefined, { 'Dujiao-Next-Signature': 'forged' }));
    await times(5, () => peer.post('/ping'));

    const limited = await peer.send('POST', '/ping');
    expect(codeOf(limited)).toBe('429 rate_limited');
    expect(Number(limited.headers.get('Retry-After'))).toBeGreaterThan(0);
    await other.post('/ping');
  });

  test('a low balance is a 402, and a private callback URL is refused', async () => {
    const [peer, { skuId }] = [await addPeer(strict, { balance: '0' }), await addCardProduct(strict)];
    expect(codeOf(await peer.order(skuId))).toBe('402 insufficient_balance');
    expect(codeOf(await peer.order(skuId, { callback_url: strict.url }))).toBe('400 invalid_callback_url');
  });
});

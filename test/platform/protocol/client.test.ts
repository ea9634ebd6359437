import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { PeerClient, PeerError, verifyCallback } from '../../../activities/platform/protocol/index.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer, peerHeaders, topUp } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

const CREDENTIAL = { apiKey: 'key', apiSecret: 'secret' };

const oneOf = (sku_id, fields = {}) => ({ sku_id, quantity: 1, downstream_order_no: randomUUID(), ...fields });

async function server(answer) {
  const running = await listen(answer);
  onTestFinished(running.close);
  return running;
}

describe('against a site', () => {
  let shop;
  beforeAll(async () => {
    shop = await startSite();
    return shop.stop;
  });

  async function newClient(balance = '100.00') {
    const { id, credential } = await addPeer(shop, { balance });
    return {
      id,
      client: new PeerClient({ url: `${shop.url}/`, apiKey: credential.api_key, apiSecret: credential.api_secret }),
    };
  }

  test('buys once under one number, and verifies the callback', async () => {
    const goods = await addCardProduct(shop, { price: '0.10' });
    const { client } = await newClient();
    const receiver = await server(() => ({ body: { ok: true } }));
    const wanted = oneOf(goods.skuId, { quantity: 3, callback_url: `${receiver.url}/any/path?a=1` });
    const fulfillment = { payload: goods.cards.slice(0, 3).join('\n') };

    const order = await client.createOrder(wanted);

    expect(order).toMatchObject({ status: 'completed', amount: '0.30', fulfillment, items: [{ quantity: 3 }] });
    expect(await client.createOrder(wanted)).toEqual(order);
    expect(await client.getOrder(order.order_id)).toEqual(order);
    expect(await client.ping()).toMatchObject({ balance: '99.70', currency: 'CNY' });

    await expect.poll(() => receiver.requests).toHaveLength(1);
    const [{ headers, raw }] = receiver.requests;
    expect(client.verifyCallback({ headers, body: raw })).toMatchObject({
      event: 'order.fulfilled',
      order_id: order.order_id,
      downstream_order_no: wanted.downstream_order_no,
      fulfillment,
    });
  });

  test('reads the catalogue, fills in a form and cancels', async () => {
    const category = await shop.admin.post('/categories', { slug: 'games', name: { en: 'Games' } });
    const form = { fields: [{ key: 'level', type: 'number', required: true, min: 0.5 }] };
    const manual = await addManualProduct(shop, { form });
    const others = [await addCardProduct(shop), await addCardProduct(shop)];
    const { client } = await newClient();

    expect(await client.listCategories()).toMatchObject([{ id: category.id, parent_id: 0, name: { en: 'Games' } }]);
    expect(await client.getProduct(manual.productId)).toMatchObject({
      manual_form_schema: form,
      skus: [{ id: manual.skuId, price_amount: '10.00', stock_quantity: -1 }],
    });
    const walked = [];
    for await (const { id } of client.allProducts({ page_size: 2 })) walked.push(id);
    expect(walked).toEqual((await client.listProducts()).items.map(({ id }) => id));
    expect(walked).toEqual(expect.arrayContaining([manual, ...others].map(({ productId }) => productId)));
    expect((await client.listProducts({ updated_after: new Date(Date.now() + 60_000) })).items).toEqual([]);

    const { order_id } = await client.createOrder(oneOf(manual.skuId, { manual_form_data: { level: 7 } }));
    expect(await client.cancelOrder(order_id)).toMatchObject({ order_id, status: 'canceled' });
    expect((await client.ping()).balance).toBe('100.00');
  });

  test("a refusal carries the protocol's code", async () => {
    const goods = await addCardProduct(shop);
    const { id, client } = await newClient('1.00');
    const wanted = oneOf(goods.skuId);

    await expect(client.createOrder(wanted)).rejects.toMatchObject({ outcome: 'refused', code: 'payment_failed' });
    await expect(client.getOrder(999_999)).rejects.toMatchObject({ status: 404, code: 'order_not_found' });
    await expect(new PeerClient({ url: shop.url, ...CREDENTIAL }).ping()).rejects.toThrow(PeerError);
    await topUp(shop, id, '9.00');
    expect((await client.createOrder(wanted)).status).toBe('completed');
  });
});

describe('against other providers', () => {
  async function answering(answer, options = {}) {
    const provider = await server(answer);
    return { provider, client: new PeerClient({ url: provider.url, ...CREDENTIAL, ...options }) };
  }

  test('an amount sent as a number keeps every digit', async () => {
    const body = '{"ok":true,"order_id":7,"order_no":"DJ1","status":"paid","amount":90071992547409.930,"items":null}';
    const { client } = await answering(() => ({ body }));

    expect(await client.createOrder(oneOf(1))).toMatchObject({ order_id: 7, amount: '90071992547409.930', items: [] });
  });

  test.each([
    ['a cut connection', () => 'drop'],
    ['silence', () => new Promise(() => {})],
    ['a 500', () => ({ status: 500, body: { ok: false, error_code: 'internal_error' } })],
    ["a proxy's page", () => ({ status: 403, body: '<html>' })],
    ['a redirect', () => ({ status: 307, headers: { Location: '/elsewhere' }, body: '' })],
    [
      'an id that would be rounded',
      () => ({ body: '{"ok":true,"order_id":9007199254740993,"order_no":"A","status":"paid"}' }),
    ],
  ])('after %s the outcome is unknown, and nothing is sent again', async (_, answer) => {
    const { provider, client } = await answering(answer, { timeoutMs: 2000 });

    await expect(client.createOrder(oneOf(1))).rejects.toMatchObject({ name: 'PeerError', outcome: 'unknown' });
    expect(provider.requests).toHaveLength(1);
  });

  test('a 429 outside the envelope is a refusal', async () => {
    const { client } = await answering(() => ({ status: 429, headers: { 'Retry-After': '9' }, body: { msg: 'slow' } }));

    await expect(client.ping()).rejects.toMatchObject({
      outcome: 'refused',
      code: 'rate_limited',
      retryAfterSeconds: 9,
    });
  });

  test('bad arguments are named, and nothing is sent', async () => {
    const { provider, client } = await answering(() => 'drop');

    await expect(client.createOrder(oneOf(1, { downstream_order_no: ' ' }))).rejects.toThrow('downstream_order_no');
    await expect(client.getOrder('1/cancel')).rejects.toThrow('whole number');
    expect(() => new PeerClient({ url: 'shop.example.com', ...CREDENTIAL })).toThrow('url must be');
    expect(() => new PeerClient({ url: provider.url, apiKey: 'key' })).toThrow('apiSecret');
    expect(provider.requests).toEqual([]);
  });
});

describe('a callback', () => {
  const body = '{"event":"order.status_changed","order_id":7,"order_no":"\\u003c中","status":"paid","timestamp":1}';
  const signed = (text = body, change = {}, timestamp = undefined) => ({
    headers: peerHeaders({ api_key: 'key', api_secret: 'secret', ...change }, 'POST', '/callback', text, timestamp),
    body: text,
  });

  test('is taken with headers in any case, or as fetch has them', () => {
    const asFetch = { headers: new Headers(signed().headers), body: new TextEncoder().encode(body) };

    for (const request of [signed(), asFetch]) expect(verifyCallback(CREDENTIAL, request).order_no).toBe('<中');
  });

  test.each([
    ['missing_auth_headers', () => ({ headers: {}, body })],
    ['timestamp_expired', () => signed(body, {}, Math.floor(Date.now() / 1000) - 61)],
    ['invalid_api_key', () => signed(body, { api_key: 'other' })],
    ['invalid_signature', () => signed(body, { api_secret: 'other' })],
    ['invalid_signature', () => ({ ...signed(), body: body.replace('7', '8') })],
    ['bad_request', () => signed('{}')],
  ])('is refused as %s', (code, request) => {
    expect(() => verifyCallback(CREDENTIAL, request())).toThrow(expect.objectContaining({ code }));
  });

  test('is not checked against an empty secret, or once it has been parsed', () => {
    expect(() => verifyCallback({ apiKey: 'key', apiSecret: '' }, signed(body, { api_secret: '' }))).toThrow(TypeError);
    expect(() => verifyCallback(CREDENTIAL, { ...signed(), body: JSON.parse(body) })).toThrow('raw bytes');
  });
});

import { ScheduleNotFoundError } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct, connect, resell } from '../../support/goods.js';
import { addPeer } from '../../support/peer.js';
import { eventually, startSite } from '../../support/site.js';
import { connectionTo, linkCatalog, productOf, runEnd, skuOf, startCatalog, syncNow } from './support.js';

let shop;
let upstream;
beforeAll(async () => {
  [shop, upstream] = await Promise.all([startSite({ schedules: true }), startSite({ worker: false })]);
});
afterAll(() => Promise.all([shop.stop(), upstream.stop()]));

const skuNow = async ({ productId }) => (await shop.admin.get(`/products/${productId}`)).skus[0];
const ON_DEMAND = { sync_interval_minutes: 0 };

async function refusalOf(method, path, body?) {
  const reply = await shop.admin.send(method, path, body);
  return [reply.status, reply.body.error_code];
}

test('a ping stores the account, and says which of key, secret, clock and URL is wrong', async (context) => {
  const { credential } = await addPeer(upstream, { balance: '12.50' });
  const { api_key, api_secret } = credential;
  const created = await shop.admin.post(
    '/connections',
    connectionTo(`${upstream.url}/api/v1/upstream/`, { api_key, api_secret }),
  );
  expect(created).toMatchObject({ site_url: upstream.url, status: 'pending' });

  const odd = await startCatalog();
  context.onTestFinished(() => odd.close());
  async function ping(changes, reply?) {
    odd.intercept = () => reply;
    await shop.admin.patch(`/connections/${created.id}`, { site_url: upstream.url, api_key, api_secret, ...changes });
    return shop.admin.post(`/connections/${created.id}/ping`);
  }

  for (const [code, changes, reply] of [
    ['wrong_key', { api_key: 'other' }],
    ['wrong_secret', { api_secret: 'other' }],
    ['wrong_clock', { site_url: odd.url }, refusal(401, 'timestamp_expired')],
    ['wrong_url', { site_url: odd.url }, { body: '<html>A home page</html>' }],
    ['wrong_url', { site_url: odd.url }, { status: 301, body: '' }],
    ['supplier_error', { site_url: odd.url }, { status: 502, body: 'Bad gateway' }],
    ['unreachable', { site_url: odd.url }, 'drop'],
  ]) {
    expect(await ping(changes, reply)).toMatchObject({ ok: false, status: 'pending', problem: { code } });
  }

  expect(await ping({})).toMatchObject({
    ok: true,
    problem: null,
    status: 'active',
    currency: 'CNY',
    balance: '12.50',
  });
  expect(JSON.stringify(await shop.admin.get('/connections'))).not.toMatch(new RegExp(`${api_secret}|sealed`));

  await shop.admin.delete(`/connections/${created.id}`);
  expect((await shop.admin.send('GET', `/connections/${created.id}`)).status).toBe(404);
});

test('bad settings, and a connection to this very site, are refused', async () => {
  for (const bad of [
    { site_url: 'shop.example.com' },
    { site_url: `${upstream.url}/?a=1` },
    { api_key: 'line\nbreak' },
    { exchange_rate: '0' },
    { exchange_rate: 'abc' },
    { markup_percent: 10 },
    { markup_percent: 'ten' },
    { retry_intervals: [] },
    { markup: '10' },
  ]) {
    expect(await refusalOf('POST', '/connections', connectionTo(upstream.url, bad))).toEqual([400, 'bad_request']);
  }

  const { api_key } = (await addPeer(shop)).credential;
  for (const own of [connectionTo(shop.url), connectionTo(upstream.url, { api_key })]) {
    expect(await refusalOf('POST', '/connections', own)).toEqual([409, 'connection_to_self']);
  }
});

test('another currency needs a rate; the rules can be previewed, and changing them reprices', async (context) => {
  const supplier = await linkCatalog(shop, context);
  supplier.account.currency = 'USD';
  const needsRate = [409, 'exchange_rate_required'];
  expect(await refusalOf('POST', `${supplier.path}/mappings`, { supplier_product_id: 1 })).toEqual(needsRate);

  await shop.admin.patch(supplier.path, { exchange_rate: '7.123' });
  const goods = { productId: (await supplier.map()).id };
  expect(await skuNow(goods)).toMatchObject({ cost: '56.984', price: '56.99', sells_at_loss: false });

  const rules = { markup_percent: '10', markup_fixed: '0.50', rounding: 'ceil_int' };
  const preview = await shop.admin.post(`${supplier.path}/price-preview`, rules);
  expect(preview.items).toMatchObject([{ supplier_price: '8.00', price: '64.00', sku: { price: '56.99' } }]);

  await shop.admin.patch(supplier.path, rules);
  expect((await skuNow(goods)).price).toBe('64.00');
  await shop.admin.patch(supplier.path, { rounding: 'ceil_tenth' });
  expect((await skuNow(goods)).price).toBe('63.20');
  expect(await refusalOf('PATCH', supplier.path, { exchange_rate: null })).toEqual(needsRate);
});

test('a product is mapped once however often it is asked for, and unmapping delists it', async () => {
  const theirs = await addManualProduct(upstream, {
    form: { fields: [{ key: 'account', type: 'text', required: true }] },
  });
  const connection = await connect(shop, upstream, ON_DEMAND);
  const copies = await Promise.all(Array.from({ length: 5 }, () => resell(shop, connection, theirs)));
  expect(copies).toEqual(Array(5).fill(copies[0]));

  expect(await shop.admin.get(`/products/${copies[0].productId}`)).toMatchObject({
    fulfillment_type: 'manual',
    manual_form_schema: { fields: [{ key: 'account' }] },
    skus: [{ supply: 'supplier', stock: null, price: '10.00' }],
  });
  const { items } = await shop.admin.get(`/connections/${connection.id}/products`);
  expect(items.find(({ id }) => id === theirs.productId).mapped_product_id).toBe(copies[0].productId);

  const [mapping] = (await shop.admin.get(`/mappings?connection_id=${connection.id}`)).items;
  expect(await refusalOf('DELETE', `/connections/${connection.id}`)).toEqual([409, 'connection_in_use']);
  await shop.admin.delete(`/mappings/${mapping.id}`);
  expect(await skuNow(copies[0])).toMatchObject({ is_delisted: true, stock: 0 });
});

test('a category is imported with its sub-categories mirrored', async () => {
  const games = await upstream.admin.post('/categories', { slug: 'games', name: { en: 'Games' } });
  const steam = await upstream.admin.post('/categories', { slug: 'steam', name: { en: 'Steam' }, parent_id: games.id });
  for (const category_id of [steam.id, steam.id, undefined]) {
    await upstream.admin.post('/products', {
      title: { en: 'Key' },
      category_id,
      fulfillment_type: 'auto',
      skus: [{ price: '1.00' }],
    });
  }
  const { id } = await connect(shop, upstream, ON_DEMAND);
  expect((await shop.admin.get(`/connections/${id}/categories`)).items).toHaveLength(2);

  const request = { supplier_category_id: games.id, mirror_categories: true, is_active: false };
  for (const _time of [1, 2]) {
    const run = await runEnd(shop, await shop.admin.post(`/connections/${id}/imports`, request));
    expect(run).toMatchObject({ status: 'completed', total: 2, done: 2, problems: 0 });
  }

  const [parent, child] = (await shop.admin.get('/categories')).items;
  expect([parent, child]).toMatchObject([{ slug: 'games' }, { slug: 'steam', parent_id: parent.id, product_count: 2 }]);
  expect((await shop.admin.get(`/mappings?connection_id=${id}`)).items.map((each) => each.is_active)).toEqual([
    false,
    false,
  ]);
});

test('what was sold is counted once: before a sync, after a repricing and after a sync', async () => {
  const connection = await connect(shop, upstream, ON_DEMAND);
  const goods = await resell(shop, connection, await addCardProduct(upstream, { count: 5 }));
  const buyer = await addPeer(shop);
  const order = await buyer.buy(goods.skuId, { quantity: 2 });
  expect((await skuNow(goods)).stock).toBe(3);
  await eventually(async () => expect((await buyer.read(order)).status).toBe('completed'));

  await shop.admin.patch(`/connections/${connection.id}`, { markup_percent: '5' });
  expect((await skuNow(goods)).stock).toBe(3);
  await syncNow(shop, connection.id);
  expect((await skuNow(goods)).stock).toBe(3);
});

test('a sync does not give back what an unpaid order holds', async (context) => {
  const supplier = await linkCatalog(shop, context);
  const product = await supplier.map();
  await shop.shop().post('/orders', {
    items: [{ sku_id: product.skus[0].id, quantity: 2 }],
    idempotency_key: crypto.randomUUID(),
    email: 'guest@example.com',
  });

  supplier.products[0].skus[0].stock_quantity = 6;
  await supplier.sync();
  expect((await skuNow({ productId: product.id })).stock).toBe(4);
});

test("a SKU's stock, cost and price follow its usable sources", async (context) => {
  const main = await linkCatalog(shop, context, undefined, { markup_percent: '25' });
  const form = { fields: [{ key: 'account', type: 'text', required: true }] };
  const spare = await linkCatalog(shop, context, [
    productOf(2, { skus: [skuOf(20, { price_amount: '6.00', stock_quantity: 30 })] }),
    productOf(3, { fulfillment_type: 'manual', manual_form_schema: form }),
  ]);
  const product = await main.map();
  const sources = `/skus/${product.skus[0].id}/sources`;
  const expectSku = async (fields) => expect(await skuNow({ productId: product.id })).toMatchObject(fields);
  const offer = (supplier_product_id, supplier_sku_id) => ({
    connection_id: spare.id,
    supplier_product_id,
    supplier_sku_id,
  });

  expect(await refusalOf('POST', sources, offer(2, 21))).toEqual([404, 'supplier_sku_not_found']);
  expect(await refusalOf('POST', sources, offer(3, 30))).toEqual([409, 'form_mismatch']);
  const added = await shop.admin.post(sources, offer(2, 20));
  expect((await shop.admin.post(sources, offer(2, 20))).id).toBe(added.id);
  await expectSku({ stock: 30, cost: '6.00', price: '10.00' });

  const [first] = (await shop.admin.get(sources)).items;
  expect(await refusalOf('PUT', `${sources}/order`, { source_ids: [added.id, added.id] })).toEqual([
    400,
    'bad_request',
  ]);
  await shop.admin.put(`${sources}/order`, { source_ids: [added.id, first.id] });
  await expectSku({ price: '6.00' });

  spare.products[0].skus[0].stock_quantity = 0;
  await spare.sync();
  await expectSku({ stock: 10, cost: '8.00', price: '10.00' });

  await shop.admin.patch(`/sources/${first.id}`, { is_enabled: false });
  await expectSku({ stock: 0, cost: '6.00', is_delisted: false });
  await shop.admin.patch(spare.path, { is_enabled: false });
  await expectSku({ is_delisted: true });
  expect(await refusalOf('POST', `${spare.path}/sync`)).toEqual([409, 'connection_disabled']);
  await shop.admin.patch(spare.path, { is_enabled: true });
  await expectSku({ is_delisted: false });
});

test('the key changes under an open purchase only when the account is said to be the same', async (context) => {
  const supplier = await resellFromFake(shop, ON_DEMAND);
  context.onTestFinished(() => supplier.close());
  await (await addPeer(shop)).buy(supplier.skuId);
  await eventually(() => expect(supplier.orders).toHaveLength(1));

  const path = `/connections/${supplier.connectionId}`;
  expect(await refusalOf('PATCH', path, { api_key: 'new' })).toEqual([409, 'purchases_open']);
  expect(await shop.admin.patch(path, { api_key: 'new', is_same_account: true })).toMatchObject({ api_key: 'new' });
});

test("a connection's schedule runs its sync, and goes when the connection is disabled", async (context) => {
  const supplier = await linkCatalog(shop, context, undefined, { sync_interval_minutes: 600 });
  const goods = { productId: (await supplier.map()).id };
  const schedule = shop.temporal.schedule.getHandle(`waystation-catalog-sync-${supplier.id}`);
  expect((await eventually(() => schedule.describe())).spec.intervals[0].every).toBe(600 * 60_000);

  supplier.products[0].skus[0].stock_quantity = 2;
  await schedule.trigger();
  await eventually(async () => expect((await skuNow(goods)).stock).toBe(2));

  await shop.admin.patch(supplier.path, { is_enabled: false });
  await eventually(() => expect(schedule.describe()).rejects.toBeInstanceOf(ScheduleNotFoundError));
});

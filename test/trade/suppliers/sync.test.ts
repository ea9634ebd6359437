import { sql } from 'kysely';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { refusal } from '../../support/fake-supplier.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { listen } from '../../support/http.js';
import { eventually, startSite } from '../../support/site.js';
import { casesOf, linkCatalog, png, productOf, runEnd, skuOf } from './support.js';

let shop;
beforeAll(async () => {
  // With nothing on the allow-list, only the supplier's own origin may be fetched from.
  shop = await startSite({ env: { ALLOWED_NETWORKS: '' } });
});
afterAll(() => shop.stop());

const reread = ({ id }) => shop.admin.get(`/products/${id}`);
const many = (count) => Array.from({ length: count }, (_, index) => productOf(index + 1));
const HTML = { status: 502, body: '<html>Bad gateway</html>' };

test('price, stock and texts follow the supplier; pinned prices and local edits survive', async (context) => {
  const theirs = productOf(1, { description: { en: 'Old' }, skus: [skuOf(1), skuOf(2)] });
  const supplier = await linkCatalog(shop, context, [theirs], { markup_percent: '25' });
  const product = await supplier.map();
  await shop.admin.patch(`/skus/${product.skus[1].id}`, { price: '30.00' });
  await shop.admin.patch(`/products/${product.id}`, { title: { en: 'Mine' } });

  for (const round of ['New', 'Newer']) {
    Object.assign(theirs, { title: { en: round }, description: { en: round } });
    theirs.skus = [skuOf(1, { price_amount: 12, stock_quantity: -1 }), skuOf(2, { price_amount: '16.00' })];
    expect(await supplier.sync()).toMatchObject({ status: 'completed', total: 1, done: 1, problems: 0 });

    expect(await reread(product)).toMatchObject({
      title: { en: 'Mine' },
      description: { en: round },
      skus: [
        { price: '15.00', cost: '12.00', stock: null },
        { price: '30.00', cost: '16.00', stock: 10 },
      ],
    });
  }
  await expectDiscreetHistory(shop, `catalogSync-${supplier.id}`, ['the-secret'], 'catalog-sync');
});

test('a sync that finds no change touches no product or SKU, and reads pages rather than products', async (context) => {
  const supplier = await linkCatalog(shop, context, many(7));
  supplier.pageSize = 4;
  await supplier.mapAll();
  await expectDiscreetHistory(shop, `catalogImport-${supplier.id}`, ['the-secret'], 'catalog-import');

  const ticks = () =>
    shop.db
      .selectFrom('catalog_clock')
      .select((eb) => eb.fn.sum('ticks').as('sum'))
      .execute();
  const before = await ticks();
  supplier.requests.length = 0;

  expect(await supplier.sync()).toMatchObject({ status: 'completed', listed: 7, done: 7 });
  expect(await ticks()).toEqual(before);
  expect(supplier.paths().map((path) => path.split('&')[0])).toEqual(['/ping', '/products?page=1', '/products?page=2']);
});

test('a missing price is not zero, and a bad product does not lose its page', async (context) => {
  const supplier = await linkCatalog(shop, context, many(4));
  const products = [await supplier.map(1), await supplier.map(2), await supplier.map(3), await supplier.map(4)];
  supplier.products[0].skus = [skuOf(10, { price_amount: undefined, stock_quantity: 3 })];
  supplier.products[1].skus = 'none';
  supplier.products[2].skus[0].price_amount = '0.00';
  supplier.products[3].skus[0].price_amount = '9.00';

  const run = await supplier.sync();
  expect(run).toMatchObject({ status: 'completed', done: 4, problems: 3 });
  expect(run.reported.map((each) => [each.supplier_product_id, each.problem]).sort()).toEqual([
    [1, 'SKU 10 has no usable price'],
    [2, 'its skus cannot be read'],
    [3, 'SKU 30 has no usable price'],
  ]);
  expect(
    (await Promise.all(products.map(reread))).map(({ skus: [sku] }) => [sku.price, sku.stock, sku.is_delisted]),
  ).toEqual([
    ['8.00', 3, false],
    ['8.00', 10, false],
    ['8.00', 10, false],
    ['9.00', 10, false],
  ]);
  expect(await supplier.mappings('&status=problem')).toHaveLength(3);

  supplier.products = many(4);
  await supplier.sync();
  expect(await supplier.mappings('&status=problem')).toEqual([]);
});

test('goods are delisted and relisted with the supplier, and the operator keeps their own switch', async (context) => {
  const supplier = await linkCatalog(shop, context, many(3));
  const [switchedOff] = [await supplier.map(1), await supplier.map(2), await supplier.map(3)];
  await shop.admin.patch(`/products/${switchedOff.id}`, { is_active: false });

  supplier.products = [productOf(1, { is_active: false }), productOf(3)];
  await supplier.sync();
  expect((await supplier.mappings('&status=delisted')).map((each) => each.supplier_product_id)).toEqual([2, 1]);

  supplier.products = many(3);
  await supplier.sync();
  expect(await supplier.mappings('&status=delisted')).toEqual([]);
  expect(await reread(switchedOff)).toMatchObject({ is_active: false, skus: [{ stock: 10, is_delisted: false }] });
});

test('a product that slips between two pages is not taken to be gone', async (context) => {
  const supplier = await linkCatalog(shop, context, many(6));
  supplier.pageSize = 3;
  await supplier.mapAll();
  supplier.intercept = (path) => void (path.includes('page=2') && supplier.products.shift());

  await supplier.sync();
  expect(supplier.paths().at(-1)).toBe('/products/4');
  expect(await supplier.mappings('&status=delisted')).toEqual([]);
});

const age = (supplier, minutes) =>
  sql`update sku_sources set synced_at = now() - ${minutes} * interval '1 minute' where connection_id = ${supplier.id}`.execute(
    shop.db,
  );
const stockOf = async (product) => (await reread(product)).skus[0].stock;

test('goods that three syncs have missed for an hour are sold out, not delisted, until one succeeds', async (context) => {
  const supplier = await linkCatalog(shop, context);
  const product = await supplier.map();
  supplier.intercept = () => refusal(403, 'invalid_api_key');

  await age(supplier, 61);
  await supplier.sync();
  await supplier.sync();
  expect(await stockOf(product)).toBe(10);
  await age(supplier, 55);
  await supplier.sync();
  expect(await stockOf(product)).toBe(10);

  await age(supplier, 61);
  await supplier.sync();
  expect(await reread(product)).toMatchObject({ is_delisted: false, skus: [{ stock: 0, is_delisted: false }] });
  expect((await shop.admin.get('/cases')).items[0].reason).toContain('1 of its SKUs count as sold out');

  await shop.admin.patch(supplier.path, { stale_after_minutes: 0 });
  expect(await stockOf(product)).toBe(10);
  await shop.admin.patch(supplier.path, { stale_after_minutes: 60 });
  expect(await stockOf(product)).toBe(0);

  supplier.intercept = () => undefined;
  await supplier.sync();
  expect(await stockOf(product)).toBe(10);
  expect(await casesOf(shop, 'supplier_sync_failing', supplier.id)).toEqual(['closed']);
});

test('one product that never syncs is sold out alone, with a case', async (context) => {
  const supplier = await linkCatalog(shop, context, many(2));
  const products = [await supplier.map(1), await supplier.map(2)];
  supplier.products[0].skus = 'none';
  await age(supplier, 61);

  for (let round = 0; round < 3; round++) expect((await supplier.sync()).status).toBe('completed');
  expect(await Promise.all(products.map(stockOf))).toEqual([0, 10]);
  expect(await casesOf(shop, 'supplier_sync_failing', supplier.id)).toEqual(['open']);
});

test("the loss guard, price and listing follow an operator's edit without a sync", async (context) => {
  const supplier = await linkCatalog(shop, context, undefined, { markup_fixed: '1.00' });
  const product = await supplier.map();
  const [sku, productPath] = [`/skus/${product.skus[0].id}`, `/products/${product.id}`];
  const lossCaseAfter = async (path, changes) => {
    await shop.admin.patch(path, changes);
    return (await casesOf(shop, 'selling_at_loss', product.skus[0].id)).at(-1);
  };

  expect(await lossCaseAfter(sku, { price: '7.99' })).toBe('open');
  expect(await lossCaseAfter(productPath, { is_active: false })).toBe('closed');
  expect(await lossCaseAfter(productPath, { is_active: true })).toBe('open');
  expect(await lossCaseAfter(sku, { price: '8.00' })).toBe('closed');
  expect((await shop.admin.patch(sku, { is_price_pinned: false })).price).toBe('9.00');

  const cheaper = await linkCatalog(shop, context, [productOf(1, { skus: [skuOf(10, { price_amount: '5.00' })] })]);
  await shop.admin.post(`${sku}/sources`, { connection_id: cheaper.id, supplier_product_id: 1, supplier_sku_id: 10 });
  expect((await shop.admin.patch(sku, { source_order: 'cheapest' })).price).toBe('5.00');

  for (const { path } of [supplier, cheaper]) await shop.admin.patch(path, { is_enabled: false });
  expect((await reread(product)).is_delisted).toBe(true);
  await shop.admin.post(`${productPath}/skus`, { price: '20.00' });
  expect((await reread(product)).is_delisted).toBe(false);
});

test('SKUs come, go and are made again; a source that the operator removed stays removed', async (context) => {
  const theirs = productOf(1, { skus: [skuOf(1), skuOf(2), skuOf(3)] });
  const supplier = await linkCatalog(shop, context, [theirs]);
  const product = await supplier.map();
  const [removed] = (await shop.admin.get(`/skus/${product.skus[2].id}/sources`)).items;
  await shop.admin.delete(`/sources/${removed.id}`);

  theirs.skus = [skuOf(7, { sku_code: 's2', price_amount: '5.00' }), skuOf(3), skuOf(8, { sku_code: 'S3' })];
  await supplier.sync();

  expect((await reread(product)).skus.map((sku) => [sku.sku_code, sku.is_delisted, sku.price])).toEqual([
    ['S1', true, '8.00'],
    ['S2', false, '5.00'],
    ['S3', true, '8.00'],
    ['S3-2', false, '8.00'],
  ]);
});

test("the form follows the supplier's changes, but not into nonsense", async (context) => {
  const formOf = (key) => ({ fields: [{ key, type: 'text', required: true }] });
  const theirs = productOf(1, { fulfillment_type: 'manual', manual_form_schema: formOf('account') });
  const supplier = await linkCatalog(shop, context, [theirs]);
  const product = await supplier.map();

  async function formAfter(schema) {
    theirs.manual_form_schema = schema;
    return [(await supplier.sync()).problems, (await reread(product)).manual_form_schema];
  }
  expect(await formAfter(formOf('phone'))).toEqual([0, formOf('phone')]);
  expect(await formAfter({ fields: [{ key: 'x', type: 'hologram' }] })).toEqual([1, formOf('phone')]);
  expect(await formAfter(undefined)).toEqual([0, formOf('phone')]);
  expect(await formAfter({})).toEqual([0, null]);
});

test('a cost above the pinned price is one case, until the price is unpinned', async (context) => {
  const supplier = await linkCatalog(shop, context, undefined, { markup_fixed: '1.00' });
  const product = await supplier.map();
  const skuId = product.skus[0].id;
  await shop.admin.patch(`/skus/${skuId}`, { price: '10.00' });

  for (const price_amount of ['11.00', '12.00']) {
    supplier.products[0].skus[0].price_amount = price_amount;
    await supplier.sync();
  }
  expect((await reread(product)).skus[0]).toMatchObject({ price: '10.00', sells_at_loss: true });
  expect(await casesOf(shop, 'selling_at_loss', skuId)).toEqual(['open']);

  expect(await shop.admin.post(`/skus/${skuId}/unpin-price`)).toMatchObject({ price: '13.00', sells_at_loss: false });
  expect(await casesOf(shop, 'selling_at_loss', skuId)).toEqual(['closed']);
});

test('a product that the database refuses is reported, and the run goes on', async (context) => {
  const supplier = await linkCatalog(shop, context, many(2));
  const [, other] = [await supplier.map(1), await supplier.map(2)];
  await sql`alter table sku_sources add check (stock <> 666)`.execute(shop.db);
  supplier.products[0].skus[0].stock_quantity = 666;
  supplier.products[1].skus[0].stock_quantity = 5;

  expect((await supplier.sync()).reported).toMatchObject([{ problem: expect.stringContaining('cannot be stored') }]);
  expect((await reread(other)).skus[0].stock).toBe(5);
});

test('a low balance is one case for as long as it lasts', async (context) => {
  const supplier = await linkCatalog(shop, context, [], { low_balance_threshold: '50' });
  for (const balance of ['49.99', '20.00', '50.00', '3.00']) {
    supplier.account.balance = balance;
    await supplier.sync();
  }
  expect(await casesOf(shop, 'low_supplier_balance', supplier.id)).toEqual(['closed', 'open']);
});

test('a supplier that changes its currency is off sale until there is a rate for the new one', async (context) => {
  const supplier = await linkCatalog(shop, context, undefined, { exchange_rate: '1' });
  const product = await supplier.map();
  supplier.account.currency = 'USD';

  expect((await supplier.sync()).error).toContain('set exchange_rate');
  expect((await reread(product)).is_delisted).toBe(true);

  await shop.admin.patch(supplier.path, { exchange_rate: '7' });
  await supplier.sync();
  expect(await reread(product)).toMatchObject({ is_delisted: false, skus: [{ price: '56.00' }] });
});

test('syncs never overlap, and one whose workflow is lost carries on from its page', async (context) => {
  const supplier = await linkCatalog(shop, context, many(6));
  supplier.pageSize = 3;
  await supplier.mapAll();
  supplier.requests.length = 0;
  supplier.intercept = (path) =>
    path.includes('page=2') ? { status: 429, headers: { 'Retry-After': '1' }, body: {} } : undefined;

  const first = await shop.admin.post(`${supplier.path}/sync`);
  await eventually(() => expect(supplier.paths().at(-1)).toContain('page=2'));
  const queued = await Promise.all([1, 2, 3].map(() => shop.admin.post(`${supplier.path}/sync`)));
  expect(queued.map(({ id, status }) => [id, status])).toEqual(Array(3).fill([queued[0].id, 'queued']));
  expect(await shop.admin.get(`/catalog-runs/${first.id}`)).toMatchObject({ status: 'running', done: 3, total: 6 });

  await shop.temporal.workflow.getHandle(first.workflow_id).terminate();
  supplier.intercept = () => undefined;
  await shop.admin.post('/sweep');

  expect(await runEnd(shop, first)).toMatchObject({ status: 'completed', done: 6 });
  await runEnd(shop, queued[0]);
  expect(supplier.paths().filter((path) => path.includes('page=1'))).toHaveLength(2);
});

test('a long import continues as new, reports what it cannot map, and is safe to repeat', async (context) => {
  const supplier = await linkCatalog(shop, context, many(95));
  supplier.products[0].skus = [];
  const run = await supplier.mapAll({ supplier_product_ids: [...many(95).map(({ id }) => id), 999, 2] });

  expect(run).toMatchObject({ status: 'completed', total: 96, done: 96 });
  expect(run.reported.map((each) => each.supplier_product_id)).toEqual([999, 1]);
  const { events } = await shop.temporal.workflow.getHandle(run.workflow_id).fetchHistory();
  expect(events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId).toBeTruthy();

  await supplier.mapAll({ supplier_product_ids: [2, 3] });
  expect(await supplier.mappings()).toHaveLength(94);
}, 180_000);

test("images are copied or dropped, and nothing names the supplier's host", async (context) => {
  const supplier = await linkCatalog(shop, context);
  const elsewhere = await listen(() => ({ body: png('private') }));
  context.onTestFinished(() => elsewhere.close());
  const { url } = supplier;

  Object.assign(supplier.products[0], {
    title: { en: `Goods from ${url}` },
    images: [
      '/uploads/ok1.png',
      `${url}/uploads/ok2.png`,
      '/uploads/gone.png',
      `${elsewhere.url}/a.png`,
      '/api/v1/upstream/ping',
    ],
    content: {
      en: `<img srcset="${url}/big.png 2x" src="/uploads/ok3.png"><img src='${url}/gone.png'><a href="${url}/help">Help</a>`,
      'zh-CN': `![图](${url}/uploads/ok1.png) 见 /uploads/manual.pdf 或 https://store.steampowered.com/redeem`,
    },
    seo_meta: { canonical: `${url}/products/1`, og: { image: `${url}/uploads/ok2.png` } },
    tags: [url, 'hot'],
  });
  const product = await supplier.map();

  expect(JSON.stringify(product)).not.toMatch(/127\.0\.0\.1|their-slug|ok\d|gone|manual\.pdf/);
  expect(product.images).toHaveLength(2);
  expect(Buffer.from(await (await fetch(shop.url + product.images[0])).arrayBuffer())).toEqual(png('/uploads/ok1.png'));
  expect(product.content.en).toMatch(/^<img src="\/uploads\/\w{64}\.png"><a href="">Help<\/a>$/);
  expect(product.content['zh-CN']).toBe(`![图](${product.images[0]}) 见  或 https://store.steampowered.com/redeem`);
  expect(elsewhere.requests).toEqual([]);

  const [mapping] = await supplier.mappings();
  expect(mapping.dropped_images).toBe(4);
  supplier.intercept = (path) => (path === '/uploads/gone.png' ? { body: png('back') } : undefined);
  expect((await shop.admin.post(`/mappings/${mapping.id}/sync`)).dropped_images).toBe(3);
  expect((await reread(product)).images).toHaveLength(3);
});

// Each of these sits out a workflow's short timers, so they do it side by side.
describe.concurrent('a supplier that falters', () => {
  test.for([
    ['fails', () => HTML],
    ['is empty', () => ({ body: { ok: true, items: [], total: 0, includes_inactive: true } })],
    [
      'leaves out the SKUs',
      () => ({ body: { ok: true, items: many(3).map((each) => ({ ...each, skus: [] })), total: 3 } }),
    ],
    ['repeats one page for ever', () => ({ body: { ok: true, items: [productOf(9)] } })],
  ])('a listing that %s delists nothing, and the goods are synced by id', async ([, listing], context) => {
    const supplier = await linkCatalog(shop, context, many(3));
    await supplier.mapAll();
    supplier.intercept = (path) => (path.startsWith('/products?') ? listing() : undefined);
    supplier.products[2].skus[0].stock_quantity = 4;

    expect(await supplier.sync()).toMatchObject({ status: 'completed', done: 3, problems: 0 });
    const mappings = await supplier.mappings('&status=listed');
    expect(mappings).toHaveLength(3);
    expect((await reread({ id: mappings[0].product_id })).skus[0].stock).toBe(4);
  });

  test("a web server's 404 delists nothing, and three failed syncs make one case that success closes", async (context) => {
    const supplier = await linkCatalog(shop, context);
    const product = await supplier.map();

    supplier.intercept = (path) => (path === '/ping' ? undefined : { status: 404, body: '<html>Not found</html>' });
    expect(await supplier.sync()).toMatchObject({ status: 'failed', error: expect.stringContaining('HTTP 404') });
    supplier.intercept = () => refusal(403, 'invalid_api_key');
    await supplier.sync();
    expect(await casesOf(shop, 'supplier_sync_failing', supplier.id)).toEqual([]);

    await supplier.sync();
    await supplier.sync();
    expect(await casesOf(shop, 'supplier_sync_failing', supplier.id)).toEqual(['open']);
    expect(await reread(product)).toMatchObject({ is_delisted: false, skus: [{ stock: 10 }] });

    supplier.intercept = () => undefined;
    await supplier.sync();
    expect(await casesOf(shop, 'supplier_sync_failing', supplier.id)).toEqual(['closed']);
  });

  test('a 429 is waited out and counts as no failure', async (context) => {
    const supplier = await linkCatalog(shop, context);
    await supplier.map();
    let refusals = 3;
    supplier.intercept = () =>
      refusals-- > 0 ? { status: 429, headers: { 'Retry-After': '1' }, body: {} } : undefined;
    expect(await supplier.sync()).toMatchObject({ status: 'completed', problems: 0 });
  });
});

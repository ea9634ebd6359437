import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { addPeer, peerClient } from '../../support/peer.js';
import { startSite } from '../../support/site.js';
import { addCategory, addLevel, addProduct, markResold, PNG } from './support.js';

let shop;
let peer;
beforeAll(async () => {
  shop = await startSite({ worker: false });
  peer = await addPeer(shop);
});
afterAll(() => shop.stop());

const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
const seenBy = async (caller, id) => (await caller.get(`/products/${id}`)).product;
const listed = async (query, caller = peer) =>
  (await caller.get(`/products?page_size=100&${query}`)).items.map(({ id }) => id);

it('refuses unsigned requests, even for a cached page', async () => {
  const stranger = peerClient(shop.url, { ...peer.credential, api_secret: 'wrong' });
  await peer.get('/products');
  for (const path of ['/categories', '/products', '/products/1']) {
    expect((await stranger.send('GET', path)).status).toBe(401);
  }
});

it('sends every published field, with absolute links', async () => {
  const { path } = await shop.admin.post('/images', PNG);
  const top = await addCategory(shop, { icon: path, sort_order: 1 });
  const leaf = await addCategory(shop, { icon: '🎮', sort_order: 2, parent_id: top.id });
  const content = (link) => ({
    en: `<img src="${link}"> ![](${link}) <a href=${link}>https://example.com/uploads/a.png</a>`,
  });
  const texts = {
    slug: 'full',
    title: { 'zh-CN': '标题' },
    description: { en: 'a&b' },
    seo_meta: { keywords: { en: 'k' } },
    tags: ['hot'],
  };
  const { id, skus } = await addProduct(
    shop,
    { ...texts, category_id: leaf.id, images: [path], content: content(path) },
    { supply: 'text', text: 'secret', spec_values: { Color: 'Red' } },
  );

  expect((await peer.get('/categories')).categories).toEqual([leaf, { ...top, parent_id: 0, icon: shop.url + path }]);
  expect(await seenBy(peer, id)).toEqual({
    ...texts,
    id,
    content: content(shop.url + path),
    images: [shop.url + path],
    price_amount: '10.00',
    fulfillment_type: 'auto',
    manual_form_schema: {},
    is_active: true,
    category_id: leaf.id,
    skus: [
      {
        id: skus[0].id,
        sku_code: 'DEFAULT',
        spec_values: { Color: 'Red' },
        price_amount: '10.00',
        stock_status: 'unlimited',
        stock_quantity: -1,
        is_active: true,
      },
    ],
    created_at: TIME,
    updated_at: TIME,
  });
  expect((await peer.get('/products')).items).toContainEqual(await seenBy(peer, id));
});

it('names stock by the published thresholds', async () => {
  const skus = [0, 1, 20, 21].map((stock) => ({ price: `${stock + 1}`, stock }));
  const product = await seenBy(peer, (await addProduct(shop, { fulfillment_type: 'manual', skus })).id);

  expect(product.skus.map((sku) => sku.stock_status)).toEqual(['out_of_stock', 'low_stock', 'low_stock', 'in_stock']);
  expect(product).toMatchObject({ price_amount: '2.00', category_id: 0 });
});

it('clamps paging, and pages by sort order and then newest first', async () => {
  const [first, third, second] = [
    await addProduct(shop, { sort_order: 9 }),
    await addProduct(shop, { sort_order: 8 }),
    await addProduct(shop, { sort_order: 8 }),
  ];
  for (const [index, { id }] of [first, second, third].entries()) {
    expect((await peer.get(`/products?page_size=1&page=${index + 1}`)).items).toMatchObject([{ id }]);
  }

  const cases = {
    '': [1, 20],
    'page=0&page_size=200': [1, 100],
    'page=-3&page_size=0': [1, 20],
    'page=x&page_size=%00': [1, 20],
  };
  for (const [query, [page, page_size]] of Object.entries(cases)) {
    expect(await peer.get(`/products?${query}`), query).toMatchObject({ page, page_size });
  }
  expect(await peer.get(`/products?page=${'9'.repeat(400)}`)).toMatchObject({
    items: [],
    total: (await listed('')).length,
  });
});

it.each([{ is_active: false }, { is_delisted: true }])('hides a product or SKU with %j', async (change) => {
  const { id, skus } = await addProduct(shop, { skus: [{ price: '1' }, { price: '2' }] });
  await shop.db.updateTable('skus').set(change).where('id', '=', skus[0].id).execute();
  expect(await seenBy(peer, id)).toMatchObject({ price_amount: '2.00', skus: [{ id: skus[1].id }] });

  await shop.db.updateTable('products').set(change).where('id', '=', id).execute();
  expect(await peer.send('GET', `/products/${id}`)).toMatchObject({
    status: 404,
    body: { error_code: 'product_unavailable' },
  });
  expect(await listed('include_inactive=1')).not.toContain(id);
  expect(await peer.get('/products?include_inactive=true')).toMatchObject({
    includes_inactive: true,
    items: expect.arrayContaining([expect.objectContaining({ id, is_active: false })]),
  });
});

it('tells an unknown product from a malformed id', async () => {
  expect(await peer.send('GET', '/products/999999')).toMatchObject({
    status: 404,
    body: { error_code: 'product_not_found' },
  });
  expect((await peer.send('GET', '/products/1e3')).status).toBe(400);
});

describe('prices', () => {
  it("are each buyer's own, and are what an order is charged", async () => {
    const level = await addLevel(shop, '90');
    const member = await addPeer(shop, { level_id: level.id });
    const tiers = [
      { min_quantity: 3, unit_price: '9.00' },
      { min_quantity: 5, unit_price: '8.00' },
    ];
    const { productId, skuId } = await addManualProduct(shop, { tiers });
    const wholesale = (...steps) =>
      steps.map(([min_quantity, unit_price]) => ({ min_quantity, unit_price, sku_id: skuId, sku_code: 'DEFAULT' }));

    const memberPrices = { price_amount: '9.00', member_price: '9.00', original_price: '10.00' };
    expect(await seenBy(member, productId)).toMatchObject({
      ...memberPrices,
      skus: [memberPrices],
      wholesale_prices: wholesale([3, '8.10'], [5, '7.20']),
    });
    expect(await seenBy(peer, productId)).toMatchObject({
      price_amount: '10.00',
      wholesale_prices: wholesale([3, '9.00'], [5, '8.00']),
    });
    expect((await member.buy(skuId, { quantity: 5 })).amount).toBe('36.00');

    await shop.admin.patch(`/skus/${skuId}`, { level_prices: { [level.id]: '8.50' } });
    expect(await seenBy(member, productId)).toMatchObject({
      price_amount: '8.50',
      wholesale_prices: wholesale([5, '8.00']),
    });

    await shop.admin.patch(`/levels/${level.id}`, { is_active: false });
    expect(await seenBy(member, productId)).not.toHaveProperty('member_price');
  });

  it('below cost show as out of stock, to those buyers only', async () => {
    const member = await addPeer(shop, { level_id: (await addLevel(shop, '50')).id });
    const { productId, skuId } = await addCardProduct(shop, {
      count: 0,
      tiers: [{ min_quantity: 5, unit_price: '7' }],
    });
    await markResold(shop, skuId, { cost: '7.7123', stock: null });

    expect((await seenBy(member, productId)).skus).toMatchObject([{ stock_quantity: 0, stock_status: 'out_of_stock' }]);
    const product = await seenBy(peer, productId);
    expect(product.skus).toMatchObject([{ stock_quantity: -1 }]);
    expect(JSON.stringify(product)).not.toMatch(/wholesale|supplier|cost|7\.7123/);
  });
});

describe('updated_after', () => {
  it.each([
    ['a card sale', ({ skuId }) => peer.buy(skuId)],
    ['a card import', ({ skuId }) => shop.admin.post(`/skus/${skuId}/cards`, { cards: ['one more'] })],
    ['a new price', ({ skuId }) => shop.admin.patch(`/skus/${skuId}`, { price: '11' })],
    ['a SKU taken off sale', ({ skuId }) => shop.admin.patch(`/skus/${skuId}`, { is_active: false })],
    ['a new title', ({ productId }) => shop.admin.patch(`/products/${productId}`, { title: { en: 'New' } })],
  ])('counts %s', async (_name, change) => {
    const goods = await addCardProduct(shop);
    const since = `updated_after=${(await seenBy(peer, goods.productId)).updated_at}`;
    expect(await listed(since)).toEqual([]);

    await change(goods);
    expect(await listed(since)).toEqual([goods.productId]);
    expect(await listed(`updated_after=${(await seenBy(peer, goods.productId)).updated_at}`)).toEqual([]);
  });

  it("returns everything once the buyer's level or its rate has changed", async () => {
    const [buyer, level, { id }] = [await addPeer(shop), await addLevel(shop, '90'), await addProduct(shop)];
    const changes = [
      () => shop.admin.patch(`/buyers/${buyer.id}`, { level_id: level.id }),
      () => shop.admin.patch(`/levels/${level.id}`, { rate: '80' }),
      () => shop.admin.patch(`/buyers/${buyer.id}`, { level_id: null }),
    ];

    for (const change of changes) {
      const { updated_at } = await seenBy(buyer, id);
      expect(await listed(`updated_after=${updated_at}`, buyer)).toEqual([]);

      await change();
      expect(await listed(`updated_after=${updated_at}`, buyer)).toEqual(await listed(''));
      expect((await seenBy(buyer, id)).updated_at > updated_at).toBe(true);
    }
  });

  it('reads an offset whose plus arrived as a space, and ignores what it cannot read', async () => {
    const { id } = await addProduct(shop);
    const changed = Date.parse((await seenBy(peer, id)).updated_at);
    const inChina = (moment) => new Date(moment + 8 * 3_600_000).toISOString().replace('Z', '+08:00');

    expect(await listed(`updated_after=${inChina(changed - 1)}`)).toEqual([id]);
    for (const text of [inChina(changed), encodeURIComponent(inChina(changed)), '9999-12-31T23:59:59-23:59']) {
      expect(await listed(`updated_after=${text}`), text).toEqual([]);
    }
    for (const text of ['', 'soon', '2099', '%00', '2099-13-45T00:00:00Z', '0000-01-01T00:00:00Z']) {
      expect(await listed(`updated_after=${text}`), text).toEqual(await listed(''));
    }
  });
});

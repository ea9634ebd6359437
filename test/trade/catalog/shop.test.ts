import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite } from '../../support/site.js';
import { addCategory, addLevel, addProduct, markResold } from './support.js';

let shop;
let guest;
beforeAll(async () => {
  shop = await startSite({ worker: false });
  guest = shop.shop();
});
afterAll(() => shop.stop());

const found = async (query) => (await guest.get(`/products?${new URLSearchParams(query)}`)).items.map(({ id }) => id);

it("gives the shop's name and currency", async () => {
  await shop.admin.put('/settings/general', { site_name: '小店', contact: 'QQ 10000' });
  expect(await guest.get('/site')).toEqual({ name: '小店', currency: shop.site.config.currency, contact: 'QQ 10000' });
});

it("pages a category and its sub-categories in the shop's order, and hides empty ones", async () => {
  const top = await addCategory(shop);
  const [left, right] = [
    await addCategory(shop, { parent_id: top.id }),
    await addCategory(shop, { parent_id: top.id }),
  ];
  await addProduct(shop, { category_id: (await addCategory(shop)).id, is_active: false });

  const ids = [];
  for (const [index, sort_order] of [0, 5, 0, 5, -1].entries()) {
    ids.push((await addProduct(shop, { sort_order, category_id: index < 3 ? left.id : right.id })).id);
  }

  const pages = [];
  for (let before = ''; before !== null; ) {
    const page = await guest.get(`/products?category_id=${top.id}&limit=2&before=${before}`);
    pages.push(page.items.map(({ id }) => id));
    before = page.next_before;
  }
  expect(pages).toEqual([[ids[3], ids[1]], [ids[2], ids[0]], [ids[4]]]);
  expect(await found({ category_id: right.id })).toEqual([ids[3], ids[4]]);
  expect((await guest.get('/categories')).items).toEqual([top, left, right]);
});

it('searches any part of any language, and takes the words literally', async () => {
  const title = { 'zh-CN': '网易云音乐会员', 'en-US': 'NetEase Music 100%' };
  const { id } = await addProduct(shop, { title, description: { en: 'One "year"' }, tags: ['热卖'] });

  for (const search of ['音乐', '云', 'netease', 'MUSIC\u3000会员', '热卖', '%', '"year"']) {
    expect(await found({ search }), search).toEqual([id]);
  }
  for (const search of ['视频', 'music 视频', '_', '\\', 'zh-CN', "' or 1=1"]) {
    expect(await found({ search }), search).toEqual([]);
  }

  await shop.admin.patch(`/products/${id}`, { title: { 'zh-CN': '视频会员' } });
  expect([await found({ search: '视频' }), await found({ search: '音乐' })]).toEqual([[id], []]);
});

it("shows a product with the caller's prices, tiers, stock and form", async () => {
  const level = await addLevel(shop, '80');
  const account = { email: 'member@example.com', password: 'a long enough password' };
  await shop.admin.post('/buyers', { ...account, level_id: level.id });
  const member = shop.shop((await guest.post('/sign-in', account)).token);

  const manual_form_schema = { fields: [{ key: 'server', type: 'select', required: true, options: ['A', 'B'] }] };
  const tiers = [{ min_quantity: 10, unit_price: '9.00' }];
  await addProduct(shop, { slug: '充值', fulfillment_type: 'manual', manual_form_schema }, { stock: 12, tiers });

  expect(await guest.get('/products/充值')).toMatchObject({
    manual_form_schema,
    skus: [{ price: '10.00', original_price: null, stock: 12, tiers }],
  });
  const prices = { price: '8.00', original_price: '10.00' };
  expect((await member.get('/products/充值')).skus).toMatchObject([{ ...prices, tiers: [{ unit_price: '7.20' }] }]);
  expect((await member.get('/products')).items).toContainEqual(expect.objectContaining({ slug: '充值', ...prices }));
});

it('does not show that goods are resold, and shows a loss as sold out', async () => {
  const { slug, skus } = await addProduct(shop, { tags: ['resold-goods'] });
  const shown = async () => [
    await guest.get(`/products/${slug}`),
    ...(await guest.get('/products?search=resold-goods')).items,
  ];

  await markResold(shop, skus[0].id, { cost: '7.77', stock: 3 });
  expect(await shown()).toMatchObject([{ in_stock: true, skus: [{ stock: 3 }] }, { in_stock: true }]);
  expect(JSON.stringify(await shown())).not.toMatch(/suppl|cost|source|pinned|delisted|7\.77/);

  await markResold(shop, skus[0].id, { cost: '10.001' });
  expect(await shown()).toMatchObject([{ in_stock: false, skus: [{ stock: 0 }] }, { in_stock: false }]);
});

it('hides a product that is off sale or has no SKU on sale', async () => {
  for (const product of [
    await addProduct(shop, { is_active: false }),
    await addProduct(shop, {}, { is_active: false }),
  ]) {
    expect(await found({})).not.toContain(product.id);
    expect((await guest.send('GET', `/products/${product.slug}`)).status).toBe(404);
  }
});

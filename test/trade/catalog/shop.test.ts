import { afterAll, beforeAll, expect, it } from 'vitest';
import { addPeer } from '../../support/peer.js';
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

it("pages the goods category by category, and the console can follow the shop's order", async () => {
  const [second, first] = [await addCategory(shop, { sort_order: 8 }), await addCategory(shop, { sort_order: 9 })];
  const [inner, innerFirst] = [
    await addCategory(shop, { parent_id: first.id }),
    await addCategory(shop, { parent_id: first.id, sort_order: 20 }),
  ];
  const ids = [];
  for (const [{ id }, sort_order] of [
    [innerFirst, -5],
    [inner, 3],
    [inner, 2],
    [inner, 1],
    [second, 99],
  ]) {
    ids.push((await addProduct(shop, { category_id: id, sort_order })).id);
  }

  async function walk(client, query) {
    const seen = [];
    for (let before = ''; before !== null; ) {
      const page = await client.get(`/products?${query}&limit=2&before=${before}`);
      seen.push(...page.items.map(({ id }) => id));
      before = page.next_before;
    }
    return seen;
  }
  const grouped = await walk(guest, 'order=category');
  expect(grouped.slice(0, 5)).toEqual(ids);
  expect(grouped.toSorted()).toEqual((await found({})).toSorted());
  expect(await walk(guest, `order=category&category_id=${first.id}`)).toEqual(ids.slice(0, 4));
  expect(await walk(shop.admin, `order=shop&category_id=${first.id}`)).toEqual(await found({ category_id: first.id }));
});

it('tells the limits and the stock of all SKUs, and keeps the instructions for those who have paid', async () => {
  const limits = { min_quantity: 6, max_quantity: 9, is_members_only: true };
  const skus = [
    { price: '1', stock: 2 },
    { price: '2', stock: 3 },
  ];
  const { slug } = await addProduct(shop, {
    ...limits,
    instructions: { en: 'open sesame' },
    fulfillment_type: 'manual',
    skus,
  });

  const shown = await guest.get(`/products/${slug}`);
  expect(shown).toMatchObject({ ...limits, stock: 5, in_stock: false, has_other_prices: true });
  expect(JSON.stringify([shown, await guest.get('/products')])).not.toContain('sesame');
});

it('turns contacts into links, and refuses those that could not be tapped or could run a script', async () => {
  const contacts = [
    ['telegram', '@my_shop', 'https://t.me/my_shop'],
    ['telegram', 'https://t.me/+invite', 'https://t.me/+invite'],
    ['qq', '10000', expect.stringMatching(/^https:\/\/wpa\.qq\.com\/.*uin=10000&/)],
    ['whatsapp', '+86 138 0000 0000', 'https://wa.me/8613800000000'],
    ['email', 'help@example.com', 'mailto:help@example.com'],
    ['wechat', 'javascript:alert(1)', null],
  ];
  await shop.admin.put('/settings/storefront', { contacts: contacts.map(([kind, value]) => ({ kind, value })) });
  expect((await guest.get('/storefront')).contacts).toMatchObject(contacts.map(([, , url]) => ({ url })));

  const banner = (link) => [{ banners: [{ image: '/uploads/a.png', link }] }, 'banners.0.link:'];
  for (const [settings, field] of [
    ...['link', 'telegram', 'qq', 'email'].map((kind) => [
      { contacts: [{ kind, value: 'javascript:alert(1)' }] },
      'contacts.0.value:',
    ]),
    ...['javascript:alert(1)', '//example.com', '/\\example.com'].map(banner),
    [{ color: 'red;}' }, 'color:'],
  ]) {
    expect((await shop.admin.send('PUT', '/settings/storefront', settings)).body.error_message).toContain(field);
  }
});

it('shows the prices of running promotions at every quantity, and none of them to peers', async () => {
  const { id: product_id, slug } = await addProduct(shop, {}, { supply: 'text', text: 'x' });
  const promotions = [
    { product_id, type: 'percent', value: '20' },
    { product_id, type: 'fixed', value: '1', min_amount: '45' },
    { product_id, type: 'special_price', value: '1', ends_at: new Date(0) },
  ];
  await shop.db.insertInto('promotions').values(promotions).execute();

  const prices = { price: '8.00', original_price: '10.00' };
  const tiers = [{ min_quantity: 5, unit_price: '9.00' }];
  expect((await guest.get(`/products/${slug}`)).skus).toMatchObject([{ ...prices, tiers }]);
  expect((await guest.get('/products')).items).toContainEqual(expect.objectContaining({ slug, ...prices }));
  expect((await (await addPeer(shop)).get(`/products/${product_id}`)).product.price_amount).toBe('10.00');
});

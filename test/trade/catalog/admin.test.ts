import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { startSite } from '../../support/site.js';
import { linkCatalog, productOf, skuOf } from '../suppliers/support.js';
import { addCategory, addLevel, addProduct, PNG } from './support.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(() => shop.stop());

async function expectRefusal(method, path, body, status, words) {
  const reply = await shop.admin.send(method, path, body);
  expect([reply.status, `${reply.body.error_code} ${reply.body.error_message}`]).toEqual([
    status,
    expect.stringContaining(words),
  ]);
}

const draft = (fields = {}, sku = {}) => ({
  title: { en: 'Goods' },
  fulfillment_type: 'auto',
  skus: [{ price: '10', ...sku }],
  ...fields,
});
const FORM = { fields: [{ key: 'account', type: 'text', required: true }] };

describe('categories', () => {
  it('have two levels, with products on leaves only', async () => {
    const [top, other] = [await addCategory(shop), await addCategory(shop)];
    const leaf = await addCategory(shop, { parent_id: top.id });
    const under = ({ id }) => ({ slug: randomUUID(), name: { en: 'Child' }, parent_id: id });

    await expectRefusal('POST', '/categories', under(leaf), 409, 'category_too_deep');
    await expectRefusal('PATCH', `/categories/${top.id}`, { parent_id: other.id }, 409, 'category_too_deep');
    await expectRefusal('PATCH', `/categories/${other.id}`, { parent_id: other.id }, 400, 'its own parent');
    await expectRefusal('POST', '/products', draft({ category_id: top.id }), 409, 'category_not_leaf');

    const product = await addProduct(shop, { category_id: other.id });
    await expectRefusal('POST', '/categories', under(other), 409, 'category_has_products');
    await expectRefusal('PATCH', `/products/${product.id}`, { category_id: top.id }, 409, 'category_not_leaf');
    expect((await shop.admin.get('/categories')).items).toContainEqual({ ...other, product_count: 1 });
  });

  it('are deleted only when unused', async () => {
    const top = await addCategory(shop);
    const leaf = await addCategory(shop, { parent_id: top.id });
    const product = await addProduct(shop, { category_id: leaf.id });

    for (const { id } of [top, leaf]) {
      await expectRefusal('DELETE', `/categories/${id}`, undefined, 409, 'category_in_use');
    }
    await shop.admin.patch(`/products/${product.id}`, { category_id: null });
    for (const { id } of [leaf, top]) await shop.admin.delete(`/categories/${id}`);
    await expectRefusal('DELETE', `/categories/${top.id}`, undefined, 404, 'not_found');
  });

  it('let exactly one of two conflicting changes through', async () => {
    const send = shop.admin.send;
    const races = [
      (a) => [
        send('POST', '/products', draft({ category_id: a })),
        send('POST', '/categories', { slug: randomUUID(), name: { en: 'x' }, parent_id: a }),
      ],
      (a) => [send('POST', '/products', draft({ category_id: a })), send('DELETE', `/categories/${a}`)],
      (a, b) => [
        send('PATCH', `/categories/${a}`, { parent_id: b }),
        send('PATCH', `/categories/${b}`, { parent_id: a }),
      ],
    ];

    for (const race of races) {
      for (let round = 0; round < 5; round += 1) {
        const [a, b] = [await addCategory(shop), await addCategory(shop)];
        const statuses = (await Promise.all(race(a.id, b.id))).map((reply) => reply.status).sort();
        expect(statuses).toEqual([200, expect.toBeOneOf([400, 409])]);
      }
    }
  });
});

describe('products', () => {
  it('change only in what a patch names', async () => {
    const product = await addProduct(shop, {
      title: { 'zh-CN': '点卡', en: 'Game Card' },
      tags: ['hot'],
      sort_order: 4,
      content: { en: '<b>x</b>' },
    });
    expect(product).toMatchObject({ slug: expect.stringMatching(/^game-card-[0-9a-f]{8}$/), is_active: true });

    expect(await shop.admin.patch(`/products/${product.id}`, {})).toEqual(product);
    expect(await shop.admin.patch(`/skus/${product.skus[0].id}`, {})).toEqual(product.skus[0]);
    await shop.admin.patch(`/products/${product.id}`, { is_active: false });
    expect(await shop.admin.get(`/products/${product.id}`)).toEqual({
      ...product,
      is_active: false,
      updated_at: expect.any(String),
    });
  });

  it('are found by words, slug, SKU code and filters', async () => {
    const { id: category_id } = await addCategory(shop);
    const cards = await addProduct(shop, { category_id, slug: 'steam-50', title: { 'zh-CN': '蒸汽钱包充值卡' } });
    const manual = await addProduct(
      shop,
      { category_id, fulfillment_type: 'manual', is_active: false },
      { sku_code: 'VIP-1' },
    );
    const found = async (query) =>
      (await shop.admin.get(`/products?category_id=${category_id}&${query}`)).items.map(({ id }) => id);

    for (const query of ['search=钱包', 'search=steam-50', 'status=on_sale', 'supply=cards', `before=${manual.id}`]) {
      expect(await found(query), query).toEqual([cards.id]);
    }
    for (const query of ['search=vip-1', 'status=inactive', 'fulfillment_type=manual', 'limit=1']) {
      expect(await found(query), query).toEqual([manual.id]);
    }
    expect(await found('status=delisted')).toEqual([]);
  });

  it.each([
    [{ title: { en: ' ' } }, {}, 'title: needs text'],
    [{ slug: 'a/b' }, {}, 'slug:'],
    [{ sort_order: 2 ** 31 }, {}, 'sort_order:'],
    [{ category_id: 2 ** 50 }, {}, 'no such category'],
    [{ images: ['javascript:alert(1)'] }, {}, 'images.0:'],
    [{ skus: [] }, {}, 'skus:'],
    [{ titel: {} }, {}, 'titel'],
    [{ manual_form_schema: FORM }, {}, 'must be null for an auto product'],
    [
      { fulfillment_type: 'manual', manual_form_schema: { fields: [{ key: 'a', type: 'text', regex: '(?=a)' }] } },
      {},
      'RE2',
    ],
    [{ fulfillment_type: 'manual' }, { supply: 'cards' }, 'supply: must be manual'],
    [{}, { supply: 'manual' }, 'supply: must be cards or text'],
    [{}, { supply: 'supplier' }, 'by mapping'],
    [{}, { supply: 'text' }, 'text supply needs one'],
    [{}, { text: 'secret' }, 'set supply to "text"'],
    [{}, { stock: 5 }, 'only manual supply'],
    [{}, { price: '0' }, 'more than zero'],
    [{}, { price: 9.9 }, 'price:'],
    [{}, { level_prices: { 999999: '1' } }, 'no member level 999999'],
    [{}, { tiers: [{ min_quantity: 5, unit_price: '10' }] }, 'must be below 10.00'],
    [
      {},
      {
        tiers: [
          { min_quantity: 9, unit_price: '9' },
          { min_quantity: 5, unit_price: '8' },
        ],
      },
      'must be below 8.00',
    ],
    [
      {},
      {
        tiers: [
          { min_quantity: 5, unit_price: '9' },
          { min_quantity: 5, unit_price: '8' },
        ],
      },
      'two start at 5',
    ],
  ])('refuse %j with SKU %j, and store nothing', async (fields, sku, words) => {
    const before = await shop.admin.get('/products?limit=1');
    await expectRefusal('POST', '/products', draft(fields, sku), 400, words);
    expect(await shop.admin.get('/products?limit=1')).toEqual(before);
  });

  it('keep slugs and SKU codes distinct', async () => {
    const product = await addProduct(shop, { skus: [{ price: '1' }, { price: '2' }] });
    const added = await shop.admin.post(`/products/${product.id}/skus`, { price: '3' });
    expect([...product.skus, added].map((sku) => sku.sku_code)).toEqual(['DEFAULT', 'SKU-2', 'SKU-3']);

    await expectRefusal('POST', '/products', draft({ slug: product.slug }), 409, 'slug_taken');
    await expectRefusal('PATCH', `/skus/${added.id}`, { sku_code: 'default' }, 409, 'sku_code_taken');
  });

  it('take their SKUs along to another fulfillment type, and keep their cards', async () => {
    const { productId } = await addCardProduct(shop, { count: 3 });
    const retype = async (fulfillment_type) =>
      (await shop.admin.patch(`/products/${productId}`, { fulfillment_type })).skus;

    expect(await retype('manual')).toMatchObject([{ supply: 'manual', stock: 0 }]);
    expect(await retype('auto')).toMatchObject([{ supply: 'cards', stock: 3 }]);
  });

  it('lose their form only when asked', async () => {
    const path = `/products/${(await addManualProduct(shop, { form: FORM })).productId}`;
    expect((await shop.admin.patch(path, { tags: ['a'] })).manual_form_schema).toEqual(FORM);
    await expectRefusal('PATCH', path, { fulfillment_type: 'auto' }, 400, 'manual_form_schema');
    expect((await shop.admin.patch(path, { manual_form_schema: null })).manual_form_schema).toBeNull();
  });
});

describe('SKUs', () => {
  it('switch between counted and unlimited stock', async () => {
    const path = `/skus/${(await addManualProduct(shop)).skuId}`;
    expect((await shop.admin.get(path)).stock).toBeNull();
    for (const stock of [7, 0, null]) expect((await shop.admin.patch(path, { stock })).stock).toBe(stock);
  });

  it('seal a reusable text and never show it', async () => {
    const product = await addProduct(shop, {}, { supply: 'text', text: 'the-secret-link' });
    expect(product.skus).toMatchObject([{ has_text: true, stock: null }]);
    expect(JSON.stringify(product)).not.toContain('the-secret');

    const row = await shop.db.selectFrom('skus').selectAll().where('id', '=', product.skus[0].id).executeTakeFirst();
    expect(row.sealed_text.includes('the-secret')).toBe(false);
    expect(shop.site.vault.open(row.sealed_text)).toBe('the-secret-link');
  });

  it("pin a resold price when it is edited, and leave the supplier's facts alone", async (context) => {
    const theirs = productOf(1, { skus: [skuOf(1, { stock_quantity: 4 })] });
    const supplier = await linkCatalog(shop, context, [theirs], { markup_fixed: '2.00' });
    const { product_id: productId, id: skuId } = (await supplier.map()).skus[0];
    const path = `/skus/${skuId}`;

    expect(await shop.admin.patch(path, { price: '10', source_order: 'cheapest' })).toMatchObject({
      is_price_pinned: false,
      source_order: 'cheapest',
      cost: '8.00',
      sells_at_loss: false,
      discount_sells_at_loss: false,
    });
    expect(await shop.admin.patch(path, { tiers: [{ min_quantity: 9, unit_price: '7' }] })).toMatchObject({
      sells_at_loss: false,
      discount_sells_at_loss: true,
    });
    expect(await shop.admin.patch(path, { price: '7.99' })).toMatchObject({
      is_price_pinned: true,
      sells_at_loss: true,
    });
    expect(await shop.admin.patch(path, { is_price_pinned: false })).toMatchObject({
      is_price_pinned: false,
      stock: 4,
    });

    for (const change of [{ stock: null }, { cost: '1' }, { supply: 'cards' }, { text: 'x' }]) {
      await expectRefusal('PATCH', path, change, 400, Object.keys(change)[0]);
    }
    await expectRefusal('PATCH', `/products/${productId}`, { fulfillment_type: 'manual' }, 409, 'product_is_resold');
  });
});

it('keeps member levels with a sound rate', async () => {
  const level = await addLevel(shop, 90);
  expect(await shop.admin.patch(`/levels/${level.id}`, { rate: '92.5' })).toEqual({ ...level, rate: '92.50' });
  expect((await shop.admin.get('/levels')).items).toContainEqual({ ...level, rate: '92.50' });

  for (const rate of ['0', '100.01', '0.001', 'ten', -5, 0.9]) {
    await expectRefusal('PATCH', `/levels/${level.id}`, { rate }, 400, 'rate:');
  }
  await expectRefusal('POST', '/levels', { slug: level.slug, name: level.name }, 409, 'slug_taken');
  await expectRefusal('PATCH', '/levels/999999', {}, 404, 'not_found');
});

describe('images', () => {
  it.each([
    ['image/png', PNG],
    ['image/jpeg', Buffer.from('ffd8ffe000104a464946', 'hex')],
    ['image/gif', Buffer.from('GIF89a\x01\x00\x01\x00')],
    ['image/webp', Buffer.from('RIFF\x1a\0\0\0WEBPVP8L')],
  ])('serve %s by its content, whatever type the upload claimed', async (type, bytes) => {
    const { path } = (await shop.admin.send('POST', '/images', bytes, { 'Content-Type': 'text/html' })).body;
    expect(await shop.admin.post('/images', bytes)).toEqual({ path });

    const response = await fetch(shop.url + path);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': type,
      'x-content-type-options': 'nosniff',
      'cache-control': expect.stringContaining('immutable'),
    });
  });

  it('refuse SVG, nothing, and too much', async () => {
    await expectRefusal('POST', '/images', '<svg xmlns="http://www.w3.org/2000/svg"/>', 400, 'PNG, JPEG');
    await expectRefusal('POST', '/images', undefined, 400, 'PNG, JPEG');
    await expectRefusal('POST', '/images', Buffer.concat([PNG, Buffer.alloc(5 * 1024 * 1024)]), 400, 'limit');
  });

  it.each([`${'0'.repeat(64)}.png`, '%00', '..%2Fpackage.json'])('answer 404 for %s', async (name) => {
    expect((await fetch(`${shop.url}/uploads/${name}`)).status).toBe(404);
  });
});

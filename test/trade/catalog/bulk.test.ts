import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite } from '../../support/site.js';
import { linkCatalog, productOf } from '../suppliers/support.js';
import { addCategory, addProduct } from './support.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(() => shop.stop());

const priced = async (...prices) => (await addProduct(shop, { skus: prices.map((price) => ({ price })) })).id;
const read = (id) => shop.admin.get(`/products/${id}`);
const pricesOf = async (ids) => (await Promise.all(ids.map(read))).flatMap(({ skus }) => skus.map((sku) => sku.price));

it.for([
  ['set', '5', ['5.00', '5.00', '5.00']],
  ['add', '-0.04', ['0.01', '9.95', '19.96']],
  ['percent', '10', ['0.06', '10.99', '22.00']],
  ['percent', '-12.5', ['0.04', '8.74', '17.50']],
])('%s %s gives the prices of its preview, and touches no other product', async ([mode, value, expected]) => {
  const [other, ...product_ids] = [await priced('7'), await priced('0.05', '9.99'), await priced('20')];
  const change = { product_ids: [...product_ids, product_ids[0]], price: { mode, value } };

  const { items } = await shop.admin.post('/products/bulk/preview', change);
  expect(items.sort((one, two) => one.sku_id - two.sku_id).map((item) => item.new_price)).toEqual(expected);
  expect(await pricesOf(product_ids)).toEqual(['0.05', '9.99', '20.00']);

  expect(await shop.admin.post('/products/bulk', change)).toEqual({ changed: 2 });
  expect(await pricesOf([other, ...product_ids])).toEqual(['7.00', ...expected]);
});

it('applies a preview once, however often it is sent', async () => {
  const change = { product_ids: [await priced('10')], price: { mode: 'add', value: '1' } };
  const { preview_key } = await shop.admin.post('/products/bulk/preview', change);
  const send = () => shop.admin.send('POST', '/products/bulk', { ...change, preview_key });

  const replies = await Promise.all([send(), send(), send()]);
  expect(replies.map(({ body }) => body.error_code).sort()).toEqual(['prices_changed', 'prices_changed', undefined]);
  expect(await pricesOf(change.product_ids)).toEqual(['11.00']);
});

it('changes nothing when any part cannot be done', async () => {
  const product_ids = [await priced('10'), await priced('1')];
  const parent = await addCategory(shop);
  await addCategory(shop, { parent_id: parent.id });
  const before = await Promise.all(product_ids.map(read));

  for (const [change, words] of [
    [{ price: { mode: 'add', value: '-1' }, is_active: false }, 'Goods would cost 0.00'],
    [{ price: { mode: 'add', value: '999999999999' } }, 'would cost 1000000000'],
    [{ price: { mode: 'set', value: '2' }, category_id: parent.id }, 'sub-categories'],
    [{ product_ids: [...product_ids, 999_999], is_active: false }, 'no product 999999'],
    [{}, 'give price, category_id or is_active'],
  ]) {
    const { body } = await shop.admin.send('POST', '/products/bulk', { product_ids, ...change });
    expect(body.error_message).toContain(words);
  }
  expect(await Promise.all(product_ids.map(read))).toEqual(before);
});

it('moves, delists and lists', async () => {
  const product_ids = [await priced('1'), await priced('2')];
  const { id } = await addCategory(shop);

  for (const change of [{ category_id: id }, { is_active: false }, { category_id: null, is_active: true }]) {
    await shop.admin.post('/products/bulk', { product_ids, ...change });
    expect(await Promise.all(product_ids.map(read))).toMatchObject([change, change]);
  }
});

it('warns of prices below cost, and stops the sale only of resold goods', async (context) => {
  const resold = await (await linkCatalog(shop, context, [productOf(1)])).map();
  const own = await addProduct(shop, {}, { cost: '6' });
  const change = { product_ids: [own.id, resold.id], price: { mode: 'set', value: '5' } };

  expect((await shop.admin.post('/products/bulk/preview', change)).items).toMatchObject([
    { is_below_cost: true, is_resold: false },
    { is_below_cost: true, is_resold: true },
  ]);
  await shop.admin.post('/products/bulk', change);
  expect((await read(own.id)).skus).toMatchObject([{ cost: '6.00', is_price_pinned: false, sells_at_loss: false }]);
  expect((await read(resold.id)).skus).toMatchObject([{ price: '5.00', is_price_pinned: true, sells_at_loss: true }]);
  expect((await shop.admin.get('/cases')).items).toMatchObject([{ kind: 'selling_at_loss' }]);
});

it('saves a product with its SKUs as one', async () => {
  const [product, other] = [await addProduct(shop), await addProduct(shop)];
  const path = `/products/${product.id}`;
  const edit = { fulfillment_type: 'manual', skus: [{ id: product.skus[0].id, stock: 4 }], new_skus: [{ price: '3' }] };

  for (const [fault, words] of [
    [{ new_skus: [{ price: '3', sku_code: 'default' }] }, 'sku_code'],
    [{ skus: [{ id: other.skus[0].id, price: '1' }] }, 'has no SKU'],
    [{ min_quantity: 5, max_quantity: 4 }, 'at least min_quantity'],
  ]) {
    expect((await shop.admin.send('PATCH', path, { ...edit, ...fault })).body.error_message).toContain(words);
  }
  expect([await read(product.id), await read(other.id)]).toEqual([product, other]);
  expect((await shop.admin.patch(path, edit)).skus).toMatchObject([{ stock: 4 }, { price: '3.00', supply: 'manual' }]);
});

import { randomUUID } from 'node:crypto';

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
  'base64',
);

export function addCategory(shop, fields = {}) {
  return shop.admin.post('/categories', { slug: randomUUID(), name: { en: 'Category' }, ...fields });
}

export function addLevel(shop, rate) {
  return shop.admin.post('/levels', { slug: randomUUID(), name: { en: 'Gold' }, rate });
}

export function addProduct(shop, fields = {}, sku = {}) {
  return shop.admin.post('/products', {
    title: { en: 'Goods' },
    fulfillment_type: 'auto',
    skus: [{ price: '10.00', ...sku }],
    ...fields,
  });
}

/** Leaves a SKU as a sync would, without a second site. */
export function markResold(shop, skuId, columns) {
  return shop.db
    .updateTable('skus')
    .set({ supply: 'supplier', ...columns })
    .where('id', '=', skuId)
    .execute();
}

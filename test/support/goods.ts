import { randomUUID } from 'node:crypto';
import { addPeer } from './peer.js';

async function addProduct(shop, fields, sku) {
  const product = await shop.admin.post('/products', { title: { en: 'Goods' }, ...fields, skus: [sku] });
  return { productId: product.id, skuId: product.skus[0].id };
}

export async function addCardProduct(shop, { count = 5, price = '10.00', ...sku } = {}) {
  const goods = await addProduct(shop, { fulfillment_type: 'auto' }, { price, ...sku });
  const cards = Array.from({ length: count }, () => `CARD-${randomUUID()}`);
  if (count > 0) await shop.admin.post(`/skus/${goods.skuId}/cards`, { cards });
  return { ...goods, cards };
}

export function addManualProduct(shop, { price = '10.00', form = undefined, ...sku } = {}) {
  return addProduct(shop, { fulfillment_type: 'manual', manual_form_schema: form }, { price, ...sku });
}

/** Connects `shop` to `supplier` as a new buyer there. `account` is that buyer. */
export async function connect(shop, supplier, { balance = '1000.00', ...settings } = {}) {
  const account = await addPeer(supplier, { balance });
  const { api_key, api_secret } = account.credential;
  const connection = await shop.admin.post('/connections', {
    name: `Supplier ${account.id}`,
    site_url: supplier.url,
    api_key,
    api_secret,
    requests_per_minute: 0,
    retry_intervals: [1],
    ...settings,
  });
  await shop.admin.post(`/connections/${connection.id}/ping`);
  return { id: connection.id, account };
}

/** Maps a supplier's goods at cost, unless the connection has a markup. */
export async function resell(shop, connection, goods) {
  const product = await shop.admin.post(`/connections/${connection.id}/mappings`, {
    supplier_product_id: goods.productId,
  });
  return { productId: product.id, skuId: product.skus[0].id };
}

import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { refusal } from '../../support/fake-supplier.js';
import { listen } from '../../support/http.js';
import { eventually } from '../../support/site.js';

export const png = (label) =>
  Buffer.concat([Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), Buffer.from(label)]);

export const skuOf = (id, fields = {}) => ({
  id,
  sku_code: `S${id}`,
  price_amount: '8.00',
  stock_quantity: 10,
  is_active: true,
  ...fields,
});

export const productOf = (id, fields = {}) => ({
  id,
  slug: `their-slug-${id}`,
  title: { en: `Goods ${id}` },
  fulfillment_type: 'auto',
  manual_form_schema: null,
  is_active: true,
  category_id: 0,
  skus: [skuOf(id * 10)],
  ...fields,
});

/** A supplier's catalogue that tests edit. `intercept(path)` may answer in its place. It hides inactive products. */
export async function startCatalog(products = [productOf(1)]) {
  const supplier = {
    products,
    categories: [],
    account: { balance: '100.00', currency: 'CNY' },
    pageSize: 50,
    intercept: (_path) => undefined,
    paths: () => server.requests.map(({ url }) => url.replace('/api/v1/upstream', '')),
  };

  function answer(path) {
    if (path.startsWith('/uploads/ok')) return { body: png(path) };
    if (path === '/ping') return { body: { ok: true, ...supplier.account } };
    if (path === '/categories') return { body: { ok: true, categories: supplier.categories } };

    if (path.startsWith('/products?')) {
      const active = supplier.products.filter((product) => product.is_active);
      const start = (Number(/page=(\d+)/.exec(path)[1]) - 1) * supplier.pageSize;
      const items = active.slice(start, start + supplier.pageSize);
      return { body: { ok: true, items, total: active.length, page_size: supplier.pageSize } };
    }
    const product = supplier.products.find(({ id }) => path === `/products/${id}`);
    return product ? { body: { ok: true, product } } : refusal(404, 'product_not_found');
  }

  const server = await listen(async ({ url }) => {
    const path = url.replace('/api/v1/upstream', '');
    return (await supplier.intercept(path)) ?? answer(path);
  });
  return Object.assign(supplier, server);
}

export const connectionTo = (site_url, settings = {}) => ({
  name: 'Supplier',
  site_url,
  api_key: randomBytes(32).toString('hex'),
  api_secret: 'the-secret',
  requests_per_minute: 0,
  sync_interval_minutes: 0,
  ...settings,
});

export function runEnd(shop, { id }) {
  return eventually(async () => {
    const run = await shop.admin.get(`/catalog-runs/${id}`);
    expect(run.finished_at).not.toBeNull();
    return { ...run, reported: (await shop.admin.get(`/catalog-runs/${id}/problems`)).items };
  }, 120_000);
}

export const syncNow = async (shop, connectionId) =>
  runEnd(shop, await shop.admin.post(`/connections/${connectionId}/sync`));

/** A stand-in connected to `shop`, closed when the test ends. */
export async function linkCatalog(shop, { onTestFinished }, products?, settings = {}) {
  const supplier = await startCatalog(products);
  onTestFinished(() => supplier.close());
  const { id } = await shop.admin.post('/connections', connectionTo(supplier.url, settings));
  const path = `/connections/${id}`;

  return Object.assign(supplier, {
    id,
    path,
    map: (supplier_product_id = 1) => shop.admin.post(`${path}/mappings`, { supplier_product_id }),
    mapAll: async (request?) =>
      runEnd(
        shop,
        await shop.admin.post(
          `${path}/imports`,
          request ?? { supplier_product_ids: supplier.products.map((each) => each.id) },
        ),
      ),
    sync: () => syncNow(shop, id),
    mappings: async (query = '') => (await shop.admin.get(`/mappings?connection_id=${id}&limit=200${query}`)).items,
  });
}

export async function casesOf(shop, kind, subject) {
  const cases = shop.db.selectFrom('cases').select('status').where('kind', '=', kind);
  return (await cases.where('subject', '=', String(subject)).orderBy('id').execute()).map(({ status }) => status);
}

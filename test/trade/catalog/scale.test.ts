import { afterAll, beforeAll, expect, it } from 'vitest';
import { listProducts } from '../../../activities/trade/catalog/admin-view.js';
import { listShopProducts } from '../../../activities/trade/catalog/shop-view.js';
import { startSite } from '../../support/site.js';
import { addProduct } from './support.js';

let shop;
let wanted;
beforeAll(async () => {
  shop = await startSite({ worker: false });
  wanted = await addProduct(shop, { title: { 'zh-CN': '网易云音乐', en: 'NetEase' } }, { sku_code: 'WY-1' });
  await shop.site.pool.query(`
    insert into products (slug, title, fulfillment_type)
    select 'p' || n, jsonb_build_object('zh-CN', '游戏点卡 ' || n), 'auto' from generate_series(1, 5000) n;
    insert into skus (product_id, sku_code, price, supply) select id, slug, 1, 'cards' from products;
    analyze`);
});
afterAll(() => shop.stop());

/** The plan of the first query that `list` sends. */
async function planOf(list) {
  const nodes = [];
  const db = shop.db.withPlugin({
    transformQuery: ({ node }) => nodes.push(node) && node,
    transformResult: async ({ result }) => result,
  });
  const page = await list(db);
  const { sql, parameters } = shop.db.getExecutor().compileQuery(nodes[0], { queryId: 'plan' });
  const { rows } = await shop.site.pool.query(`explain ${sql}`, parameters);
  return { ids: page.items.map(({ id }) => id), plan: rows.map((row) => row['QUERY PLAN']).join('\n') };
}

it.for(['云', '音乐', '网易云音乐', 'TEAS 音'])(
  'finds %s by the index, in the shop and the admin API',
  async (search) => {
    for (const list of [
      (db) => listShopProducts(db, undefined, { search, limit: 50 }),
      (db) => listProducts(db, { search, limit: 50 }),
    ]) {
      const { ids, plan } = await planOf(list);
      expect(ids).toEqual([wanted.id]);
      expect(plan).toContain('products_by_gram');
      expect(plan).not.toContain('Seq Scan');
    }
  },
);

it.for([
  ['categories', '/categories', 1000],
  ['member_levels', '/levels', 200],
])('keeps %s small enough to read whole, even when added at once', async ([table, path, most]) => {
  await shop.site.pool.query(`insert into ${table} (slug, name) select n, '{}' from generate_series(2, ${most}) n`);
  const replies = await Promise.all(
    ['a', 'b', 'c'].map((slug) => shop.admin.send('POST', path, { slug, name: { en: slug } })),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
});

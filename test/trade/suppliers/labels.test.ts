import { afterAll, beforeAll, expect, test } from 'vitest';
import { submitPurchase } from '../../../activities/trade/procurement/submit.js';
import { addPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';
import { casesOf, linkCatalog, productOf, skuOf } from './support.js';

let shop;
let peer;
beforeAll(async () => {
  shop = await startSite({ worker: false });
  peer = await addPeer(shop);
});
afterAll(() => shop.stop());

const days = (count) => ({ spec_values: { term: `${count} days` } });
const MONTH = { spec_values: { term: 'A month' } };

async function mapped(context, label = days(30)) {
  const supplier = await linkCatalog(shop, context, [productOf(1, { skus: [skuOf(10, label)] })]);
  const product = await supplier.map();
  const skuId = product.skus[0].id;
  const [mapping] = await supplier.mappings();
  const [source] = (await shop.admin.get(`/skus/${skuId}/sources`)).items;

  return {
    supplier,
    skuId,
    source,
    sku: async () => (await shop.admin.get(`/products/${product.id}`)).skus[0],
    cases: () => casesOf(shop, 'supplier_sku_changed', `source-${source.id}`),
    change(fields) {
      Object.assign(supplier.products[0].skus[0], fields);
      return shop.admin.post(`/mappings/${mapping.id}/sync`);
    },
  };
}

async function heldForOwnLabel(context) {
  const goods = await mapped(context);
  await shop.admin.patch(`/skus/${goods.skuId}`, MONTH);
  await goods.change(days(7));
  return goods;
}

test.for([
  ['specification', days(30), days(7)],
  ['code, where it has no specification', { sku_code: '30D' }, { sku_code: '7D' }],
])("our label follows a change of the supplier's %s", async ([, before, after], context) => {
  const { change, sku, cases } = await mapped(context, before);
  await change(after);
  expect([await sku(), await cases()]).toMatchObject([{ ...after, is_delisted: false }, []]);
});

test('an order from before the change is not bought as the new goods', async (context) => {
  const { supplier, skuId, change } = await mapped(context);
  const order = await peer.buy(skuId);
  await change(days(7));

  const { state } = await submitPurchase(shop.site, `${order.order_no}-01`);
  expect(state).toMatchObject({ status: 'exception', problem: expect.stringContaining('changed these goods') });
  expect(supplier.paths()).not.toContain('/orders');
});

test("under the operator's own label the SKU stops selling, with one case, until it changes back", async (context) => {
  const { skuId, change, sku, cases } = await heldForOwnLabel(context);
  await change({ price_amount: '2.00' });
  expect([await sku(), await cases()]).toMatchObject([{ ...MONTH, is_delisted: true }, ['open']]);
  expect((await peer.order(skuId)).status).toBe(400);

  await change(days(30));
  expect([await sku(), await cases()]).toMatchObject([{ ...MONTH, is_delisted: false }, ['closed']]);
});

test.for([
  ['follow', days(7)],
  ['keep', MONTH],
])('the operator may %s the label, which holds at the next sync', async ([choice, label], context) => {
  const { source, change, sku, cases } = await heldForOwnLabel(context);
  await shop.admin.post(`/sources/${source.id}/${choice}-label`);
  expect(await sku()).toMatchObject({ ...label, is_delisted: false });

  await change({});
  expect([await sku(), await cases()]).toMatchObject([{ ...label, is_delisted: false }, ['closed']]);
  expect((await shop.admin.send('POST', `/sources/${source.id}/${choice}-label`)).status).toBe(409);
});

test('a SKU with another source keeps its label, and goes on selling from that one', async (context) => {
  const { skuId, source, change, sku, cases } = await mapped(context);
  const other = await linkCatalog(shop, context);
  await shop.admin.post(`/skus/${skuId}/sources`, {
    connection_id: other.id,
    supplier_product_id: 1,
    supplier_sku_id: 10,
  });
  await change(days(7));

  expect([await sku(), await cases()]).toMatchObject([{ ...days(30), is_delisted: false }, ['open']]);
  const { items } = await shop.admin.get(`/skus/${skuId}/sources`);
  expect(items.map(({ is_usable }) => is_usable)).toEqual([false, true]);

  await shop.admin.delete(`/sources/${source.id}`);
  expect(await cases()).toEqual(['closed']);
});

test('a source that has no label on record takes one at its next sync', async (context) => {
  const { skuId, source, change, cases } = await mapped(context);
  await shop.admin.patch(`/skus/${skuId}`, MONTH);
  await shop.db.updateTable('sku_sources').set({ label: null }).where('id', '=', source.id).execute();

  await change({});
  expect(await cases()).toEqual([]);
  await change(days(7));
  expect(await cases()).toEqual(['open']);
});

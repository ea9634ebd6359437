import { afterAll, beforeAll, expect, it } from 'vitest';
import { addCardProduct, connect, resell } from '../support/goods.js';
import { addPeer, peerClient, topUp } from '../support/peer.js';
import { deliveryOf, procurementWhen } from '../support/procurement.js';
import { startSite } from '../support/site.js';
import { fill, follow, openConsole, rowOf, submit } from './console-support.js';
import { copied, signInNewMember } from './shop-support.js';
import { describeInBrowser, openPage, press, see } from './support.js';

const TEMPORAL_UI_URL = 'http://127.0.0.1:8233';

describeInBrowser('trading through the console', () => {
  let shop;
  let supplier;

  beforeAll(async () => {
    [shop, supplier] = await Promise.all([startSite({ env: { TEMPORAL_UI_URL } }), startSite()]);
  });

  afterAll(() => Promise.all([shop?.stop(), supplier?.stop()]));

  async function supplierGoods(title) {
    const goods = await addCardProduct(supplier);
    await supplier.admin.patch(`/products/${goods.productId}`, { title: { en: title } });
    return goods;
  }

  it('connects a supplier, maps a product, and rescues a failed purchase', async () => {
    const goods = await supplierGoods('Game pass');
    const account = await addPeer(supplier, { balance: '0' });
    const { api_key, api_secret } = account.credential;
    const page = await openConsole(shop, '/connections');

    await press(page, 'Connect a supplier');
    const access = { 'Site address': supplier.url, 'API Key': api_key, 'API Secret': 'mistyped' };
    await submit(page, 'Save and test', { Name: 'Wholesaler', ...access });
    await see(page, 'The API secret is wrong.');

    await press(page, 'Edit');
    expect(await page.getByLabel('API Secret').inputValue()).toBe('');
    await submit(page, 'Save and test', { 'API Secret': api_secret });
    await see(page, 'Connected');

    await press(page, 'Change pricing');
    await fill(page.getByRole('dialog'), { Markup: '25' });
    await see(page.getByRole('dialog'), '125.00 CNY');
    await submit(page, 'Save and reprice');

    await follow(page, 'Browse its goods');
    await see(rowOf(page, 'Game pass'), '12.50 CNY');
    await press(rowOf(page, 'Game pass'), 'Map');
    await submit(page, 'Map');

    const [product] = (await shop.admin.get('/products?search=Game')).items;
    const buyer = await addPeer(shop);
    const order = await buyer.buy(product.skus[0].id);
    await procurementWhen(shop, order, 'exception');

    await follow(page.getByRole('navigation'), /^Home/);
    const failure = page.getByRole('article', { name: 'Purchase failed' });
    await see(failure, 'Top up our balance at the supplier');
    await topUp(supplier, account.id, '100.00');
    await press(failure, 'Retry');
    await submit(page, 'Retry');
    await failure.waitFor({ state: 'detached' });

    const { payload } = (await deliveryOf(buyer, order)).fulfillment;
    expect(goods.cards).toContain(payload);
    expect(await account.balance()).toBe('90.00');

    await page.keyboard.press('/');
    await page.keyboard.type(`${order.order_no}\n`);
    await follow(page, order.order_no);
    const timeline = page.getByRole('region', { name: 'Timeline' });
    for (const moment of ['buyer charged', 'needs an operator', 'retried', 'supplier paid', 'Delivery: delivered']) {
      await see(timeline, moment);
    }
    const workflow = await page.getByRole('link', { name: /^procurement-/ }).getAttribute('href');
    expect(workflow).toContain(`${TEMPORAL_UI_URL}/namespaces/${shop.env.TEMPORAL_NAMESPACE}/workflows/procurement-`);

    await press(page, 'Show contents');
    await see(page.getByRole('dialog'), payload);
    await shop.expectCleanBooks();
  });

  it('imports a batch, and shows its progress', async () => {
    const titles = ['Film voucher', 'Music voucher'];
    for (const title of titles) await supplierGoods(title);
    const connection = await connect(shop, supplier);
    const page = await openConsole(shop, `/mappings?tab=browse&connection=${connection.id}`);

    for (const title of titles) await page.getByLabel(title).check();
    await press(page, 'Import 2 selected');
    await submit(page, 'Import 2 selected');
    await see(rowOf(page, 'Finished'), '2 of 2 products');

    const { items } = await shop.admin.get(`/mappings?connection_id=${connection.id}`);
    expect(items.map(({ title }) => title.en).sort()).toEqual(titles);
  });

  it('adds a second source, and moves a failed purchase to it', async () => {
    const goods = await supplierGoods('Phone credit');
    const broke = await connect(shop, supplier, { name: 'Unfunded', balance: '0' });
    const funded = await connect(shop, supplier, { name: 'Funded' });
    const buyer = await addPeer(shop);
    const order = await buyer.buy((await resell(shop, broke, goods)).skuId);
    const failed = await procurementWhen(shop, order, 'exception');

    const page = await openConsole(shop, `/mappings?connection=${broke.id}`);
    await press(page, 'Sources');
    await press(page, 'Add a source');
    const adding = page.getByRole('dialog', { name: 'Add a source' });
    await adding.getByLabel('Supplier').selectOption(String(funded.id));
    await adding.getByLabel('Goods').selectOption(`${goods.productId}/${goods.skuId}`);
    await press(adding, 'Add a source');
    await see(rowOf(page, /^Funded/), 'Usable');

    await page.goto(`/admin/procurements/${failed.id}`);
    await press(page, 'Buy elsewhere');
    await page.getByRole('dialog').getByLabel('Source').selectOption('Funded · 10.00 CNY');
    await submit(page, 'Buy elsewhere');

    await deliveryOf(buyer, order);
    expect(await funded.account.balance()).toBe('990.00');
  });

  it("approves a buyer's application for a credential, which then works", async () => {
    const account = await openPage(shop);
    const member = await signInNewMember(account, shop, '1000.00');
    await account.goto('/account/api');
    await press(account, 'Apply for a credential');
    const api_secret = await copied(account, 'Copy: API Secret');
    const applicant = peerClient(shop.url, { api_key: await copied(account, 'Copy: API Key'), api_secret });
    expect((await applicant.send('POST', '/ping')).status).toBe(403);

    const page = await openConsole(shop, '/credentials', { role: 'operator' });
    await press(rowOf(page, member.email), 'Approve');
    await see(rowOf(page, member.email), 'Approved');
    await see(account, 'Switch off');
    expect(await applicant.balance()).toBe('1000.00');
  });

  it('reconciles, and shows a refund that a supplier never told us of', async () => {
    const connection = await connect(shop, supplier, { name: 'Quiet' });
    const buyer = await addPeer(shop);
    const order = await buyer.buy((await resell(shop, connection, await supplierGoods('Book token'))).skuId);
    const [purchase] = (await procurementWhen(shop, order, 'delivered')).purchases;
    const { lines } = await supplier.admin.get(`/orders/${purchase.supplier_order_id}`);
    await supplier.db.deleteFrom('callbacks').where('order_id', '=', purchase.supplier_order_id).execute();
    await supplier.db.updateTable('orders').set({ callback_url: null }).execute();
    await supplier.admin.post(`/lines/${lines[0].id}/refund`, { reason: 'faulty', idempotency_key: 'quiet-refund' });

    const page = await openConsole(shop, '/reconciliations');
    await press(page, 'Reconcile now');
    await page.getByLabel('With').selectOption('Supplier: Quiet');
    await submit(page, 'Start');
    await see(page, 'Finished');
    await see(page.getByRole('table').last(), purchase.number);

    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download CSV')]);
    expect(download.suggestedFilename()).toMatch(/^reconciliation-\d+\.csv$/);
  });
});

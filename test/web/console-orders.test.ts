import { afterAll, beforeAll, expect, it } from 'vitest';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { startSite } from '../support/site.js';
import { fill, follow, openConsole, submit } from './console-support.js';
import { describeInBrowser, PHONE, press, see } from './support.js';

const MARKUP = '<b id="made-from-text">bold</b>';

describeInBrowser('orders in the console', () => {
  let shop;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
  });

  afterAll(() => shop?.stop());

  async function openRefund() {
    const buyer = await addPeer(shop, { balance: '10.00' });
    const order = await buyer.buy((await addCardProduct(shop)).skuId);
    const page = await openConsole(shop, `/orders/${order.order_id}`);
    await page.getByRole('button', { name: 'Refund' }).dblclick();

    const dialog = page.getByRole('dialog');
    await fill(dialog, { Amount: '3.00', Reason: 'Goodwill' });
    return { buyer, page, dialog };
  }

  it('sends one refund for a double click', async () => {
    const { buyer, page, dialog } = await openRefund();
    const sent = [];
    page.on('request', (request) => request.url().endsWith('/refund') && sent.push(request));

    await dialog.getByRole('button', { name: 'Refund' }).dblclick();
    await see(page, 'Refund: refunded');
    expect(sent).toHaveLength(1);
    expect(await buyer.balance()).toBe('3.00');
  });

  it('refunds once when the answer is lost and the operator presses again', async () => {
    const { buyer, page, dialog } = await openRefund();
    await page.route('**/refund', (route) => route.fetch().then(() => route.abort()));

    await press(dialog, 'Refund');
    await see(dialog, 'The server did not answer');
    await page.unroute('**/refund');
    await submit(page, 'Refund');
    expect(await buyer.balance()).toBe('3.00');
  });

  it('says why a refund is refused, and keeps what was typed', async () => {
    const { buyer, dialog } = await openRefund();
    await fill(dialog, { Amount: '11' });
    await press(dialog, 'Refund');

    await see(dialog, 'That is more than is left to refund.');
    expect(await dialog.getByLabel('Reason').inputValue()).toBe('Goodwill');
    expect(await buyer.balance()).toBe('0.00');
  });

  it("delivers by hand from the inbox on a phone, showing other people's markup as text", async () => {
    const form = { fields: [{ key: 'account', type: 'text', required: true, label: { en: 'Account' } }] };
    const goods = await addManualProduct(shop, { form });
    await shop.admin.patch(`/products/${goods.productId}`, { title: { en: MARKUP } });
    const buyer = await addPeer(shop);
    const order = await buyer.buy(goods.skuId, { manual_form_data: { account: MARKUP } });

    const page = await openConsole(shop, '', { viewport: PHONE });
    await press(page, 'Check now');
    await see(page, MARKUP);
    await press(page, 'Deliver');
    await see(page.getByRole('dialog').getByRole('definition'), MARKUP);
    expect(await page.locator('#made-from-text').count()).toBe(0);

    await submit(page, 'Deliver', { 'What the buyer receives': 'Topped up' });
    expect((await buyer.read(order)).fulfillment.payload).toBe('Topped up');
  });

  it('finds an order by its card, which stays out of every URL and of the audit log', async () => {
    const goods = await addCardProduct(shop, { count: 1 });
    const order = await (await addPeer(shop)).buy(goods.skuId);
    const page = await openConsole(shop, '', { role: 'read_only' });
    const urls = [];
    page.on('request', (request) => urls.push(request.url()));

    await page.getByRole('searchbox', { name: 'Search' }).fill(goods.cards[0]);
    await page.keyboard.press('Enter');
    await see(page, order.order_no);
    expect(page.url()).toBe(`${shop.url}/admin/search`);
    expect(urls.join()).not.toContain(goods.cards[0]);
    expect(JSON.stringify(await shop.admin.get('/audit-log'))).not.toContain(goods.cards[0]);
  });

  it('finds a buyer and their credential from the same box', async () => {
    const { id, credential } = await addPeer(shop, { email: 'lantern@example.com' });
    const page = await openConsole(shop);

    for (const [reference, group] of [
      ['lantern@', 'Buyers'],
      [credential.api_key, 'API credentials'],
    ]) {
      await page.getByRole('searchbox', { name: 'Search' }).fill(reference);
      await page.keyboard.press('Enter');
      await page.getByRole('region', { name: group }).getByRole('link', { name: 'lantern@example.com' }).click();
      await page.waitForURL(`**/buyers/${id}`);
    }
  });

  it('pages a list, and keeps its filter across a reload', async () => {
    const buyer = await addPeer(shop);
    const { skuId } = await addCardProduct(shop, { count: 26 });
    const oldest = await buyer.buy(skuId);
    for (let count = 1; count < 26; count += 1) await buyer.buy(skuId);

    const page = await openConsole(shop, `/orders?buyer=${buyer.id}`);
    await press(page, 'Next');
    await see(page, oldest.order_no);
    expect(await page.locator('tbody tr').count()).toBe(1);

    await page.getByLabel('Status').selectOption('Unpaid');
    await page.reload();
    await see(page, 'No orders here');
  });

  it('fits every screen of the menu on a phone', async () => {
    const page = await openConsole(shop, '', { viewport: PHONE });
    await press(page, 'Menu');
    await follow(page, 'Orders');
    const paths = await page.locator('nav a').evaluateAll((links) => links.map((link) => link.pathname));
    expect(paths).toContain('/admin/reconciliations');

    for (const path of paths) {
      await page.goto(path);
      await page.getByRole('heading', { level: 1 }).waitFor();
      await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
      expect([path, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([path, PHONE.width]);
    }
  });
});

import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { recordsIn } from '../oversight/exports/workbook.js';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { addMember, item } from '../support/shoppers.js';
import { startSite } from '../support/site.js';
import { fill, follow, openConsole, rowOf, submit } from './console-support.js';
import { describeInBrowser, PHONE, press, see } from './support.js';

const chooseFile = (dialog, file) => dialog.locator('input[type=file]').setInputFiles(file);

describeInBrowser('goods in the console', () => {
  let shop;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
  });

  afterAll(() => shop?.stop());

  it('imports cards only after their preview', async () => {
    const { productId, skuId } = await addCardProduct(shop, { count: 0 });
    const page = await openConsole(shop, `/products/${productId}`, { role: 'operator' });
    const stock = async () => (await shop.admin.get(`/skus/${skuId}`)).stock;

    await press(page, 'Import cards');
    const dialog = page.getByRole('dialog');
    const csv = 'secret,remark\nAAAA-1111,a\n<img src=x onerror=alert(1)>,b\nAAAA-1111,c\n';
    await chooseFile(dialog, { name: 'cards.csv', mimeType: 'application/vnd.ms-excel', buffer: Buffer.from(csv) });
    await press(dialog, 'Preview');
    await see(dialog, 'Cards to import: 2.');
    await see(dialog, 'Line 4: the same as line 2');
    await see(dialog, '<img src=x onerror=alert(1)>');
    expect(await stock()).toBe(0);

    await dialog.getByRole('button', { name: 'Import', exact: true }).dblclick();
    await see(page, 'Cards imported: 2');
    expect(await stock()).toBe(2);

    await press(page, 'Import cards');
    await fill(dialog, { 'Or paste': 'AAAA-1111' });
    await press(dialog, 'Preview');
    await see(dialog, 'There is no new card to import.');
  });

  it('asks about a doubtful layout, and shows what a buyer would receive', async () => {
    const { skuId } = await addCardProduct(shop, { count: 0 });
    const page = await openConsole(shop, `/cards?sku=${skuId}`);
    const dialog = page.getByRole('dialog');

    await press(page, 'Import cards');
    await fill(dialog, { 'Or paste': '卡号,卡密,面值\n8800001,1234,100', 'Cost of one card': '80' });
    await press(dialog, 'Preview');
    await see(dialog, '8800001----1234');
    await dialog.getByLabel('面值').check();
    await fill(dialog, { Separator: ' / ' });
    await press(dialog, 'Preview');
    await see(dialog, 'Cards to import: 1.');
    await submit(page, 'Import');

    const [batch] = (await shop.admin.get(`/card-batches?sku_id=${skuId}`)).items;
    expect(batch.unit_cost).toBe('80.00');
    expect((await shop.admin.get(`/card-batches/${batch.id}/cards`)).items[0].secret).toBe('8800001 / 1234 / 100');
  });

  it('exports a batch, hides its cards until asked, and voids it', async () => {
    const { skuId, cards } = await addCardProduct(shop, { count: 2 });
    const [{ id }] = (await shop.admin.get(`/card-batches?sku_id=${skuId}`)).items;
    const page = await openConsole(shop, `/cards?sku=${skuId}`, { viewport: PHONE });
    await follow(page, `Batch ${id}`);
    await see(page, '••••');
    expect(await page.getByText(cards[0]).count()).toBe(0);
    await page.getByLabel('Show the cards').check();
    await see(page, cards[0]);

    await press(page, 'Export');
    const [download] = await Promise.all([page.waitForEvent('download'), submit(page, 'Export')]);
    expect(await readFile(await download.path(), 'utf8')).toContain(cards[1]);

    await press(page, 'Void the batch');
    await submit(page, 'Void the batch');
    expect((await shop.admin.get(`/skus/${skuId}`)).stock).toBe(0);
  });

  it("shows today's profit, keeps the checklist until guests can pay, and exports the orders", async () => {
    const goods = await addCardProduct(shop, { price: '14.00', cost: '9.50' });
    const { order_no } = await (await addMember(shop)).buy([item(goods)], { pay_from_wallet: true });
    const page = await openConsole(shop, '', { locale: 'zh-CN' });

    await see(page.getByRole('region', { name: '今天' }), '4.50');
    await see(page, '开通收款');

    await page.goto('/admin/exports');
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, '导出订单')]);
    expect(download.suggestedFilename()).toMatch(/^orders_.*\.xlsx$/);
    expect(await recordsIn(await readFile(await download.path()))).toContainEqual(
      expect.objectContaining({ 订单号: order_no, 订单状态: '已完成', 金额: 14, 成本: 9.5 }),
    );
  });

  it('delivers from the queue', async () => {
    const form = { fields: [{ key: 'server', type: 'select', required: true, options: ['North', 'South'] }] };
    const goods = await addManualProduct(shop, { form });
    const page = await openConsole(shop, '/cards');
    const dialog = page.getByRole('dialog');

    const member = await addMember(shop);
    const { order_no } = await member.buy([item(goods, 1, { manual_form_data: { server: 'South' } })], {
      pay_from_wallet: true,
    });
    await follow(page, 'To deliver');
    await press(rowOf(page, order_no), 'Deliver');
    await see(dialog, 'South');
    await submit(page, 'Deliver', { 'What the buyer receives': 'Topped up' });
    expect((await member.get(`/orders/${order_no}`)).lines[0].status).toBe('delivered');
  });

  it('adds a member level, and changes its rate', async () => {
    const page = await openConsole(shop, '/buyers?tab=levels');
    await press(page, 'Add a level');
    await submit(page, 'Add', { 'Name .English': 'Dealer', Slug: 'dealer', 'Members pay': '92.5' });
    await press(rowOf(page, 'Dealer'), 'Edit');
    await submit(page, 'Save', { 'Members pay': '90' });

    await see(rowOf(page, 'Dealer'), '90%');
    expect((await shop.admin.get('/levels')).items).toContainEqual(expect.objectContaining({ slug: 'dealer' }));
  });
});

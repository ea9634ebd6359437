import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { addMember, item } from '../support/shoppers.js';
import { startSite } from '../support/site.js';
import { fill, follow, openConsole, rowOf, submit } from './console-support.js';
import { describeInBrowser, hasFocus, PHONE, press, see, tabTo } from './support.js';

const ONE_PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

const chooseFile = (dialog, file) => dialog.locator('input[type=file]').setInputFiles(file);

describeInBrowser('goods in the console', () => {
  let shop;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
  });

  afterAll(() => shop?.stop());

  it('adds a product, and imports cards only after their preview', async () => {
    const page = await openConsole(shop, '/products', { role: 'operator' });
    await press(page, 'Add a product');
    await submit(page, 'Add', { 'Title .简体中文': '礼品卡', 'Title .English': 'Gift card', Price: '9.90' });
    await page.getByRole('heading', { name: 'Gift card' }).waitFor();
    const read = async () => (await shop.admin.get('/products?search=Gift')).items[0];

    await press(page, 'Import cards');
    const dialog = page.getByRole('dialog');
    const csv = 'secret,remark\nAAAA-1111,a\n<img src=x onerror=alert(1)>,b\nAAAA-1111,c\n';
    await chooseFile(dialog, { name: 'cards.csv', mimeType: 'application/vnd.ms-excel', buffer: Buffer.from(csv) });
    await press(dialog, 'Preview');
    await see(dialog, 'Cards to import: 2.');
    await see(dialog, 'Line 4: the same as line 2');
    await see(dialog, '<img src=x onerror=alert(1)>');
    expect((await read()).skus[0].stock).toBe(0);

    await dialog.getByRole('button', { name: 'Import', exact: true }).dblclick();
    await see(page, 'Cards imported: 2');
    expect(await read()).toMatchObject({
      title: { 'zh-CN': '礼品卡', 'en-US': 'Gift card' },
      skus: [{ price: '9.90', supply: 'cards', stock: 2 }],
    });

    await press(page, 'Import cards');
    await fill(dialog, { 'Or paste': 'AAAA-1111' });
    await press(dialog, 'Preview');
    await see(dialog, 'There is no new card to import.');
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

  it('saves discounts without putting back the stock that was sold meanwhile', async () => {
    const level = await shop.admin.post('/levels', { slug: 'gold', name: { 'en-US': 'Gold' } });
    const goods = await addManualProduct(shop, { stock: 5, spec_values: { region: 'EU' } });
    const page = await openConsole(shop, `/products/${goods.productId}`);
    await press(page, 'Edit');
    await press(page, 'Add a tier');
    await (await addMember(shop)).buy([item(goods, 2)], { pay_from_wallet: true });

    await submit(page, 'Save', { 'From quantity': '10', 'Unit price': '8', Gold: '9' });
    expect(await shop.admin.get(`/skus/${goods.skuId}`)).toMatchObject({
      stock: 3,
      spec_values: { region: 'EU' },
      tiers: [{ min_quantity: 10, unit_price: '8.00' }],
      level_prices: { [level.id]: '9.00' },
    });
  });

  it('gives a product an image and a form, and delivers it from the queue', async () => {
    const goods = await addManualProduct(shop);
    const page = await openConsole(shop, `/products/${goods.productId}`);
    const dialog = page.getByRole('dialog');

    await press(page, 'Edit the product');
    await chooseFile(dialog, { name: 'cover.png', mimeType: 'image/png', buffer: Buffer.from(ONE_PIXEL, 'base64') });
    await dialog.getByLabel('Remove image 1').waitFor();
    await submit(page, 'Save');

    await press(page, 'Edit the form');
    await press(dialog, 'Add a field');
    await dialog.getByLabel('Type').selectOption('select');
    await submit(page, 'Save', { 'Label .English': 'Server', Key: 'server', Choices: 'North\nSouth\n' });
    expect(await shop.admin.get(`/products/${goods.productId}`)).toMatchObject({
      images: [expect.stringMatching(/^\/uploads\//)],
      manual_form_schema: { fields: [{ key: 'server', type: 'select', required: true, options: ['North', 'South'] }] },
    });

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

  it('nests categories, and offers products only the inner one', async () => {
    const page = await openConsole(shop, '/products?tab=categories');
    await press(page, 'Add a category');
    await submit(page, 'Add', { 'Name .English': 'Games', Slug: 'games' });
    await press(page, 'Add a category');
    await page.getByLabel('Inside').selectOption({ label: 'Games' });
    await submit(page, 'Add', { 'Name .English': 'Puzzles', Slug: 'puzzles' });

    await press(page, 'Add a product');
    const options = page.getByRole('dialog').getByLabel('Category').locator('option');
    await expect.poll(() => options.allInnerTexts()).toEqual(['None', 'Games / Puzzles']);
  });

  it('adds a product by keyboard alone, and gets the focus back from a dialog that is closed', async () => {
    const page = await openConsole(shop, '/products');
    const add = page.getByRole('button', { name: 'Add a product' });
    const dialog = page.getByRole('dialog');

    await tabTo(page, add);
    await page.keyboard.press('Enter');
    await tabTo(page, dialog.getByLabel(/^Price/));
    await page.keyboard.press('Escape');
    await expect.poll(() => hasFocus(add)).toBe(true);

    await page.keyboard.press('Enter');
    await tabTo(page, dialog.getByLabel('Title (English)'));
    await page.keyboard.type('Typed in');
    await tabTo(page, dialog.getByLabel(/^Price/));
    await page.keyboard.type('4.50\n');

    await page.getByRole('heading', { name: 'Typed in' }).waitFor();
    expect((await shop.admin.get('/products?search=Typed')).items).toMatchObject([{ skus: [{ price: '4.50' }] }]);
  });
});

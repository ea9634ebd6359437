import sharp from 'sharp';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addManualProduct } from '../support/goods.js';
import { addMember, item } from '../support/shoppers.js';
import { startSite } from '../support/site.js';
import { addCategory, addLevel, addProduct } from '../trade/catalog/support.js';
import { fill, follow, openConsole, rowOf, submit } from './console-support.js';
import { describeInBrowser, hasFocus, PHONE, press, see, tabTo } from './support.js';

async function picture(background) {
  const buffer = await sharp({ create: { width: 600, height: 200, channels: 3, background } })
    .png()
    .toBuffer();
  return { name: `${background}.png`, mimeType: 'image/png', buffer };
}

async function upload(page, place, button, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(place, button)]);
  await chooser.setFiles(files);
}

async function save(page, label = 'Save') {
  const isWrite = (reply) => reply.request().method() !== 'GET' && !reply.url().includes('/images');
  const [reply] = await Promise.all([page.waitForResponse(isWrite), press(page, label)]);
  expect(await reply.json()).not.toHaveProperty('error_message');
  return reply.json();
}

describeInBrowser('products in the console', () => {
  let shop;
  beforeAll(async () => {
    shop = await startSite({ worker: false });
  });
  afterAll(() => shop?.stop());

  it('adds a category and a whole product on one page, in Chinese on a phone, and views it in the shop', async () => {
    const page = await openConsole(shop, '/products?tab=categories', {
      locale: 'zh-CN',
      viewport: PHONE,
      role: 'operator',
    });
    const region = (name) => page.getByRole('region', { name });
    const sku = (number) => page.getByRole('group', { name: `规格 ${number}` });
    await press(page, '添加分类');
    await submit(page, '添加', { '名称 .简体中文': '会员' });

    await follow(page, '添加商品');
    await fill(page, { '名称(?!与)': '音乐会员', 每单最多: '5' });
    const notes = { name: 'notes.png', mimeType: 'image/png', buffer: Buffer.from('words') };
    await upload(page, page, '上传图片', [await picture('red'), notes, await picture('blue')]);
    await see(page, /notes\.png.*只能上传/);
    await page.getByLabel('移除第 2 张图片').waitFor();

    await fill(sku(1), { 规格名称: '月卡', 售价: '14', 成本: '10.5' });
    await press(page, '添加规格');
    await fill(sku(2), { 规格名称: '年卡', 售价: '138' });
    await page.getByLabel('分类').selectOption({ label: '会员' });

    await page.getByRole('textbox', { name: '商品详情' }).fill('无损音质');
    await upload(page, region('商品详情'), '插入图片', [await picture('green')]);
    await region('商品详情').locator('img[src^="/uploads/"]').waitFor();
    await region('商品详情').getByRole('tab', { name: '预览' }).click();
    await region('商品详情').locator('.rich-text img').waitFor();
    await page.getByRole('textbox', { name: '使用说明' }).fill('在设置中兑换');
    await region('名称与图片').getByText('English').click();
    await fill(page, { '名称(?!与)': 'Music' });

    expect(await save(page, '保存')).toMatchObject({
      title: { 'zh-CN': '音乐会员', 'en-US': 'Music' },
      images: Array(2).fill(expect.stringMatching(/^\/uploads\//)),
      content: { 'zh-CN': expect.stringMatching(/^<p>无损音质<\/p><img src="\/uploads\//) },
      instructions: { 'zh-CN': '<p>在设置中兑换</p>' },
      category_id: expect.any(Number),
      max_quantity: 5,
      skus: [
        { spec_values: { 'zh-CN': '月卡' }, price: '14.00', cost: '10.50' },
        { spec_values: { 'zh-CN': '年卡' }, price: '138.00', cost: null },
      ],
    });

    const [inShop] = await Promise.all([page.context().waitForEvent('page'), follow(page, '在商店中查看')]);
    await see(inShop, '无损音质');
  });

  it('saves only what was edited, so stock that was sold meanwhile stays sold', async () => {
    const level = await addLevel(shop);
    const goods = await addManualProduct(shop, { stock: 5, spec_values: { region: 'EU' } });
    const content = { en: '<div style="color:red"><font>As <b>imported</b></font></div>' };
    await shop.admin.patch(`/products/${goods.productId}`, { content });
    const page = await openConsole(shop, `/products/${goods.productId}`);
    await see(page, 'As imported');
    await press(page, 'Discounts and code');
    await press(page, 'Add a tier');
    await (await addMember(shop)).buy([item(goods, 2)], { pay_from_wallet: true });

    await press(page, 'Add a field');
    await page.getByLabel('Type', { exact: true }).selectOption('select');
    await fill(page, { 'From quantity': '10', 'Unit price': '8', 'Gold price': '9', Choices: 'North\nSouth\n' });
    await page.getByRole('switch').uncheck();

    expect(await save(page)).toMatchObject({
      content,
      is_active: false,
      manual_form_schema: { fields: [{ key: 'field_1', type: 'select', options: ['North', 'South'] }] },
      skus: [
        {
          stock: 3,
          spec_values: { region: 'EU' },
          tiers: [{ min_quantity: 10, unit_price: '8.00' }],
          level_prices: { [level.id]: '9.00' },
        },
      ],
    });
    await see(page.getByRole('group', { name: 'SKU 1' }), 'Off sale');
  });

  it('asks before unsaved edits are left, and adds a product by keyboard alone', async () => {
    const page = await openConsole(shop, '/products');
    const title = page.getByRole('textbox', { name: 'Title' });
    const questions = [];
    page.on('dialog', (dialog) => questions.push(dialog.message()) && dialog.dismiss());

    await tabTo(page, page.getByRole('link', { name: 'Add a product' }));
    await page.keyboard.press('Enter');
    await tabTo(page, title);
    await page.keyboard.type('Typed in');

    await follow(page, 'Orders');
    await page.evaluate('history.back()');
    await expect.poll(() => questions).toEqual(Array(2).fill(expect.stringContaining('not saved')));
    await page.waitForURL('**/products/new');
    expect(await title.inputValue()).toBe('Typed in');

    await tabTo(page, page.getByLabel(/^Price/));
    await page.keyboard.type('4.50\n');
    await page.getByRole('heading', { name: 'Typed in' }).waitFor();
    await follow(page, 'Orders');
    await page.waitForURL('**/orders');
    expect(questions).toHaveLength(2);
  });

  it('saves only once its pictures are up, and keeps edits through a sign-in that ends', async () => {
    const page = await openConsole(shop, '/products/new');
    const saveButton = page.getByRole('button', { name: 'Save', exact: true });
    await page.getByRole('textbox', { name: 'Title' }).fill('Kept');
    await page.getByLabel(/^Price/).fill('4.50');

    const held = new Promise((resolve) => page.route('**/admin/images', resolve));
    await upload(page, page, 'Upload images', [await picture('green')]);
    const request = await held;
    await expect.poll(() => saveButton.isDisabled()).toBe(true);
    await request.continue();
    await expect.poll(() => saveButton.isDisabled()).toBe(false);

    await page.context().clearCookies();
    await saveButton.click();
    await fill(page, { Username: page.account.username, Password: page.account.password });
    await press(page, 'Sign in');
    await saveButton.waitFor();

    expect(await save(page)).toMatchObject({ title: { 'en-US': 'Kept' }, images: [expect.any(String)] });
  });

  it('changes many prices after a preview, then moves and delists the products', async () => {
    const [from, to] = [await addCategory(shop), await addCategory(shop, { name: { en: 'Clearance' } })];
    const add = (en, price, sort_order) =>
      addProduct(shop, { title: { en }, category_id: from.id, sort_order }, { price });
    const products = [await add('Apple', '10', 2), await add('Pear', '2.5', 1), await add('Plum', '7', 0)];
    const readAll = () => Promise.all(products.map(({ id }) => shop.admin.get(`/products/${id}`)));
    const page = await openConsole(shop, `/products?category=${from.id}`);
    const dialog = page.getByRole('dialog');

    await page.getByLabel('Select Apple').check();
    await page.getByLabel('Select Pear').check();
    expect(await page.locator('tbody a').allInnerTexts()).toEqual(['Apple', 'Pear', 'Plum']);
    await press(page, 'Change prices');
    await fill(dialog, { Change: '-100' });
    await see(dialog, 'Not a price');
    expect(await dialog.getByRole('button', { name: 'Apply these prices' }).isDisabled()).toBe(true);

    await fill(dialog, { Change: '10' });
    await see(rowOf(page, 'Pear'), '2.75');
    await submit(page, 'Apply these prices');
    expect((await readAll()).map(({ skus }) => skus[0].price)).toEqual(['11.00', '2.75', '7.00']);

    await page.getByLabel('Select this page').check();
    await press(page, 'Move');
    await page.keyboard.press('Escape');
    await expect.poll(() => hasFocus(page.getByRole('button', { name: 'Move' }))).toBe(true);
    await press(page, 'Take off sale');
    await submit(page, 'Take off sale');

    await page.getByLabel('Select Plum').check();
    await press(page, 'Move');
    await dialog.getByLabel('To the category').selectOption({ label: 'Clearance' });
    await submit(page, 'Move');
    expect(await readAll()).toMatchObject([from, from, to].map(({ id }) => ({ category_id: id, is_active: false })));
  });

  it('brands the shop and gives it a page', async () => {
    const page = await openConsole(shop, '/storefront', { locale: 'zh-CN' });
    await upload(page, page.getByRole('group', { name: '标志' }), '上传图片', await picture('red'));
    await page.getByLabel('移除标志').waitFor();
    await upload(page, page, '添加横幅', [await picture('blue'), await picture('green')]);
    await page.getByLabel('叠加文字').last().fill('新店开张');
    await press(page, '添加联系方式');
    await fill(page, { '公告(?!与)': '全场自动发货', 账号或链接: '@my_shop', 主题色: '#1864ab' });
    await save(page, '保存');
    await page.getByText('有未保存的修改').waitFor({ state: 'detached' });

    await page.getByRole('tab', { name: '自定义页面' }).click();
    await follow(page, '添加页面');
    await page.getByRole('textbox', { name: '标题' }).fill('服务条款');
    await page.getByRole('textbox', { name: '正文' }).fill('售出不退');
    await save(page, '保存');
    await page.getByRole('heading', { name: '服务条款' }).waitFor();

    await page.goto('/');
    for (const words of ['全场自动发货', '新店开张']) await see(page, words);
    expect(await page.locator('.brand img').getAttribute('src')).toMatch(/^\/uploads\//);
    expect(await page.locator('meta[name=theme-color]').getAttribute('content')).toBe('#1864ab');
    expect(await page.locator('footer a', { hasText: 'Telegram' }).getAttribute('href')).toBe('https://t.me/my_shop');
    await follow(page, '服务条款');
    await see(page, '售出不退');
  });
});

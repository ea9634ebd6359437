import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSandbox } from '../../sandbox/index.js';
import { addChannel } from '../support/gateways.js';
import { addCardProduct } from '../support/goods.js';
import { startSite } from '../support/site.js';
import { openConsole, submit } from './console-support.js';
import { openPayment, productPath, signInNewMember } from './shop-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

const WITHOUT_STORAGE = `for (const name of ['localStorage', 'sessionStorage']) {
  Object.defineProperty(window, name, { get() { throw new DOMException('Access is denied', 'SecurityError'); } });
}`;

describeInBrowser('discounts, and help after the sale', () => {
  let shop;
  let sandbox;
  let channel;
  beforeAll(async () => {
    [shop, sandbox] = await Promise.all([startSite(), startSandbox()]);
    channel = await addChannel(shop, sandbox, 'uugate');
  });
  afterAll(() => shop.expectCleanBooks().finally(() => Promise.all([shop.stop(), sandbox.close()])));

  test('an owner makes a coupon, a member buys with it and a gift card, and a bad card is replaced', async () => {
    const goods = await addCardProduct(shop, { price: '14.00' });
    const owner = await openConsole(shop, '/discounts', { locale: 'zh-CN' });
    await press(owner, '新建优惠券');
    await submit(owner, '保存', { 优惠码: 'Spring', 减免: '4', 总次数: '1' });
    await see(owner, '0 / 1');

    const page = await openPage(shop, { viewport: PHONE, locale: 'zh-CN' });
    const member = await signInNewMember(page, shop, '50.00');
    const { codes } = await shop.admin.post('/gift-card-batches', { amount: '50', count: 1 });
    await page.goto('/account/top-up');
    await page.getByLabel('礼品卡').fill(codes[0]);
    await press(page, '兑换');
    await see(page, '¥50.00 已存入钱包');

    await page.goto(await productPath(shop, goods));
    await press(page, '立即购买');
    await page.getByLabel('优惠码').fill('spring');
    await press(page, '使用');
    await see(page, '优惠码不存在');
    await page.getByLabel('优惠码').fill('Spring');
    await page.keyboard.press('Enter');
    await see(page, '−¥4.00');
    await press(page, '余额支付');
    await see(page, goods.cards[0]);
    expect(await member.balance()).toBe('90.00');

    await owner.reload();
    await owner.getByRole('link', { name: '1 / 1' }).click();
    await owner.getByRole('link', { name: /^WS/ }).click();
    await see(owner, `钱包（${member.email}） → 销售收入`);
    await press(owner, '换货');
    await submit(owner, '换货', { 原因: '卡密已被使用' });

    await page.reload();
    await see(page, goods.cards[1]);
    expect(await page.getByText(goods.cards[0]).count()).toBe(0);
  });

  test('a guest with no browser storage buys a text once, and finds the order again by its password', async () => {
    const goods = await addCardProduct(shop, { count: 0, supply: 'text', text: 'the same link', price: '70.00' });
    const page = await openPage(shop, { viewport: PHONE });
    await page.addInitScript(WITHOUT_STORAGE);

    await page.goto(await productPath(shop, goods));
    for (const _ of [1, 2]) await press(page, 'Add to cart');
    await page.locator('a[href="/cart"]').first().click();
    await page.getByLabel('Email').fill('guest@example.com');
    await page.getByLabel(/^Order password/).fill('open sesame');
    await press(page, 'Continue to payment');

    const reference = await openPayment(page);
    await see(page, 'Keep this link');
    await channel.standIn.pay(reference);
    await see(page, 'the same link');
    await see(page, '70.00 × 1');

    await page.goto('/orders');
    await page.getByLabel('Email').fill('guest@example.com');
    await page.getByLabel(/^Order password/).fill('open sesame');
    await press(page, 'Find my orders');
    await page.getByRole('link', { name: 'Goods × 1' }).click();
    await see(page, 'the same link');
  });
});

import { expect, test } from 'vitest';
import { usePaymentSite } from '../money/gateways/support.js';
import { addCardProduct } from '../support/goods.js';
import { guestOf, item } from '../support/shoppers.js';
import { openConsole, submit } from './console-support.js';
import { openPayment, signInNewMember } from './shop-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

describeInBrowser('paying with Alipay', () => {
  const world = usePaymentSite();

  async function goodsOnlyThrough(channel) {
    const goods = await addCardProduct(world.shop, { price: '70.00' });
    await world.shop.admin.put(`/products/${goods.productId}/channels`, { channel_ids: [channel.id] });
    return goods;
  }

  test('a member on a desktop pays part from the wallet, and scans a code for the rest', async () => {
    const [channel] = [await world.channel('epay'), await world.channel('bepusdt')];
    const goods = await goodsOnlyThrough(channel);
    const page = await openPage(world.shop, { locale: 'zh-CN' });
    const member = await signInNewMember(page, world.shop, '28.00');
    const placed = await page.request.post('/api/v1/shop/orders', {
      data: { items: [item(goods)], idempotency_key: 'desktop' },
      headers: { 'X-Requested-With': 'waystation' },
    });

    await page.goto(`/orders/${(await placed.json()).order_no}`);
    await page.getByLabel('先用余额抵扣 ¥28.00').check();
    await see(page, '¥42.00');
    expect(await page.getByRole('radio', { name: 'USDT' }).count()).toBe(0);
    await press(page, '立即支付');

    await see(page, '请用支付宝扫码付款');
    await page.getByRole('img', { name: '付款二维码' }).waitFor();
    await channel.standIn.pay(await openPayment(page));
    await see(page, goods.cards[0]);
    expect(await member.balance()).toBe('0.00');
  });

  test('a guest on a phone jumps to the cashier, and its way back opens the order in another browser', async () => {
    const goods = await goodsOnlyThrough(await world.channel('epay', { settings: { mode: 'submit' } }));
    const order = await guestOf(world.shop).buy([item(goods)]);
    const phone = { viewport: PHONE, hasTouch: true, isMobile: true, otherOrigins: [world.sandbox.url] };
    const page = await openPage(world.shop, phone);

    await page.goto(order.link);
    await press(page, 'Pay');
    await press(page, 'Pay · 支付');
    await see(page, 'Paid · 已支付');

    const other = await openPage(world.shop, phone);
    await other.goto(await page.getByRole('link', { name: 'Back to the shop' }).getAttribute('href'));
    await see(other, goods.cards[0]);
  });

  test('an owner adds an Epay channel in Chinese, with no exchange rate, and limits a product to it', async () => {
    const { settings } = await world.sandbox.gateway('epay').merchant();
    const page = await openConsole(world.shop, '/channels', { locale: 'zh-CN' });
    await press(page, '添加支付渠道');
    await page.getByLabel('支付网关').selectOption('epay');
    await page.getByLabel('商户密钥').waitFor();
    expect(await page.getByLabel(/^(汇率|商户私钥)/).count()).toBe(0);

    await submit(page, '添加', {
      渠道名称: '支付宝',
      接口地址: settings.baseUrl,
      '商户 ID': settings.pid,
      商户密钥: settings.key,
    });
    await press(page, '测试');
    await see(page, '测试通过');
    await see(page, '回调地址没有使用 https');

    await page.goto(`/admin/products/${(await addCardProduct(world.shop)).productId}`);
    await press(page, '限定支付渠道');
    await page.getByRole('checkbox', { name: '支付宝', exact: true }).check();
    await submit(page, '保存');
    await see(page, '仅限 支付宝');
  });
});

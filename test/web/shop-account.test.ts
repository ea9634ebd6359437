import { afterAll, beforeAll, expect, test } from 'vitest';
import { addChannel, PAYER } from '../support/gateways.js';
import { addCardProduct } from '../support/goods.js';
import { copied, enter, openPayment, productPath, signInNewMember, startMarket, TRON_ADDRESS } from './shop-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

describeInBrowser("a buyer's account", () => {
  let market;
  let shop;
  beforeAll(async () => {
    market = await startMarket();
    shop = market.shop;
  });
  afterAll(() => market.stop());

  test('a new member tops up, pays from the wallet, reads the statement and signs out', async () => {
    const goods = await addCardProduct(shop, { price: '25.00' });
    const page = await openPage(shop, { viewport: PHONE });

    await page.goto('/account/top-up');
    await page.getByRole('link', { name: 'Create an account' }).click();
    await enter(page, 'new-member@example.com', 'Create an account');
    await page.getByLabel(/^Amount/).fill('70');
    await press(page, 'Continue to payment');
    await see(page, 'Exact amount');
    await market.cashier.standIn.pay(await openPayment(page));
    await see(page, '¥70.00 has been credited');

    await page.goto(await productPath(shop, goods));
    await press(page, 'More');
    await press(page, 'Buy now');
    await press(page, 'Pay from the wallet');
    expect(await copied(page, 'Copy all')).toBe(goods.cards.slice(0, 2).join('\n'));
    const orderUrl = page.url();

    await page.getByRole('link', { name: 'Account' }).click();
    await see(page, 'Purchase');
    expect(await page.getByRole('main').innerText()).toMatch(/¥20\.00.*Purchase.*-50\.00.*Payment received.*\+70\.00/s);

    await press(page, 'Sign out');
    await page.getByRole('searchbox').waitFor();
    await page.goto(orderUrl);
    await see(page, 'This order was not found');
    await page.getByRole('main').getByRole('link', { name: 'Sign in' }).click();
    await enter(page, 'new-member@example.com');
    await see(page, goods.cards[0]);
  });

  test("a channel that asks who is paying gets the payer's details", async () => {
    const channel = await addChannel(shop, market.sandbox, '1bitpay', { name: 'Bank or Alipay' });
    const page = await openPage(shop, { viewport: PHONE, locale: 'zh-CN' });
    await signInNewMember(page, shop);

    await page.goto('/account/top-up');
    await page.getByLabel(/^金额/).fill('700');
    await page.getByLabel('Bank or Alipay').check();
    await page.getByLabel('真实姓名').fill(PAYER.userName);
    await page.getByLabel(/^手机号/).fill(PAYER.phone);
    await page.getByLabel('证件号码').fill(PAYER.idCard);
    await press(page, '去支付');

    await see(page, '应付金额');
    await channel.standIn.pay(await openPayment(page));
    await see(page, '已入账 ¥700.00');
  });

  test('a withdrawal is refused in Chinese, then priced, confirmed once and taken back', async () => {
    const terms = {
      is_enabled: true,
      is_offered_to_buyers: true,
      exchange_rate: '7',
      fee_fixed: '1',
      min_amount: '10',
    };
    await shop.admin.put(`/payout-channels/${market.transfer.id}`, terms);
    const page = await openPage(shop, { viewport: PHONE, locale: 'zh-CN' });
    const member = await signInNewMember(page, shop, '200.00');

    await page.goto('/account/withdraw');
    await page.getByLabel(/^金额/).fill('5');
    await page.getByLabel('收款地址').fill(`${TRON_ADDRESS.slice(0, -1)}8`);
    await press(page, '下一步');
    await see(page, '金额不能低于 10.00');

    await page.getByLabel(/^金额/).fill('70');
    await press(page, '下一步');
    await press(page, '确认提现');
    await see(page, '该地址无法在所选网络收款');

    await page.getByLabel('收款地址').fill(TRON_ADDRESS);
    await press(page, '下一步');
    await see(page, '¥71.00');
    await see(page, '10.00 USDT');
    await page.getByRole('button', { name: '确认提现' }).dblclick();
    await see(page, '待审核');
    expect(await member.balance()).toBe('129.00');

    await press(page, '撤销提现');
    await see(page, '已取消');
    await page.getByRole('link', { name: '余额明细' }).click();
    await see(page, '提现退回');
    expect(await member.balance()).toBe('200.00');
  });

  test('a buyer applies for a credential, sees its secret once, and sees it approved', async () => {
    const page = await openPage(shop);
    const member = await signInNewMember(page, shop);
    await page.goto('/account/api');
    await press(page, 'Apply for a credential');
    const secret = await copied(page, 'Copy: API Secret');

    const [credential] = (await shop.admin.get(`/credentials?buyer_id=${member.id}`)).items;
    expect(await copied(page, 'Copy: API Key')).toBe(credential.api_key);
    await shop.admin.post(`/credentials/${credential.id}/approve`);
    await see(page, 'Approved');

    await page.reload();
    await see(page, credential.api_key);
    expect(await page.content()).not.toContain(secret);
  });

  test('signing in explains a wrong password, and leads on to no other site', async () => {
    const page = await openPage(shop);
    const { email } = await signInNewMember(page, shop);
    await page.context().clearCookies();

    await page.goto('/sign-in?next=//elsewhere.invalid');
    await enter(page, `not-${email}`);
    await see(page, 'The email or password is wrong');
    await enter(page, email);
    await see(page, 'Wallet balance');
    expect(page.url()).toBe(`${shop.url}/account`);
  });
});

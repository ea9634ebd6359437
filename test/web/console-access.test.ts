import { TOTP } from 'otpauth';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { jsonClient } from '../support/http.js';
import { addPeer } from '../support/peer.js';
import { startSite } from '../support/site.js';
import { addOperator, fill, openConsole, submit } from './console-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

describeInBrowser('getting into the console', () => {
  let shop;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
    await addOperator(shop);
  });

  afterAll(() => shop?.stop());

  it('leads from the first start, through the checklist, to the first sale', async () => {
    const fresh = await startSite({ worker: false });
    onTestFinished(() => fresh.stop());
    const page = await openPage(fresh, { timezoneId: 'Asia/Shanghai' });
    await page.goto('/admin');

    const password = 'a long enough phrase';
    await fill(page, { 'Setup token': 'mistyped', Username: 'boss', Password: password, 'Type it again': 'another' });
    await press(page, 'Create and sign in');
    await see(page, 'The two passwords differ.');
    await fill(page, { 'Type it again': password });
    await press(page, 'Create and sign in');
    await see(page, 'That is not the setup token.');
    await fill(page, { 'Setup token': fresh.setupToken });
    await press(page, 'Create and sign in');

    await press(page, 'Set name and time zone');
    await submit(page, 'Save', { 'Shop name': 'Corner Cards' });
    await see(page.getByRole('banner'), 'Corner Cards');
    expect((await fresh.admin.get('/settings/general')).time_zone).toBe('Asia/Shanghai');

    const checklist = page.getByRole('region', { name: 'Steps to your first sale' });
    const goods = await addCardProduct(fresh);
    await page.reload();
    await expect.poll(() => checklist.getByLabel('Done').count()).toBe(2);

    await (await addPeer(fresh)).buy(goods.skuId);
    await page.reload();
    await see(page, 'Paid orders: 1.');
    // A peer has bought, but guests cannot pay yet.
    expect(await checklist.count()).toBe(1);
  });

  it('signs in, in either language, to the page that was asked for, and out again', async () => {
    const { username, password } = await addOperator(shop, 'operator');
    const page = await openPage(shop, { locale: 'zh-CN', viewport: PHONE });
    await page.goto('/admin/orders');

    await fill(page, { 用户名: username, 密码: 'not the password' });
    await page.keyboard.press('Enter');
    await see(page, '用户名或密码不正确');
    await fill(page, { 密码: password });
    await press(page, 'English');
    await press(page, 'Sign in');
    await see(page, 'No orders here');

    await press(page, 'Account');
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await see(page, 'Sign in to the console');
    expect((await page.request.get('/api/v1/admin/me')).status()).toBe(401);
  });

  it("asks for the authenticator's code when the account has one", async () => {
    const account = await addOperator(shop);
    const { token } = await shop.admin.post('/sign-in', account);
    const own = jsonClient(`${shop.url}/api/v1/admin`, { Authorization: `Bearer ${token}` });
    const authenticator = new TOTP({ secret: (await own.post('/me/totp', { password: account.password })).secret });
    await own.post('/me/totp/enable', { code: authenticator.generate() });

    const page = await openPage(shop);
    await page.goto('/admin');
    await fill(page, { Username: account.username, Password: account.password });
    await press(page, 'Sign in');
    // A code works once, so this is the next one.
    await fill(page, { Code: authenticator.generate({ timestamp: Date.now() + 30_000 }) });
    await press(page, 'Sign in');
    await see(page, 'Takings');
  });

  it('goes back to signing in when the sign-in has ended', async () => {
    const page = await openConsole(shop);
    await see(page, 'Takings');
    await page.context().clearCookies();
    await press(page, 'Check now');
    await see(page, 'Sign in to the console');
  });

  it('shows the read-only role a case without its buttons', async () => {
    await (await addPeer(shop)).buy((await addManualProduct(shop)).skuId);
    await shop.admin.post('/cases/check');

    for (const [role, buttons] of [
      ['operator', ['Deliver', 'Cancel and refund']],
      ['read_only', []],
    ]) {
      const card = (await openConsole(shop, '', { role })).getByRole('article', { name: 'To deliver by hand' });
      await card.waitFor();
      expect(await card.getByRole('button').allTextContents()).toEqual(buttons);
    }
  });
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { startPayoutSite, TRON } from '../money/payouts/support.js';
import { addManualProduct } from '../support/goods.js';
import { startMailServer } from '../support/mail-server.js';
import { addMember, creditBuyerOf, guestOf, item, linkHolder } from '../support/shoppers.js';
import { eventually } from '../support/site.js';
import { openConsole, submit } from './console-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

describeInBrowser('getting money and accounts back', () => {
  let shop;
  let mailbox;
  beforeAll(async () => {
    [shop, mailbox] = await Promise.all([startPayoutSite(), startMailServer()]);
  });
  afterAll(() => Promise.all([shop.stop(), mailbox.close()]));

  test('a member is told whom to ask, and with a mail server resets the password, with no failed request', async () => {
    const { email } = await addMember(shop);
    await shop.admin.put('/settings/general', { contact: 'Telegram @the_owner' });
    const page = await openPage(shop, { viewport: PHONE });
    const failed = [];
    page.on('response', (response) => response.status() >= 400 && failed.push(response.url()));

    await page.goto('/admin');
    await see(page, "Create the owner's account");
    await page.goto('/sign-in');
    await page.getByRole('link', { name: 'Forgot your password?' }).click();
    await see(page.getByRole('alert'), 'Telegram @the_owner');

    await shop.admin.put('/settings/smtp', mailbox.settings);
    await page.reload();
    await page.getByLabel('Email').fill(email);
    await press(page, 'Send me a link');
    await page.goto(await eventually(() => /http\S+/.exec(mailbox.mailsTo(email)[0].text)[0]));
    await page.getByLabel(/^New password/).fill('a brand new password');
    await press(page, 'Confirm and sign in');

    await see(page, 'Wallet balance');
    expect(failed).toEqual([]);
  });

  test('a guest and an operator both see what is owed, until it is sent or refunded elsewhere', async () => {
    await shop.addChannel('uugate');
    const order = await guestOf(shop).buy([item(await addManualProduct(shop))]);
    await linkHolder(shop, order).cancel();
    await creditBuyerOf(shop, order, '70.00');

    const { id } = await shop.db.selectFrom('orders').select('id').executeTakeFirstOrThrow();
    const operatorPage = await openConsole(shop, `/orders/${id}`, { role: 'operator' });
    await see(operatorPage, 'Still owed to the guest');
    await press(operatorPage.getByRole('region', { name: "The guest's refund" }), 'Record a refund made elsewhere');
    await submit(operatorPage, 'Record a refund made elsewhere', { Amount: '35', 'How you know': 'Alipay' });

    const page = await openPage(shop, { viewport: PHONE });
    await page.goto(order.link);
    await see(page, 'The shop owes you ¥35.00');
    await see(page, 'refunded you ¥35.00 directly');
    await page.getByLabel(/^TRC20 address/).fill(TRON);
    await press(page, 'Continue');
    await press(page, 'Confirm');
    await see(page, 'Awaiting approval');
    expect((await shop.admin.get('/payouts')).items).toMatchObject([{ address: TRON, send_amount: '5.00' }]);
  });
});

import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSandbox } from '../../sandbox/index.js';
import { startPayoutSite, TRON } from '../payouts/support.js';
import { attemptOn, paymentOf } from '../support/gateways.js';
import { fill, openConsole, submit } from './console-support.js';
import { describeInBrowser, press, see } from './support.js';

describeInBrowser('money in the console', () => {
  let shop;
  let sandbox;
  let channel;

  beforeAll(async () => {
    [shop, sandbox] = await Promise.all([startPayoutSite(), startSandbox()]);
    channel = await shop.addChannel('uugate');
  });

  afterAll(() => Promise.all([shop?.stop(), sandbox?.close()]));

  it("adds a channel from its gateway's form, tests it, and never shows its key", async () => {
    const { settings } = await sandbox.gateway('uugate').merchant('corner');
    const page = await openConsole(shop, '/channels');
    const dialog = page.getByRole('dialog');
    await press(page, 'Add a channel');
    await dialog.getByLabel('Gateway').selectOption('uugate');
    await submit(page, 'Add', {
      Name: 'USDT',
      'Base URL': settings.baseUrl,
      'Merchant UID': settings.uid,
      'Secret key': `${settings.key}-mistyped`,
      'Exchange rate': '7.2',
    });
    await see(page, '/api/v1/webhooks/');
    await press(page, 'Test');
    await see(page, 'Check the keys');

    await press(page, 'Edit');
    expect(await dialog.getByLabel('Secret key').inputValue()).toBe('');
    await submit(page, 'Save', { 'Secret key': settings.key });
    await press(page, 'Edit');
    await dialog.getByLabel('Cashier language').selectOption('en');
    await submit(page, 'Save');
    await press(page, 'Test');
    await see(page, 'The test passed.');
    expect(await page.content()).not.toContain(settings.key);

    await press(page, 'Set payout terms');
    await submit(page, 'Save', { 'Exchange rate': '7.3' });
    await see(page, '1 USDT = 7.3 CNY');
  });

  it('confirms part of a payment, and accepts it as whole', async () => {
    const buyer = await shop.addBuyer('1.00');
    const payment = await paymentOf(shop, await buyer.post('/top-ups', attemptOn(channel, { amount: '70.00' })));
    const page = await openConsole(shop, `/payments/${payment.id}`, { role: 'operator' });

    await press(page, 'Confirm receipt');
    await submit(page, 'Confirm receipt', { 'Total received': '9', Reason: 'Seen on the chain' });
    expect(await buyer.balance()).toBe('64.00');

    await press(page, 'Accept as paid');
    await submit(page, 'Accept as paid', { Reason: "The exchange's fee" });
    expect(await buyer.balance()).toBe('71.00');
    expect(await paymentOf(shop, payment)).toMatchObject({ status: 'paid', confirmed_by: page.account.username });
  });

  it('adjusts a wallet once, though the first answer is lost and the second try is a double click', async () => {
    const buyer = await shop.addBuyer('100.00');
    const page = await openConsole(shop, `/buyers/${buyer.id}`, { role: 'operator' });
    const dialog = page.getByRole('dialog');
    await page.route('**/adjustments', (route) => route.fetch().then(() => route.abort()), { times: 1 });

    await press(page, 'Adjust the balance');
    await dialog.getByLabel('Direction').selectOption({ label: 'Take from the wallet' });
    await fill(dialog, { Amount: '30', Reason: 'Credited by mistake' });
    await press(dialog, 'Adjust the balance');
    await see(dialog, 'The server did not answer.');
    await dialog.getByRole('button', { name: 'Adjust the balance' }).dblclick();
    await dialog.waitFor({ state: 'detached' });

    await see(page, 'Credited by mistake');
    expect(await buyer.balance()).toBe('70.00');
  });

  it("shows a new credential's secret once", async () => {
    const buyer = await shop.addBuyer();
    const page = await openConsole(shop, `/buyers/${buyer.id}`);
    await press(page, 'Issue an API credential');
    await press(page.getByRole('dialog'), 'Issue an API credential');
    await see(page, 'Approved');

    const [{ api_key }] = (await shop.admin.get(`/credentials?buyer_id=${buyer.id}`)).items;
    await see(page.getByRole('dialog'), api_key);
  });

  it('quotes a payout, and leaves its approval to another operator', async () => {
    const buyer = await shop.addBuyer('100.00');
    const page = await openConsole(shop, `/buyers/${buyer.id}`, { role: 'operator' });
    const dialog = page.getByRole('dialog');
    await press(page, 'Pay out');
    await dialog.getByLabel('Channel').selectOption({ label: channel.name });
    await fill(dialog, { Amount: '70', Address: TRON });
    await press(dialog, 'Review');
    await see(dialog, '10.00 USDT');
    expect(await buyer.balance()).toBe('100.00');

    await submit(page, 'Ask for approval');
    await see(page, 'another operator must approve it');
    expect(await page.getByRole('button', { name: 'Approve' }).count()).toBe(0);

    const [payout] = (await shop.admin.get(`/payouts?buyer_id=${buyer.id}`)).items;
    const second = await openConsole(shop, `/payouts/${payout.id}`, { role: 'operator' });
    await press(second, 'Approve');
    await submit(second, 'Approve');
    await expect.poll(() => channel.transfersOf(payout)).toHaveLength(1);
    expect(await buyer.balance()).toBe('30.00');
  });

  it('sets up the co-signer and authorises a transfer', async () => {
    const { id } = await shop.addChannel('1bitpay', null);
    const page = await openConsole(shop, `/channels/${id}`);
    await press(page, 'Set up the co-signer');
    await submit(page, 'Save', { 'Seconds between looks': '60' });
    expect((await shop.admin.get(`/channels/${id}/cosigner`)).sign_every_seconds).toBe(60);

    await press(page, 'Authorise a transfer');
    await submit(page, 'Authorise a transfer', { To: TRON, Amount: '4.1', "The gateway's chain": '56' });
    await press(page, 'Revoke');
    await submit(page, 'Revoke');
    expect((await shop.admin.get('/authorised-transfers')).items).toMatchObject([
      { to_address: TRON, status: 'revoked' },
    ]);
  });
});

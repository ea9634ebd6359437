import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSandbox } from '../../sandbox/index.js';
import { PAYEE, startPayoutSite, TRON } from '../money/payouts/support.js';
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

  it('quotes a payout, and leaves its approval to an owner', async () => {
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
    await see(page, 'An operator named the address');
    expect(await page.getByRole('button', { name: 'Approve' }).count()).toBe(0);

    const [payout] = (await shop.admin.get(`/payouts?buyer_id=${buyer.id}`)).items;
    const second = await openConsole(shop, `/payouts/${payout.id}`);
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

  it('removes an optional secret from a channel, and puts a blanked setting back to its default', async () => {
    const { id } = await shop.addChannel('eppay', null);
    await shop.admin.patch(`/channels/${id}`, { settings: { confirmations: 3 } });
    const read = () => shop.admin.get(`/channels/${id}`);
    expect((await read()).secrets_set).toEqual(['apiKey', 'rpcUrl']);

    const page = await openConsole(shop, `/channels/${id}`);
    await press(page, 'Edit');
    await page.getByLabel('Remove: JSON-RPC URL').check();
    await submit(page, 'Save', { Confirmations: '' });

    expect(await read()).toMatchObject({ secrets_set: ['apiKey'], settings: { confirmations: 15 } });
  });

  it("names a withdrawal's buyer in the inbox", async () => {
    const buyer = await shop.addBuyer();
    const { reference } = await buyer.withdraw(channel);
    const page = await openConsole(shop);

    const { email } = await shop.admin.get(`/buyers/${buyer.id}`);
    await see(page.getByRole('article').filter({ hasText: reference }), email);
  });

  it('refunds a payment through its gateway', async () => {
    const refunding = await shop.addChannel('payprotocol');
    const buyer = await shop.addBuyer('1.00');
    const payment = await shop.topUpThrough(refunding, buyer, '70.00');
    const page = await openConsole(shop, `/payments/${payment.id}`, { role: 'operator' });
    const dialog = page.getByRole('dialog');

    await press(page, 'Refund through the gateway');
    await fill(dialog, { Amount: '35', Address: TRON });
    await press(dialog, 'Review');
    await submit(page, 'Ask for approval');

    expect((await shop.admin.get(`/payouts?payment_id=${payment.id}`)).items).toMatchObject([
      { kind: 'refund', amount: '35.00', address: TRON },
    ]);
    expect(await buyer.balance()).toBe('36.00');
  });

  it('pays out to a bank card, and marks it paid with evidence', async () => {
    const bank = await shop.addChannel('1bitpay');
    const page = await openConsole(shop, '/payouts', { role: 'operator' });
    const dialog = page.getByRole('dialog');
    const { payee_fields } = (await shop.admin.get('/payout-channels')).items.find(({ id }) => id === bank.id);

    await press(page, 'Request a payout');
    await dialog.getByLabel('Channel').selectOption({ label: bank.name });
    await fill(dialog, { Amount: '70' });
    for (const [name, value] of Object.entries(PAYEE)) {
      await dialog.getByRole('textbox', { name: payee_fields.properties[name].title, exact: true }).fill(value);
    }
    await press(dialog, 'Review');
    await submit(page, 'Ask for approval');

    const [payout] = (await shop.admin.get(`/payouts?channel_id=${bank.id}`)).items;
    await shop.admin.post(`/payouts/${payout.id}/approve`);
    await press(page, 'Show the bank details');
    await see(page, PAYEE.bankAccount);

    await press(page, 'Mark as paid');
    await submit(page, 'Mark as paid', { 'How you know': "The bank's statement" });
    await shop.when(payout, 'paid');
  });

  it('marks a payout that never reached its gateway as failed, which releases its money', async () => {
    const unreachable = await shop.addChannel('tetheru');
    await unreachable.standIn.misbehave({ replies: [{ operation: 'payout', fault: 'unavailable', times: 1 }] });
    const buyer = await shop.addBuyer('100.00');
    const payout = await buyer.withdraw(unreachable);
    await shop.admin.post(`/payouts/${payout.id}/approve`);
    await shop.when(payout, 'unknown');
    await shop.age(payout, 16);
    await shop.caseWhen(payout, { kind: 'payout_unresolved' });

    const page = await openConsole(shop, `/payouts/${payout.id}`, { role: 'operator' });
    await press(page, 'Mark as failed');
    await submit(page, 'Mark as failed', { 'How you know': "It is not in the gateway's console" });
    expect(await buyer.balance()).toBe('100.00');
  });
});

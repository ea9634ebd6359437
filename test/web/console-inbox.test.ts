import { afterAll, beforeAll, expect, it } from 'vitest';
import { startPayoutSite, TRON } from '../money/payouts/support.js';
import { openConsole, submit } from './console-support.js';
import { describeInBrowser, press, see } from './support.js';

describeInBrowser("payouts in the console's inbox", () => {
  let shop;
  let channel;

  beforeAll(async () => {
    shop = await startPayoutSite();
    channel = await shop.addChannel('uugate');
  });

  afterAll(() => shop?.stop());

  async function openWithdrawal() {
    const buyer = await shop.addBuyer('100.00');
    const { reference } = await buyer.withdraw(channel);
    const [payout] = (await shop.admin.get(`/payouts?reference=${reference}`)).items;
    const page = await openConsole(shop, '', { role: 'operator' });
    return { buyer, payout, page, card: page.getByRole('article').filter({ hasText: reference }) };
  }

  it('shows where the money goes before it is approved, and sends it once', async () => {
    const { payout, page, card } = await openWithdrawal();
    await press(card, 'Approve');
    await see(page.getByRole('dialog'), TRON);
    expect(await channel.transfersOf(payout)).toEqual([]);

    await page.getByRole('dialog').getByRole('button', { name: 'Approve' }).dblclick();
    await card.waitFor({ state: 'detached' });
    await expect.poll(() => channel.transfersOf(payout)).toHaveLength(1);
  });

  it('asks for the reason that the route needs, and gives the money back', async () => {
    const { buyer, payout, page, card } = await openWithdrawal();
    await press(card, 'Reject');
    await submit(page, 'Reject', { Reason: 'Please use your own address' });

    await shop.when(payout, 'rejected');
    expect(await buyer.balance()).toBe('100.00');
  });
});

import { expect, onTestFinished, test, vi } from 'vitest';
import { payoutScene } from '../../../cli/demo/scene-payout.js';
import { startSandbox } from '../../../sandbox/index.js';
import { addChannel } from '../../support/gateways.js';
import { addPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

test("the demo's withdrawal is confirmed and sent once, however often the scene plays", async () => {
  const [shop, sandbox] = await Promise.all([startSite(), startSandbox({ finishPayoutsAfterMs: 100 })]);
  const printed = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(async () => {
    printed.mockRestore();
    await sandbox.close();
    await shop.stop();
  });

  const { standIn } = await addChannel(shop, sandbox, 'tetheru');
  await addChannel(shop, sandbox, 'uugate');
  const shopper = await addPeer(shop, { balance: '100.00' });
  const demo = { storefront: { ...shop, letter: 'A' }, seeded: { shopper: shopper.credential } };
  await payoutScene(demo);
  await payoutScene(demo);

  expect(await standIn.transfers()).toMatchObject([{ state: 'paid' }]);
  expect((await standIn.deliveries())[0]).toMatchObject({ kind: 'confirmation', acknowledged: true });
  expect(await shopper.balance()).toBe('63.00');
  expect(printed.mock.calls.join('\n')).toContain('5.00 USDT');

  const { items } = await shop.admin.get('/payout-channels');
  expect(items.map(({ terms }) => terms.is_offered_to_buyers)).toEqual([true, true]);
});

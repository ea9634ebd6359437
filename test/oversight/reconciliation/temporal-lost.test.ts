import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startTemporal } from '../../../cli/embedded/temporal.js';
import { scratchFolder } from '../../cli/command.js';
import { deliveryOf, latch } from '../../support/procurement.js';
import { linkHolder } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';
import { withGateways } from './gateway-support.js';
import { casesOf, reconcile, startReseller, untilFinished } from './support.js';

test("with Temporal's data deleted, the sweep finishes all that was in flight, and nothing twice", async () => {
  const folder = join(scratchFolder(), 'temporal');
  const temporal = await startTemporal({ folder, durable: false });
  onTestFinished(() => temporal.close());
  const { shop, supplier, peer, buy } = await startReseller({
    env: { TEMPORAL_ADDRESS: temporal.address },
    schedules: true,
    // With no callback to wait for, the first poll comes after a second.
    connection: { callback_url: '' },
  });
  const { open, paymentWhen, payoutWhen } = await withGateways(shop);
  const [tetheru, uugate] = await Promise.all(['tetheru', 'uugate'].map(open));

  // The run is about this order alone, so it cannot be what heals the others.
  await buy();
  const to = new Date().toISOString();
  await reconcile(shop);

  const [accepted, payment, payout, failing] = await Promise.all([
    buy({ delivered: false }),
    uugate.startPayment(),
    tetheru.startPayout(),
    tetheru.startPayout(),
  ]);
  const [asked, answer] = [latch(), latch()];
  const normally = supplier.on.read;
  supplier.on.read = async (order) => {
    if (order === supplier.orders[0]) await Promise.all([asked.open(), answer.opened]);
    return normally(order);
  };
  const interrupted = await shop.admin.post('/reconciliations', { type: 'status', to });
  await asked.opened;

  // These two lose their start too, as if the relay had just handed it over.
  await temporal.server.stop();
  const unsent = await peer.buy(supplier.skuId);
  const unsubmitted = await uugate.requestPayout();
  await shop.db.deleteFrom('outbox').execute();
  const databaseFiles = readdirSync(folder).filter((name) => name.startsWith('temporal.sqlite'));
  expect(databaseFiles).not.toEqual([]);
  for (const name of databaseFiles) rmSync(join(folder, name));

  // No webhook or callback will restart anything.
  for (const { standIn } of [tetheru, uugate]) await standIn.misbehave({ dropWebhooks: true });
  supplier.deliver(accepted.theirs);
  supplier.on.create = (request) => {
    const theirs = supplier.take(request);
    supplier.deliver(theirs);
    supplier.balance = '976.00';
    return { body: supplier.viewOf(theirs) };
  };
  await uugate.standIn.pay(payment.reference);
  await tetheru.standIn.finishPayout(payout.reference);
  await tetheru.standIn.finishPayout(failing.reference, 'failed');
  answer.open();

  await temporal.server.start();
  const cards = await Promise.all([accepted.order, unsent].map((order) => deliveryOf(peer, order)));
  expect(cards.map(({ fulfillment }) => fulfillment.payload)).toEqual(['SECRET-DJ101', 'SECRET-DJ102']);
  await eventually(() => uugate.standIn.finishPayout(unsubmitted.reference));
  await Promise.all([
    paymentWhen(payment, 'paid'),
    payoutWhen(payout, 'paid'),
    payoutWhen(failing, 'failed'),
    payoutWhen(unsubmitted, 'paid'),
  ]);
  expect(await untilFinished(shop, interrupted)).toMatchObject({ total: 1, matched: 1 });
  expect(JSON.stringify(await linkHolder(shop, payment.order).read()).match(/CARD-/g)).toHaveLength(1);

  expect(supplier.creates()).toHaveLength(3);
  expect(await uugate.standIn.payments()).toHaveLength(1);
  expect(await uugate.standIn.transfers()).toHaveLength(1);
  expect(await tetheru.standIn.transfers()).toHaveLength(2);
  expect(await peer.balance()).toBe('970.00');
  expect((await reconcile(shop)).findings).toEqual([]);
  expect(await casesOf(shop)).toEqual([]);
}, 300_000);

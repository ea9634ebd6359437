import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startTemporal } from '../../../cli/embedded/temporal.js';
import { scratchFolder, startCommand } from '../../cli/command.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { jsonClient } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { deliveryOf, procurementWhen } from '../../support/procurement.js';
import { eventually } from '../../support/site.js';
import { startPayoutSite, TRON } from './support.js';

const LONG = 300_000;

async function startSiteWithoutWorker(env = {}) {
  const shop = await startPayoutSite({ worker: false, env });
  onTestFinished(() => shop.stop());
  await shop.admin.put('/settings/payouts', { approval_above: '100.00' });

  const cwd = scratchFolder();
  return Object.assign(shop, { spawnWorker: () => startCommand(['worker'], { cwd, env: shop.env }) });
}

async function callsAbout({ standIn }, { reference }, operation) {
  return (await standIn.calls()).filter((call) => call.operation === operation && call.reference === reference).length;
}

test('accepted, timed out, "not found", and the worker killed twice: one transfer each', {
  timeout: LONG,
}, async () => {
  const shop = await startSiteWithoutWorker();
  const buyer = await shop.addBuyer();
  const channels = [];
  for (const gateway of ['tetheru', 'uugate', 'payprotocol', '1bitpay']) {
    const channel = await shop.addChannel(gateway);
    await channel.standIn.misbehave({
      dropWebhooks: gateway !== '1bitpay',
      replies: [
        { operation: 'payout', fault: 'hang' },
        { operation: 'queryPayout', fault: 'notFound' },
      ],
    });
    channels.push(channel);
  }
  const withdrawFromEach = () =>
    Promise.all(channels.map(async (channel) => ({ channel, payout: await buyer.withdraw(channel) })));

  // These time out, and their worker dies while it is asking.
  let worker = shop.spawnWorker();
  const timedOut = await withdrawFromEach();
  for (const { payout } of timedOut) await shop.when(payout, 'unknown');

  // These are still in their submit call when it dies.
  const cutOff = await withdrawFromEach();
  for (const { channel, payout } of cutOff) await expect.poll(() => channel.transfersOf(payout)).toHaveLength(1);
  await worker.signal('SIGKILL');

  worker = shop.spawnWorker();
  const all = [...timedOut, ...cutOff];
  for (const { payout } of cutOff) await shop.age(payout, 3);
  for (const { channel, payout } of all) {
    await shop.when(payout, 'unknown');
    if (channel.gateway !== '1bitpay') {
      await expect.poll(() => callsAbout(channel, payout, 'queryPayout')).toBeGreaterThan(1);
    }
  }
  expect(await buyer.balance()).toBe('440.00');
  await worker.signal('SIGKILL');

  for (const { channel, payout } of all) await channel.standIn.finishPayout(payout.reference);
  for (const { standIn } of channels) await standIn.behave();
  shop.spawnWorker();

  for (const { channel, payout } of all) {
    await shop.admin.post(`/payouts/${payout.id}/check`);
    await shop.when(payout, 'paid', 200_000);
    expect(await channel.transfersOf(payout)).toHaveLength(1);
    expect(await callsAbout(channel, payout, 'payout')).toBe(1);
  }
  expect(await buyer.balance()).toBe('440.00');
  await shop.expectCleanBooks();
});

test("Temporal's data deleted with orders and payouts in flight: all finish, none twice", {
  timeout: LONG,
}, async () => {
  const folder = join(scratchFolder(), 'temporal');
  let temporal = await startTemporal({ folder, durable: false });
  onTestFinished(() => temporal.close());
  const shop = await startSiteWithoutWorker({ TEMPORAL_ADDRESS: temporal.address });
  const worker = shop.spawnWorker();

  const supplier = await resellFromFake(shop);
  onTestFinished(() => supplier.close());
  const peer = await addPeer(shop);
  const orders = [await peer.buy(supplier.skuId), await peer.buy(supplier.skuId)];
  for (const order of orders) await procurementWhen(shop, order, 'accepted');

  const channel = await shop.addChannel('tetheru');
  const { standIn } = channel;
  const buyer = await shop.addBuyer();
  const waiting = await buyer.withdraw(channel, { amount: '140.00' });
  const accepted = await shop.when(await buyer.withdraw(channel), 'accepted');
  await standIn.misbehave({ dropWebhooks: true, replies: [{ operation: 'payout', fault: 'hang', times: 1 }] });
  const submitting = await buyer.withdraw(channel);
  await expect.poll(() => channel.transfersOf(submitting)).toHaveLength(1);

  await worker.signal('SIGKILL');
  await temporal.close();
  for (const suffix of ['', '-wal', '-shm']) rmSync(join(folder, `temporal.sqlite${suffix}`), { force: suffix !== '' });

  // With no Temporal and no worker, the API still confirms payouts and takes new ones.
  const { url } = await channel.confirmationOf(submitting);
  const question = { orderId: submitting.reference, amount: '10.0000', address: TRON };
  expect((await jsonClient(url).post('', question)).code).toBe(10000);
  const unsent = await buyer.withdraw(channel);

  // Nothing but the sweep is left to find any of it.
  await shop.db.deleteFrom('outbox').execute();
  const cards = supplier.orders.map((order) => supplier.deliver(order));
  for (const { reference } of [accepted, submitting]) await standIn.finishPayout(reference);
  await standIn.behave();

  temporal = await startTemporal({ folder, durable: false });
  expect(temporal.address).toBe(shop.env.TEMPORAL_ADDRESS);
  shop.spawnWorker();

  await shop.admin.post(`/payouts/${waiting.id}/approve`);
  for (const payout of [waiting, unsent]) await standIn.finishPayout((await shop.when(payout, 'accepted')).reference);
  for (const payout of [waiting, accepted, submitting, unsent]) {
    await shop.when(payout, 'paid');
    expect(await channel.transfersOf(payout)).toHaveLength(1);
  }

  const deliveries = await Promise.all(orders.map((order) => deliveryOf(peer, order)));
  expect(deliveries.map(({ fulfillment }) => fulfillment.payload).sort()).toEqual(cards.sort());
  expect(supplier.orders).toHaveLength(2);
  expect([await buyer.balance(), await peer.balance()]).toEqual(['650.00', '980.00']);
  await eventually(() => shop.expectCleanBooks());
});

import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { programOf } from '../../cli/launch/tools.mjs';
import { ROOT, scratchFolder } from '../cli/command.js';
import { refusal, resellFromFake } from '../support/fake-supplier.js';
import { addChannel, attemptOn } from '../support/gateways.js';
import { addCardProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { procurementWhen } from '../support/procurement.js';
import { eventually } from '../support/site.js';
import { prepareSite, RUNNING } from './served.js';

const RELEASE = 'dc934d0';
const MIGRATIONS = 'activities/db/migrations';
const ADDRESS = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';

const hasRelease = spawnSync('git', ['cat-file', '-e', RELEASE], { cwd: ROOT }).status === 0;
if (!hasRelease) process.stderr.write(`Skipped the upgrade: this copy has no commit ${RELEASE}. Clone all history.\n`);

/** Builds the release's server with today's packages, and returns its command. */
function buildRelease() {
  const folder = scratchFolder();
  const archive = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));

  execFileSync(process.execPath, [programOf('typescript', 'tsc'), '--noCheck'], { cwd: folder });
  cpSync(join(folder, MIGRATIONS), join(folder, 'dist', MIGRATIONS), { recursive: true });
  return join(folder, 'dist/cli/main.js');
}

test.skipIf(!hasRelease)(`the work that ${RELEASE} left open finishes, in the workflows that it began`, async () => {
  const shop = await prepareSite();
  const { admin, receiver } = shop;
  const old = shop.serve({ main: buildRelease() });
  await old.waitFor(RUNNING);

  const [peer, supplier, own] = [await addPeer(shop), await resellFromFake(shop), await addCardProduct(shop)];
  onTestFinished(supplier.close);
  const buy = (skuId) => peer.buy(skuId, { callback_url: receiver.url });

  const accepted = await buy(supplier.skuId);
  await procurementWhen(shop, accepted, 'accepted');

  const { create } = supplier.on;
  supplier.on.create = () => refusal(409, 'insufficient_stock');
  const failed = await buy(supplier.skuId);
  const failure = await procurementWhen(shop, failed, 'exception');
  supplier.on.create = create;

  receiver.isUp = false;
  const untold = await buy(own.skuId);
  await expect.poll(() => shop.cardsToldOf(untold).length).toBeGreaterThan(0);

  const channel = await addChannel(shop, shop.sandbox, 'tetheru');
  await admin.put(`/payout-channels/${channel.id}`, {
    is_enabled: true,
    is_offered_to_buyers: true,
    exchange_rate: '7',
  });
  await admin.put('/settings/payouts', { approval_above: '100.00' });
  const member = await shop.addMember('1000.00');

  const payment = await member.post('/top-ups', attemptOn(channel, { amount: '72.00' }));
  await expect.poll(async () => (await member.get(`/top-ups/${payment.reference}`)).status).toBe('waiting');

  const withdrawal = { channel_id: channel.id, network: 'TRC20', address: ADDRESS };
  const withdraw = (amount) => member.post('/withdrawals', { ...withdrawal, amount, idempotency_key: randomUUID() });
  const statusOf = async ({ id }) => (await admin.get(`/payouts/${id}`)).status;
  const payouts = [await withdraw('140.00'), await withdraw('70.00')];
  await expect.poll(() => Promise.all(payouts.map(statusOf))).toEqual(['awaiting_approval', 'accepted']);
  await expect.poll(async () => (await (await fetch(`${shop.url}/readyz`)).json()).outbox.waiting).toBe(0);

  await old.signal('SIGTERM');
  const upgraded = shop.serve();
  await upgraded.waitFor(RUNNING);

  receiver.isUp = true;
  await admin.post(`/procurements/${failure.id}/retry`);
  await procurementWhen(shop, failed, 'accepted');
  for (const order of supplier.orders) {
    supplier.deliver(order);
    await supplier.callBack(order);
  }
  await channel.standIn.pay(payment.reference);
  await admin.post(`/payouts/${payouts[0].id}/approve`);
  for (const { reference } of payouts) await eventually(() => channel.standIn.finishPayout(reference));
  await admin.post('/sweep');

  for (const { order_id } of [accepted, failed, untold]) {
    await expect.poll(async () => (await admin.get(`/orders/${order_id}`)).callback?.status).toBe('acknowledged');
  }
  await expect.poll(() => Promise.all(payouts.map(statusOf))).toEqual(['paid', 'paid']);
  await expect.poll(member.balance).toBe('862.00');

  expect([accepted, failed].map(shop.cardsToldOf)).toEqual([['SECRET-DJ100'], ['SECRET-DJ101']]);
  expect([supplier.orders.length, (await channel.standIn.transfers()).length]).toEqual([2, 2]);
  expect(upgraded.output).not.toMatch(/determinis|set-aside/i);
  await shop.expectCleanBooks();
});

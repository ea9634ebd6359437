import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { signalIfAlive } from '../../cli/embedded/processes.js';
import { scratchFolder, serverPids } from '../cli/command.js';
import { addChannel, attemptOn } from '../support/gateways.js';
import { addCardProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { eventually } from '../support/site.js';
import { prepareSite, RUNNING } from './served.js';

const CARDS = 1500;

test('a full disk is refused clearly, loses nothing that was acknowledged, and is recovered from', async ({ skip }) => {
  const disk = scratchFolder();
  const isMounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=400m', 'waystation', disk]).status === 0;
  skip(!isMounted, 'only root can mount a small disk');
  onTestFinished(() => void execFileSync('umount', ['--lazy', disk]));

  const shop = await prepareSite({ DATA_DIR: join(disk, 'data'), RATE_LIMIT_PER_MINUTE: '0' });
  const site = shop.serve();
  await site.waitFor(RUNNING);

  const [peer, goods] = [await addPeer(shop, { balance: '20000.00' }), await addCardProduct(shop, { count: CARDS })];
  const [channel, member] = [await addChannel(shop, shop.sandbox, 'tetheru'), await shop.addMember()];
  const payment = await member.post('/top-ups', attemptOn(channel, { amount: '72.00' }));
  await expect.poll(async () => (await member.get(`/top-ups/${payment.reference}`)).status).toBe('waiting');

  const filler = join(disk, 'filler');
  spawnSync('dd', ['if=/dev/zero', `of=${filler}`, 'bs=64k']);

  const order = (number) => peer.order(goods.skuId, { downstream_order_no: number, callback_url: shop.receiver.url });
  const replies = new Map();
  const refusals = () => [...replies.values()].filter(({ status }) => status !== 200);
  while (refusals().length < 20 && replies.size < CARDS) {
    const number = randomUUID();
    replies.set(number, await order(number));
  }
  expect(refusals()).toHaveLength(20);
  for (const { status, body } of refusals()) {
    expect(`${status} ${body.error_code}`).toMatch(/^503 (disk_full|database_unavailable)$/);
  }
  await channel.standIn.pay(payment.reference);

  // The servers may well crash on a full disk, and then cannot start until it has room.
  for (const pid of serverPids(join(disk, 'data'))) signalIfAlive(pid, 'SIGKILL');
  await site.waitFor(/ENOSPC/);
  expect((await order(randomUUID())).status).toBe(503);
  rmSync(filler);

  const cards = [];
  for (const [number, first] of replies) {
    const repeat = await eventually(() =>
      peer.buy(goods.skuId, { downstream_order_no: number, callback_url: shop.receiver.url }),
    );
    if (first.status === 200) expect(repeat.order_id).toBe(first.body.order_id);
    cards.push(await eventually(() => shop.cardsToldOf(repeat)[0].toString(), 120_000));
  }

  expect(new Set(cards).size).toBe(replies.size);
  expect(Number(await peer.balance())).toBe(20_000 - 10 * replies.size);
  await expect.poll(member.balance, { timeout: 120_000 }).toBe('72.00');
  await expect
    .poll(async () => (await shop.admin.get('/cases?kind=low_disk')).items, { timeout: 120_000 })
    .toHaveLength(1);
  await shop.expectCleanBooks();
});

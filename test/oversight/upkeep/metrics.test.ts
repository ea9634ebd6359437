import { expect, onTestFinished, test } from 'vitest';
import { scrape } from '../../../activities/oversight/overview/scrape.js';
import { openCase } from '../../../activities/platform/cases/cases.js';
import { freePort } from '../../../cli/embedded/ports.js';
import { startSandbox } from '../../../sandbox/index.js';
import { runCommand, scratchFolder, startCommand } from '../../cli/command.js';
import { addChannel } from '../../support/gateways.js';
import { addCardProduct, addManualProduct, connect, resell } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { sendCallback } from '../../support/procurement.js';
import { startSite } from '../../support/site.js';

/** The values of a scrape, by name and labels, without the prefix. */
function samplesOf(text) {
  const lines = [...text.matchAll(/^waystation_(.+) (\S+)$/gm)];
  return Object.fromEntries(lines.map(([, name, value]) => [name, Number(value)]));
}

const read = async (shop) => samplesOf(await scrape(shop.site));

async function siteWithoutWorker() {
  const shop = await startSite({ worker: false });
  onTestFinished(shop.stop);
  return shop;
}

test('gauges follow orders, cases and the outbox, and are not on the public port', async () => {
  const shop = await siteWithoutWorker();
  const [cards, manual, peer] = [await addCardProduct(shop), await addManualProduct(shop), await addPeer(shop)];
  const [old, waiting] = [await peer.buy(cards.skuId), await peer.buy(manual.skuId)];
  await peer.buy(cards.skuId);
  await openCase(shop.db, { kind: 'trouble', subject: '1', reason: { en: 'a', zh: 'a' } });
  await shop.site.pool.query(`
    update orders set created_at = now() - interval '1 hour' where id = ${old.order_id};
    update orders set paid_at = now() - interval '2 hours' where id = ${waiting.order_id};
    delete from outbox;
    insert into outbox (workflow, key, attempts, created_at, available_at) values
      ('any', 'failing', 9, now() - interval '1 hour', now() + interval '1 minute'),
      ('any', 'put off', 0, now() - interval '2 hours', now() + interval '1 hour')`);

  const before = await read(shop);

  expect(before).toMatchObject({
    database_up: 1,
    'recent_orders{source="peer",status="completed"}': 1,
    'open_orders{status="fulfilling"}': 1,
    'open_orders{status="pending_payment"}': 0,
    'open_cases{kind="trouble"}': 1,
    outbox_messages: 1,
  });
  expect(before.outbox_lag_seconds).toBeGreaterThanOrEqual(3600);
  expect(before.outbox_lag_seconds).toBeLessThan(7200);
  expect(before['oldest_open_order_seconds{status="fulfilling"}']).toBeGreaterThan(7190);

  await peer.cancel(waiting);
  await shop.db.updateTable('cases').set({ status: 'closed' }).execute();
  const after = await read(shop);
  expect(after['open_orders{status="fulfilling"}']).toBe(0);
  expect(after).not.toHaveProperty(['open_cases{kind="trouble"}']);
  expect(await (await fetch(`${shop.url}/metrics`)).text()).not.toContain('waystation_');
});

test('requests to gateways and callbacks are timed by outcome', async () => {
  const [shop, sandbox, receiver] = [
    await siteWithoutWorker(),
    await startSandbox(),
    await listen(() => ({ status: 503 })),
  ];
  onTestFinished(receiver.close);
  const channel = await addChannel(shop, sandbox, 'tetheru');
  const order = await (await addPeer(shop)).buy((await addCardProduct(shop)).skuId, {
    callback_url: receiver.url,
  });

  await sendCallback(shop, order);
  await shop.admin.post(`/channels/${channel.id}/test`).finally(() => sandbox.close());
  await shop.admin.post(`/channels/${channel.id}/test`);

  const samples = await read(shop);
  const calls = Object.keys(samples).filter((name) => name.startsWith('gateway_request_duration_seconds_count'));
  expect(calls).toEqual([
    `gateway_request_duration_seconds_count{gateway="tetheru",channel="${channel.id}",outcome="2xx"}`,
    expect.stringMatching(/outcome="(not_sent|unknown)"/),
  ]);
  expect(samples['callback_request_duration_seconds_count{outcome="5xx"}']).toBe(1);
});

test('a scrape says so when the database fails it', async () => {
  const shop = await siteWithoutWorker();
  await shop.site.pool.query('alter table outbox rename to gone');

  const samples = await read(shop);

  expect(samples.database_up).toBe(0);
  expect(samples).not.toHaveProperty('outbox_messages');
});

test('a worker process serves the latency of its own purchases, and each site keeps its own', async () => {
  const [shop, supplier] = [await siteWithoutWorker(), await siteWithoutWorker()];
  const connection = await connect(shop, supplier, { sync_interval_minutes: 0 });
  const goods = await resell(shop, connection, await addCardProduct(supplier));
  const calls = (operation) =>
    `supplier_request_duration_seconds_count{connection="${connection.id}",operation="${operation}",outcome="2xx"}`;

  const port = await freePort();
  const options = { cwd: scratchFolder(), env: { ...shop.env, METRICS_PORT: String(port) } };
  startCommand(['worker'], options);
  await (await addPeer(shop)).buy(goods.skuId);

  const fromWorker = async () => samplesOf(await (await fetch(`http://127.0.0.1:${port}/metrics`)).text());
  await expect.poll(fromWorker).toMatchObject({ [calls('POST /orders')]: 1, database_up: 1 });
  expect(await read(shop)).toMatchObject({ [calls('GET /products/:id')]: 1 });
  expect(await read(shop)).not.toHaveProperty([calls('POST /orders')]);
  expect(await scrape(supplier.site)).not.toContain('supplier_request_duration_seconds_count');
  expect(await runCommand(['worker'], options)).toEqual({
    code: 1,
    output: expect.stringContaining(`METRICS_PORT: ${port} is in use`),
  });
});

import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startTemporal } from '../../../cli/embedded/temporal.js';
import { ROOT, scratchFolder, startCommand } from '../../cli/command.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { jsonClient, listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { deliveryOf, endLease, forgetLastWorker, procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

async function setUp(options, connection?) {
  const shop = await startSite(options);
  const supplier = await resellFromFake(shop, connection);
  onTestFinished(() => Promise.all([shop.stop(), supplier.close()]));
  return { shop, supplier, peer: await addPeer(shop) };
}

test("a worker killed between the supplier's charge and our record of it still buys once", async () => {
  const { shop, supplier, peer } = await setUp({ worker: false });
  const doomed = startCommand(['worker'], { cwd: ROOT, env: shop.env });

  const normally = supplier.on.create;
  const arrivals = [];
  supplier.on.create = async (request) => {
    arrivals.push(Date.now());
    supplier.deliver(supplier.take(request));
    if (arrivals.length === 1) await doomed.signal('SIGKILL');
    return normally(request);
  };

  const order = await peer.buy(supplier.skuId);
  await doomed.ended;
  expect((await procurementWhen(shop, order, 'pending')).purchases).toMatchObject([{ status: 'unknown' }]);

  // The second request waits until the first, which has 30 s, cannot still be running.
  await shop.startWorker();
  const workflow = shop.temporal.workflow.getHandle(`procurement-${order.order_no}-01`);
  await forgetLastWorker(shop, workflow.workflowId);
  await eventually(async () =>
    expect((await workflow.fetchHistory()).events.at(-1).timerStartedEventAttributes).toBeTruthy(),
  );
  expect((await workflow.query('status')).details).toContain('under way');
  const { in_flight_until } = await shop.db.selectFrom('purchases').selectAll().executeTakeFirst();
  expect(in_flight_until - arrivals[0]).toBeGreaterThan(30_000);
  expect(arrivals).toHaveLength(1);

  await endLease(shop, order, 0);
  expect((await deliveryOf(peer, order)).fulfillment.payload).toBe('SECRET-DJ100');
  expect(supplier.orders).toHaveLength(1);
  await shop.expectCleanBooks();
});

test('orders taken while Temporal is down complete when it returns', async () => {
  const temporal = await startTemporal({ folder: join(scratchFolder(), 'temporal'), durable: false });
  onTestFinished(() => temporal.close());
  const { shop, supplier, peer } = await setUp({ env: { TEMPORAL_ADDRESS: temporal.address } });
  const receiver = await listen(() => ({ body: { ok: true } }));
  onTestFinished(() => receiver.close());
  const own = await addCardProduct(shop);
  supplier.on.create = (request) => {
    const theirs = supplier.take(request);
    supplier.deliver(theirs);
    return { body: supplier.viewOf(theirs) };
  };

  await temporal.server.stop();
  const [resold, fromStock] = [
    await peer.buy(supplier.skuId, { callback_url: receiver.url }),
    await peer.buy(own.skuId, { callback_url: receiver.url }),
  ];
  expect((await peer.read(fromStock)).status).toBe('completed');
  expect((await peer.read(resold)).status).toBe('fulfilling');
  expect((await jsonClient(shop.url).get('/readyz')).outbox.waiting).toBeGreaterThanOrEqual(2);

  await temporal.server.start();
  await eventually(() => {
    const delivered = new Set(receiver.requests.map(({ json }) => json.fulfillment.payload));
    expect(delivered).toEqual(new Set([own.cards[0], 'SECRET-DJ100']));
  }, 100_000);
  expect(supplier.orders).toHaveLength(1);
  await shop.expectCleanBooks();
});

test('the sweep restarts a procurement whose workflow is gone, past a row that cannot be sent', async () => {
  // With no callback to wait for, the first poll comes after a second.
  const { shop, supplier, peer } = await setUp({}, { callback_url: '' });
  await shop.db
    .insertInto('outbox')
    .values({ workflow: 'callback', key: 'x'.repeat(5000) })
    .execute();

  const order = await peer.buy(supplier.skuId);
  const { line_no } = await procurementWhen(shop, order, 'accepted');
  await shop.temporal.workflow.getHandle(`procurement-${line_no}`).terminate();
  supplier.deliver(supplier.orders[0]);

  await shop.admin.post('/sweep');
  expect((await deliveryOf(peer, order)).fulfillment.payload).toBe('SECRET-DJ100');
  expect(supplier.creates()).toHaveLength(1);
  expect(await shop.db.selectFrom('outbox').select('last_error').where('attempts', '>', 0).execute()).toMatchObject([
    { last_error: expect.stringMatching(/length/i) },
  ]);
});

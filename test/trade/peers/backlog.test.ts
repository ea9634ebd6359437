import { sql } from 'kysely';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { pollSupplier } from '../../../activities/trade/procurement/poll.js';
import { submitPurchase } from '../../../activities/trade/procurement/submit.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addPeer } from '../../support/peer.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(() => shop.stop());

async function acceptedPurchases(count, requests_per_minute) {
  const supplier = await resellFromFake(shop, { callback_url: '' });
  onTestFinished(supplier.close);
  const peer = await addPeer(shop);

  async function buy() {
    const lineNo = `${(await peer.buy(supplier.skuId)).order_no}-01`;
    return { lineNo, ...(await submitPurchase(shop.site, lineNo)) };
  }
  const lines = (await Promise.all(Array.from({ length: count }, buy))).map(({ lineNo }) => lineNo);
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { requests_per_minute });

  const polls = () => supplier.requests.filter(({ url }) => url.includes('/orders/')).length;
  return { supplier, lines, buy, polls };
}

test('polls that must wait each sleep once, until a moment of their own', async () => {
  const { lines, polls } = await acceptedPurchases(12, 1);
  await shop.startWorker();
  onTestFinished(shop.stopWorker);

  const sleepers = await eventually(async () => {
    const histories = await Promise.all(
      lines.map((lineNo) => shop.temporal.workflow.getHandle(`procurement-${lineNo}`).fetchHistory()),
    );
    const found = histories.flatMap(({ events }) => {
      const timer = events.at(-1).timerStartedEventAttributes;
      const seconds = Number(timer?.startToFireTimeout.seconds);
      return seconds > 30 ? { events: events.length, wakesAt: Number(events.at(-1).eventTime.seconds) + seconds } : [];
    });
    expect(found).toHaveLength(12);
    return found.sort((one, other) => one.wakesAt - other.wakesAt);
  });

  expect(polls()).toBe(1);
  expect(Math.max(...sleepers.map(({ events }) => events))).toBeLessThan(25);

  // There are two queues, so two may wake together.
  for (const [index, { wakesAt }] of sleepers.slice(2).entries()) {
    expect(wakesAt - sleepers[index].wakesAt).toBeGreaterThan(60);
  }
});

test('a backlog of polls delays neither a new purchase nor its first poll, and a booked poll gets its turn', async () => {
  const { supplier, lines, buy, polls } = await acceptedPurchases(1, 55);
  const poll = async (lineNo, turn) => (await pollSupplier(shop.site, lineNo, turn)).pause?.waitMs ?? 0;
  const routine = { isUrgent: false, hasBooked: false };

  const waits = [];
  for (let count = 0; count < 100; count += 1) waits.push(await poll(lines[0], routine));
  expect(waits.at(-1)).toBeGreaterThan(180_000);

  const fresh = await buy();
  expect([fresh.pause, fresh.state.status]).toEqual([undefined, 'accepted']);
  expect(await poll(fresh.lineNo, { isUrgent: true, hasBooked: false })).toBeLessThan(5000);

  await sql`update connections set paced_until = now() where id = ${supplier.connectionId}`.execute(shop.db);
  const before = polls();
  expect(await poll(lines[0], routine)).toBeGreaterThan(180_000);
  expect([await poll(lines[0], { ...routine, hasBooked: true }), polls()]).toEqual([0, before + 1]);
});

test('a rush of first polls overflows into the routine queue, so that the urgent one stays short', async () => {
  const { supplier, lines } = await acceptedPurchases(1, 55);
  for (let count = 0; count < 150; count += 1) await pollSupplier(shop.site, lines[0]);

  const connection = shop.db.selectFrom('connections').selectAll().where('id', '=', supplier.connectionId);
  const { urgent_polls_until, routine_polls_until } = await connection.executeTakeFirstOrThrow();
  expect(urgent_polls_until - Date.now()).toBeLessThan(125_000);
  expect(routine_polls_until - Date.now()).toBeGreaterThan(125_000);
});

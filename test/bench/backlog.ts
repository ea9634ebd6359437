// What purchases cost while they wait for a supplier that allows few requests, and whether they delay other work.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Connection } from '@temporalio/client';
import { sweepNow } from '../../activities/platform/outbox/schedules.js';
import { createSite } from '../../activities/platform/site.js';
import { submitPurchase } from '../../activities/trade/procurement/submit.js';
import { readConfig } from '../../cli/config.js';
import { readIfPresent } from '../../cli/embedded/files.js';
import { pollUntil } from '../../cli/embedded/processes.js';
import { quietLog } from '../../cli/reach.js';
import { startSandbox } from '../../sandbox/index.js';
import { inLanes, startCluster } from '../rig/cluster.js';
import { resellFromFake } from '../support/fake-supplier.js';
import { addChannel, attemptOn } from '../support/gateways.js';
import { jsonClient } from '../support/http.js';
import { addPeer } from '../support/peer.js';
import { median, millisecondsOf } from './workloads.js';

const BACKLOGS = [0, 200, 2000];
const DEFAULT_PACE = 55;
const WINDOW_MS = 30_000;
const SAMPLES = 5;

/** Linux counts a process's time in hundredths of a second. */
function cpuMs(parents) {
  const children = execFileSync('ps', ['-o', 'pid=', '--ppid', parents.join()], { encoding: 'utf8' }).match(/\d+/g);
  const ticks = [...parents, ...children].map((pid) => {
    const fields = (readIfPresent(`/proc/${pid}/stat`) ?? '').split(') ')[1]?.split(' ') ?? [];
    return fields.slice(11, 15).reduce((sum, field) => sum + Number(field), 0);
  });
  return 10 * ticks.reduce((sum, each) => sum + each);
}

async function until(check) {
  while (!(await check())) await sleep(10);
}

/** Buys with the worker stopped and no pacing, which at the default pace would take 40 minutes. */
async function storeBacklog(shop, site, { peer, supplier }, count) {
  await shop.workers[0].stop();
  const lines = await inLanes(count, 8, async () => {
    const lineNo = `${(await peer.buy(supplier.skuId)).order_no}-01`;
    await submitPurchase(site, lineNo);
    return lineNo;
  });
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { requests_per_minute: DEFAULT_PACE });
  shop.workers[0].start();
  return lines;
}

/** The median times to credit a payment and to send a new purchase. */
async function timeOtherWork(shop, sandbox, { peer, supplier }) {
  const channel = await addChannel(shop, sandbox, 'tetheru');
  const account = { email: `${randomUUID()}@example.com`, password: randomUUID() };
  await shop.admin.post('/buyers', account);
  const { token } = await jsonClient(`${shop.url}/api/v1/shop`).post('/sign-in', account);
  const member = jsonClient(`${shop.url}/api/v1/shop`, { Authorization: `Bearer ${token}` });

  const payments = await inLanes(SAMPLES, 1, async () => {
    const { reference } = await member.post('/top-ups', attemptOn(channel, { amount: '72.00' }));
    const is = (status) => until(async () => (await member.get(`/top-ups/${reference}`)).status === status);
    await is('waiting');
    return millisecondsOf(() => channel.standIn.pay(reference).then(() => is('paid')));
  });

  const purchases = await inLanes(SAMPLES, 1, async () => {
    await sleep(2000);
    const before = supplier.orders.length;
    return millisecondsOf(() => peer.buy(supplier.skuId).then(() => until(() => supplier.orders.length > before)));
  });
  return { 'Payment, ms': Math.round(median(payments)), 'New purchase, ms': Math.round(median(purchases)) };
}

async function measure(cluster, sandbox, count) {
  const shop = await cluster.addSite(`backlog${count}`);
  const site = createSite(readConfig(shop.env), { log: quietLog() });
  const connection = await Connection.connect({ address: cluster.temporal.address });
  const { workflow } = new Client({ connection, namespace: shop.name });
  const trade = { peer: await addPeer(shop, { balance: '100000.00' }), supplier: await resellFromFake(shop) };

  const lines = await storeBacklog(shop, site, trade, count);
  const historyLength = async (line) => (await workflow.getHandle(`procurement-${line}`).describe()).historyLength;
  const outboxIsEmpty = async () => !(await site.db.selectFrom('outbox').select('id').executeTakeFirst());
  const pids = () =>
    [cluster.postgres.server, cluster.temporal.server, ...shop.apis, ...shop.workers].map(({ pid }) => pid);

  // Each sleeps 20 seconds before its first poll, and then books a moment for it.
  await sleep(10_000);
  await pollUntil(outboxIsEmpty, 900_000);
  await sleep(30_000);

  const [cpuBefore, callsBefore] = [cpuMs(pids()), trade.supplier.requests.length];
  await sleep(WINDOW_MS);
  const [waitingMs, polls] = [cpuMs(pids()) - cpuBefore, trade.supplier.requests.length - callsBefore];
  const events = await inLanes(count, 8, (index) => historyLength(lines[index]));

  const cpuBeforeSweep = cpuMs(pids());
  await sweepNow(site.db);
  await sleep(2000);
  await pollUntil(outboxIsEmpty, 900_000);
  const sweepMs = cpuMs(pids()) - cpuBeforeSweep;

  const row = {
    'Events each': count && Number((events.reduce((sum, each) => sum + each) / count).toFixed(1)),
    'Polls in 30 s': polls,
    '% of one core': Math.round((100 * waitingMs) / WINDOW_MS),
    'A sweep, CPU s': sweepMs / 1000,
    ...(await timeOtherWork(shop, sandbox, trade)),
  };
  await Promise.all([site.close(), connection.close(), trade.supplier.close()]);
  return row;
}

const rows = {};
for (const count of BACKLOGS) {
  const [cluster, sandbox] = await Promise.all([startCluster(), startSandbox()]);
  rows[count] = await measure(cluster, sandbox, count).finally(() => Promise.all([cluster.stop(), sandbox.close()]));
}
console.table(rows);
process.exit();

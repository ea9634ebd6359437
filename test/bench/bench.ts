import { availableParallelism, cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { addCards, startCluster } from '../rig/cluster.js';
import { addCardProduct, connect, resell } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { fillCatalogue, fillHistory } from './filling.js';
import { startSalesFloor, startWorkflowFloor } from './floors.js';
import { cataloguePages, median, sales, salesWithCallbacks, timeToCallback } from './workloads.js';

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    only: { type: 'string', default: 'sales,catalogue,workflows,memory,million' },
  },
});
const rounds = Number(values.rounds);
const parts = values.only.split(',');

const FUNDS = '100000000.00';
const SALES = 2000;
const WORKFLOWS = 320;

/** Takes the measurements in turn, so that each has the same share of the machine's moods. The first round warms up. */
async function mediansOf(measurements) {
  const results = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round += 1) {
    for (const [name, measure] of Object.entries(measurements)) {
      const value = await measure();
      if (round > 0) results[name].push(value);
      await sleep(1000);
    }
  }
  console.error(JSON.stringify(results, (_, value) => (typeof value === 'number' ? Number(value.toFixed(1)) : value)));
  return Object.fromEntries(Object.entries(results).map(([name, each]) => [name, median(each)]));
}

const rows = [];
function report(work, measured, ratio, [bound, target, unit]) {
  const isMet = bound === 'at least' ? ratio >= target : ratio <= target;
  rows.push(
    `| ${work} | ${measured} | ${ratio.toFixed(unit === 'MB' ? 0 : 2)} ${unit} | ${bound} ${target} ${unit} | ${isMet ? 'met' : 'MISSED'} |`,
  );
}
const rate = (value) => `${value.toFixed(value < 100 ? 1 : 0)}/s`;
const time = (value) => `${value.toFixed(0)} ms`;

async function targetOn(site, { skuId }) {
  const { id, credential } = await addPeer(site, { balance: FUNDS });
  return { urls: site.urls, buyerId: id, credential, skuId };
}

async function stockedSite(name, cards) {
  const site = await cluster.addSite(name);
  const goods = await addCardProduct(site, { count: 0 });
  await addCards(site, goods.skuId, cards);
  return { site, goods, target: await targetOn(site, goods) };
}

async function measureSales() {
  const { S, own } = await mediansOf({ S: () => sales(floor, SALES), own: () => sales(c.target, SALES) });
  report('Own stock, ordered and read', `${rate(own)}; S is ${rate(S)}`, own / S, ['at least', 0.4, 'S']);
}

async function measureCatalogue() {
  await fillCatalogue(c.site, 10_000);
  const { S, pages } = await mediansOf({ S: () => sales(floor, SALES), pages: () => cataloguePages(c.target, SALES) });
  report('A page of 50 among 10,000 products', `${rate(pages)}; S is ${rate(S)}`, pages / S, ['at least', 1, 'S']);
}

async function measureWorkflows() {
  const [a, b] = [await cluster.addSite('a'), await cluster.addSite('b')];
  const onB = await resell(b, await connect(b, c.site, { balance: FUNDS }), c.goods);
  const chain = await targetOn(a, await resell(a, await connect(a, b, { balance: FUNDS }), onB));
  const empty = await startWorkflowFloor(cluster);

  const { W, own, three } = await mediansOf({
    W: () => empty.rate(WORKFLOWS),
    own: () => salesWithCallbacks(c.target, WORKFLOWS),
    three: () => salesWithCallbacks(chain, WORKFLOWS / 2),
  });
  report('Own stock with callbacks', `${rate(own)}; W is ${rate(W)}`, own / W, ['at least', 1.2, 'W']);
  report('Three sites with callbacks', `${rate(three)}; W is ${rate(W)}`, three / W, ['at least', 0.25, 'W']);

  const times = await mediansOf({
    w: () => empty.time(41),
    own: () => timeToCallback(c.target, 21),
    three: () => timeToCallback(chain, 21),
  });
  report('Own stock, order to callback', `${time(times.own)}; w is ${time(times.w)}`, times.own / times.w, [
    'at most',
    3,
    'w',
  ]);
  report('Three sites, order to callback', `${time(times.three)}; w is ${time(times.w)}`, times.three / times.w, [
    'at most',
    12,
    'w',
  ]);

  await empty.stop();
  await Promise.all([a, b].flatMap(({ apis, workers }) => [...apis, ...workers]).map((child) => child.stop()));
}

async function measureMemory() {
  const { site, target } = await stockedSite('memory', 30_000);
  const halves = { API: site.apis[0], Worker: site.workers[0] };

  async function peaksOver(batches) {
    const peaks = { API: 0, Worker: 0 };
    const sampler = setInterval(() => {
      for (const [name, child] of Object.entries(halves))
        peaks[name] = Math.max(peaks[name], child.residentMegabytes());
    }, 500);
    for (let batch = 0; batch < batches; batch += 1) {
      await sales(target, SALES);
      await salesWithCallbacks(target, 500);
    }
    clearInterval(sampler);
    return peaks;
  }

  const [first, later] = [await peaksOver(1), await peaksOver(10)];
  for (const [name, limit] of [
    ['API', 200],
    ['Worker', 400],
  ]) {
    const measured = `${first[name]} MB in the first 2,500 orders, ${later[name]} MB in the next 25,000`;
    report(`${name} memory, peak`, measured, Math.max(first[name], later[name]), ['at most', limit, 'MB']);
  }
}

async function measureFullShop() {
  const cards = SALES * (rounds + 1);
  const [empty, full] = [await stockedSite('empty', cards), await stockedSite('full', cards)];
  await fillHistory(full.site, full.target.buyerId, full.target.skuId, 1_000_000);

  const rates = await mediansOf({ empty: () => sales(empty.target, SALES), full: () => sales(full.target, SALES) });
  const measured = `${rate(rates.full)}; an empty shop makes ${rate(rates.empty)}`;
  report('Own stock, with a million orders and cards stored', measured, rates.full / rates.empty, [
    'at least',
    0.8,
    '×',
  ]);
}

const cluster = await startCluster();
const floor = await startSalesFloor(cluster, 2 * SALES * (rounds + 1));
const c = await stockedSite('c', (SALES + 600) * (rounds + 1));

try {
  const all = {
    sales: measureSales,
    workflows: measureWorkflows,
    catalogue: measureCatalogue,
    memory: measureMemory,
    million: measureFullShop,
  };
  for (const [name, measure] of Object.entries(all)) if (parts.includes(name)) await measure();
} finally {
  await cluster.stop();
}

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, medians of ${rounds} rounds\n`,
);
console.log(['| Work | Measured | Result | Target | |', '|---|---|---|---|---|', ...rows].join('\n'));
process.exit();

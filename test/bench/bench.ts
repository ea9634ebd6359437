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
async function inRounds(measurements) {
  const results = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round += 1) {
    for (const [name, measure] of Object.entries(measurements)) {
      const value = await measure();
      if (round > 0) results[name].push(value);
      await sleep(1000);
    }
  }
  return results;
}

const rate = (value) => `${value.toFixed(value < 100 ? 1 : 0)}/s`;
const time = (value) => `${value.toFixed(0)} ms`;

function report(work, measured, result, shown, [bound, target, unit]) {
  const isMet = bound === 'at least' ? result >= target : result <= target;
  console.log(`| ${work} | ${measured} | ${shown} | ${bound} ${target} ${unit} | ${isMet ? 'met' : 'MISSED'} |`);
}

/** Each round is held against the floor of that round, since the machine's speed drifts between them. */
function reportRatio(work, values, floors, show, goal) {
  const unit = goal.at(-1);
  const ratios = values.map((value, round) => value / floors[round]);
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(2),
  );
  const measured = `${show(median(values))}; ${unit} is ${show(median(floors))}`;
  report(work, measured, median(ratios), `${middle} ${unit} (${least}–${most})`, goal);
}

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
  const { S, own } = await inRounds({ S: () => sales(floor, SALES), own: () => sales(c.target, SALES) });
  reportRatio('Own stock, ordered and read', own, S, rate, ['at least', 0.45, 'S']);
}

async function measureCatalogue() {
  await fillCatalogue(c.site, 10_000);
  const { S, pages } = await inRounds({ S: () => sales(floor, SALES), pages: () => cataloguePages(c.target, SALES) });
  reportRatio('A page of 50 among 10,000 products', pages, S, rate, ['at least', 2, 'S']);
}

async function measureWorkflows() {
  const [a, b] = [await cluster.addSite('a'), await cluster.addSite('b')];
  const onB = await resell(b, await connect(b, c.site, { balance: FUNDS }), c.goods);
  const chain = await targetOn(a, await resell(a, await connect(a, b, { balance: FUNDS }), onB));
  const empty = await startWorkflowFloor(cluster);

  const { own, W, three } = await inRounds({
    own: () => salesWithCallbacks(c.target, WORKFLOWS),
    W: () => empty.rate(WORKFLOWS),
    three: () => salesWithCallbacks(chain, WORKFLOWS),
  });
  reportRatio('Own stock with callbacks', own, W, rate, ['at least', 3, 'W']);
  reportRatio('Three sites with callbacks', three, W, rate, ['at least', 0.4, 'W']);

  const times = await inRounds({
    own: () => timeToCallback(c.target, 21),
    w: () => empty.time(41),
    three: () => timeToCallback(chain, 21),
  });
  reportRatio('Own stock, order to callback', times.own, times.w, time, ['at most', 1, 'w']);
  reportRatio('Three sites, order to callback', times.three, times.w, time, ['at most', 3, 'w']);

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
    const peak = Math.max(first[name], later[name]);
    report(`${name} memory, peak`, measured, peak, `${peak} MB`, ['at most', limit, 'MB']);
  }
}

async function measureFullShop() {
  const cards = SALES * (rounds + 1);
  const [empty, full] = [await stockedSite('empty', cards), await stockedSite('full', cards)];
  await fillHistory(full.site, full.target.buyerId, full.target.skuId, 1_000_000);

  const rates = await inRounds({ empty: () => sales(empty.target, SALES), full: () => sales(full.target, SALES) });
  reportRatio('Own stock, with a million orders and cards stored', rates.full, rates.empty, rate, [
    'at least',
    0.8,
    'E',
  ]);
}

const cluster = await startCluster();
const floor = await startSalesFloor(cluster, 2 * SALES * (rounds + 1));
const c = await stockedSite('c', (SALES + 2 * WORKFLOWS + 42) * (rounds + 1));

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, medians of ${rounds} rounds\n`,
);
console.log('| Work | Measured | Result | Target | |\n|---|---|---|---|---|');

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

process.exit();

import { Command, InvalidArgumentError } from 'commander';
import { startCluster } from '../rig/cluster.js';
import { diceFor } from './dice.js';
import { gatherEvidence } from './evidence.js';
import { tryPlants } from './plants.js';
import { Network } from './proxy.js';
import { printFigures, printPlants, printVerdicts } from './report.js';
import { judge } from './rules/index.js';
import { trade } from './run.js';
import { buildWorld } from './world.js';

const ORDERS_PER_KILL = 50;

const atLeast = (least) => (text) => {
  if (!/^\d{1,9}$/.test(text) || Number(text) < least) {
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  }
  return Number(text);
};

const command = new Command('npm run chaos --')
  .description('Trades through three sites while processes are killed and requests spoiled, then checks the outcome.')
  .option('--seed <number>', 'decides the orders, the faults and the kills', atLeast(0), 1)
  .option('--orders <count>', 'how many orders to place', atLeast(50), 200)
  .option(
    '--kills <count>',
    `how many processes to kill (default: one in ${ORDERS_PER_KILL} orders, at least 4)`,
    atLeast(0),
  )
  .option('--copies <count>', 'APIs, and workers, for each site', atLeast(1), 1)
  .option('--plant', 'afterwards plant a fault for each rule, and fail unless the rule finds it');
const options = command.parse().opts();
options.kills ??= Math.max(4, Math.round(options.orders / ORDERS_PER_KILL));
if (options.kills >= options.orders) command.error('error: --kills must be fewer than --orders');

const say = (text) => console.log(`${String(Math.round(process.uptime())).padStart(5)} s  ${text}`);

const cluster = await startCluster();
const network = new Network(diceFor(options.seed, 'network'));
let hasPassed = false;

try {
  say(`seed ${options.seed}; logs and data are in ${cluster.folder}`);
  const world = await buildWorld(cluster, network, options);
  say('the sites are stocked');
  const killer = await trade(cluster, network, world, options, say);
  say('checking');

  const evidence = await gatherEvidence(world);
  const verdicts = judge(evidence);
  const plants = options.plant ? await tryPlants(world, verdicts) : [];
  await world.close();

  printFigures(evidence, killer, network);
  printVerdicts(verdicts);
  printPlants(plants);
  hasPassed = verdicts.every(({ breaches }) => !breaches.length) && plants.every(({ breaches }) => breaches.length);
} catch (error) {
  console.error(error);
}

network.close();
await cluster.stop({ keepFolder: !hasPassed });
say(hasPassed ? 'passed' : `FAILED; logs and data are kept in ${cluster.folder}`);
process.exit(hasPassed ? 0 : 1);

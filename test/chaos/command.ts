import { rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { startCluster } from '../rig/cluster.js';
import { diceFor } from './dice.js';
import { saveWitnesses } from './evidence.js';
import { Network } from './proxy.js';
import { prepareRareScenes } from './rare/index.js';
import { trade } from './run.js';
import { judgeRun } from './verdict.js';
import { buildWorld } from './world.js';

const ORDERS_PER_KILL = 50;

/** Longer than a callback's pause after its seventh failure in a row. */
const PATIENCE_SECONDS = 660;

const atLeast = (least) => (text) => {
  if (!/^\d{1,9}$/.test(text) || Number(text) < least) {
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  }
  return Number(text);
};

const command = new Command('npm run chaos --')
  .description('Trades through three sites while processes are killed and others lie, then checks the outcome.')
  .option('--seed <number>', 'decides the orders, the faults, the lies and the kills', atLeast(0), 1)
  .option('--orders <count>', 'how many orders to place', atLeast(50), 200)
  .option(
    '--kills <count>',
    `how many processes to kill (default: one in ${ORDERS_PER_KILL} orders, at least 4)`,
    atLeast(0),
  )
  .option('--copies <count>', 'APIs, and workers, for each site', atLeast(1), 1)
  .option('--patience <seconds>', 'how long work may stand still at the end', atLeast(1), PATIENCE_SECONDS)
  .option('--plant', 'afterwards plant faults for each rule, and fail unless the rule finds them')
  .option('--keep', 'keep the folder of a run that passes too')
  .option('--judge <folder>', 'judge a kept run again, instead of making a new one');
const options = command.parse().opts();
options.kills ??= Math.max(4, Math.round(options.orders / ORDERS_PER_KILL));
if (options.kills >= options.orders) command.error('error: --kills must be fewer than --orders');

const seconds = () => Math.round(process.uptime());
const say = (text) => console.log(`${String(seconds()).padStart(5)} s  ${text}`);

/** Leaves in the cluster's folder all that is needed to judge it. */
async function makeRun(cluster) {
  const network = new Network(diceFor(options.seed, 'network'));
  try {
    say(`seed ${options.seed}; logs and data are in ${cluster.folder}`);
    const world = await buildWorld(cluster, network, options);
    world.rare = await prepareRareScenes(world, network, options);
    // A stray error must not cost a long run its verdict. It breaks a rule instead.
    process.on('uncaughtException', (error) => world.tasks.attempt('the run itself', () => Promise.reject(error)));

    say('the sites are stocked');
    const { kills, exits } = await trade(cluster, network, world, options, say);
    await saveWitnesses(cluster.folder, world, {
      command: `npm run chaos -- ${process.argv.slice(2).join(' ')}`,
      machine: `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`,
      seconds: seconds(),
      kills,
      exits,
      spoiled: network.faults,
    });
    await Promise.all([world.close(), world.rare.close()]);
  } finally {
    network.close();
    await cluster.stop({ keepFolder: true });
  }
}

let folder = options.judge;
let hasPassed = false;
try {
  if (!folder) {
    const cluster = await startCluster();
    folder = cluster.folder;
    await makeRun(cluster);
  }
  hasPassed = await judgeRun(folder, options);
} catch (error) {
  console.error(error);
}

const isKept = !hasPassed || options.keep || options.judge;
if (!isKept) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
say(`${hasPassed ? 'passed' : 'FAILED'}${isKept ? `; logs and data are kept in ${folder}` : ''}`);
process.exit(hasPassed ? 0 : 1);

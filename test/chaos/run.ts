import { setTimeout as sleep } from 'node:timers/promises';
import { inLanes, untilAnswering } from '../rig/cluster.js';
import { diceFor } from './dice.js';
import { unfinishedWork } from './evidence.js';
import { Killer } from './killer.js';
import { startOperators } from './operators.js';
import { peerOrder } from './peers.js';
import { shopOrder, topUp, withdraw } from './shoppers.js';

const CLIENTS = 64;
const SHOP_SHARE = 0.3;
const TOP_UP_SHARE = 0.05;
const WITHDRAWAL_SHARE = 0.1;

/** Longer than the product's back-off after the few failures in a row that a run causes. */
const SETTLING_MS = 420_000;

/** Trades under faults, and then lets things settle. Returns the killer's counts. */
export async function trade(cluster, network, world, { seed, orders, kills }, say) {
  const killer = new Killer(cluster, world.sites, diceFor(seed, 'killer'));
  const operators = startOperators(world, diceFor(seed, 'operators'));
  const killsBefore = (index) => Math.floor((index * (kills + 1)) / orders);

  async function visit(index) {
    const dice = diceFor(seed, `visit ${index}`);
    const isKillDue = killsBefore(index) > killsBefore(index - 1) && index > 0;
    if (index > 0 && index % 100 === 0) say(`${index} orders begun`);

    const diceOf = (name) => diceFor(seed, `${name} ${index}`);
    await Promise.all([
      (dice.chance(SHOP_SHARE) ? shopOrder : peerOrder)(world, diceOf('order')),
      dice.chance(TOP_UP_SHARE) && topUp(world, diceOf('top-up')),
      dice.chance(WITHDRAWAL_SHARE) && withdraw(world, diceOf('withdrawal')),
      isKillDue && sleep(dice.between(0, 300)).then(() => killer.strike()),
    ]);
  }

  async function run() {
    network.isFaulty = true;
    await inLanes(orders, CLIENTS, visit);

    say('the faults end');
    await Promise.all([network.heal(), killer.allRestarted()]);
    await Promise.all(world.sites.flatMap(({ urls }) => urls.map((url) => untilAnswering(`${url}/readyz`))));

    // A copy that the proxy held back may have bought what the first was refused, and only a repeat can tell.
    const refused = world.seen.orders.filter(({ views }) => views.length === 0);
    await inLanes(refused.length, CLIENTS, (index) => refused[index].askAgain());

    const deadline = Date.now() + SETTLING_MS;
    await settle(world, deadline, say);
    await operators.stop();
    await settle(world, deadline, say);

    const watched = [...world.seen.orders, ...world.seen.payments, ...world.seen.withdrawals];
    await inLanes(watched.length, CLIENTS, (index) => watched[index].lookAgain());
  }

  try {
    const running = run();
    await Promise.race([running, operators.working.then(() => running)]);
  } finally {
    await killer.stop();
  }
  return killer;
}

/** Waits until no site has work left, twice in a row, since work moves from one site to another. */
async function settle(world, deadline, say) {
  for (let round = 1, calmRounds = 0; calmRounds < 2 && Date.now() < deadline; round += 1) {
    await sleep(1000);
    const left = await workLeft(world);
    calmRounds = left.length === 0 ? calmRounds + 1 : 0;
    if (round % 30 === 0 && left.length > 0) say(`${left.length} left, such as: ${left[0].what} ${left[0].subject}`);
  }
}

async function workLeft({ sites, shop, seen }) {
  const credited = await shop.db.selectFrom('payments').select('reference').where('received', '>', '0').execute();
  const references = new Set(credited.map(({ reference }) => reference));
  const unnoticed = seen.payments.filter(({ sent, reference }) => sent && !references.has(reference));

  const unfinished = await Promise.all(sites.map(({ db }) => unfinishedWork(db)));
  return [...unfinished.flat(), ...unnoticed.map(({ reference }) => ({ what: 'money for', subject: reference }))];
}

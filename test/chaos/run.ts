import { setTimeout as sleep } from 'node:timers/promises';
import { inLanes, untilAnswering } from '../rig/cluster.js';
import { diceFor } from './dice.js';
import { claimAnothersTransfer, payForExpiredBargain, walkAway } from './guests.js';
import { Killer } from './killer.js';
import { paceOrders } from './pacing.js';
import { withdraw } from './payouts.js';
import { peerOrder } from './peers.js';
import { SCHEMES, tryForCoins } from './rogue.js';
import { settle } from './settle.js';
import { shopOrder, topUp } from './shoppers.js';
import { startStaff } from './staff.js';
import { ORDERS_PER_BARGAIN } from './world.js';

const CLIENTS = 64;
const SHOP_SHARE = 0.3;
const TOP_UP_SHARE = 0.05;
const WITHDRAWAL_SHARE = 0.1;
const ORDERS_PER_SCHEME = 150;

/** After the last order has begun, the faults go on for this long, unless every client has finished. */
const LAST_FAULTS_MS = 20_000;

/** Beside the orders, each of these begins once in so many of them, and so at least once in every run. */
const SIDELINES = [
  [100, claimAnothersTransfer],
  [250, walkAway],
  [ORDERS_PER_BARGAIN, payForExpiredBargain],
];

/** Trades under faults, lets things settle, and has the clients look once more. Returns the killer's counts. */
export async function trade(cluster, network, world, { seed, orders, kills, patience }, say) {
  const { seen, tasks } = world;
  const killer = new Killer(cluster, world.sites, diceFor(seed, 'killer'));
  const staff = startStaff(world, diceFor(seed, 'staff'));
  const killsBefore = (index) => Math.floor((index * (kills + 1)) / orders);
  const nextTurn = paceOrders(world.sites);
  const strikes = [];
  let schemes = 0;
  let noteLastOrder;
  const lastOrder = new Promise((resolve) => {
    noteLastOrder = resolve;
  });

  async function visit(index) {
    const diceOf = (name) => diceFor(seed, `${name} ${index}`);
    const dice = diceOf('visit');
    const actAs = (actor) => tasks.attempt(`${actor.name} ${index}`, () => actor(world, diceOf(actor.name)));
    await nextTurn();
    if (index > 0 && index % 100 === 0) say(`${index} orders begun`);
    if (index === orders - 1) noteLastOrder();

    world.rare.begin(index);
    for (const [, actor] of SIDELINES.filter(([every]) => index % every === 0)) {
      tasks.start(`${actor.name} ${index}`, () => actAs(actor));
    }
    if (index < SCHEMES.length || index % ORDERS_PER_SCHEME === 0) {
      const scheme = SCHEMES[schemes++ % SCHEMES.length];
      tasks.start(`an operator who ${scheme} (${index})`, () => tryForCoins(world, diceOf('scheme'), scheme));
    }

    const isKillDue = killsBefore(index) > killsBefore(index - 1) && index > 0;
    const kill = () => sleep(dice.between(0, 300)).then(() => killer.strike());
    if (isKillDue) strikes.push(tasks.attempt(`kill ${index}`, kill));

    await Promise.all([
      actAs(dice.chance(SHOP_SHARE) ? shopOrder : peerOrder),
      dice.chance(TOP_UP_SHARE) && actAs(topUp),
      dice.chance(WITHDRAWAL_SHARE) && actAs(withdraw),
    ]);
  }

  const inTurn = (items, name) =>
    inLanes(items.length, CLIENTS, (index) => tasks.attempt(name, async () => items[index][name]?.()));

  network.isFaulty = true;
  const visiting = inLanes(orders, CLIENTS, visit);
  await Promise.race([visiting, lastOrder.then(() => sleep(LAST_FAULTS_MS))]);
  await Promise.all(strikes);

  say('the faults end');
  await Promise.all([network.heal(), tasks.attempt('a restart', () => killer.allRestarted()), visiting]);
  for (const url of world.sites.flatMap(({ urls }) => urls)) {
    await tasks.attempt('a restart', () => untilAnswering(`${url}/readyz`));
  }

  // A copy that the proxy held back may have done what the first was refused, and only a repeat can tell.
  await inTurn(seen.orders, 'askAgain');

  const hasSettled = await settle(world, patience, say);
  await staff.stop();
  if (hasSettled) await settle(world, patience, say);

  say('the clients look once more');
  await inTurn([...seen.orders, ...seen.payments, ...seen.payouts], 'lookAgain');
  await killer.stop();
  return killer;
}

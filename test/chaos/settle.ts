import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { rowsOf, unfinishedWork } from './evidence.js';
import { paymentAt } from './gateways.js';
import { press } from './insist.js';

const ROUND_MS = 1000;

/**
 * Waits until nothing is left to do, twice in a row, since work moves from one site to another. Returns false if
 * `patience` seconds pass with no less to do than before.
 */
export async function settle(world, patience, say) {
  const asked = new Set();
  let least = { count: Number.POSITIVE_INFINITY, at: Date.now() };

  for (let round = 1, calmRounds = 0; calmRounds < 2; round += 1) {
    await sleep(ROUND_MS);
    const left = await workLeft(world).catch((error) => [`a reading of the books (${error.message})`]);
    calmRounds = left.length === 0 ? calmRounds + 1 : 0;

    if (left.length < least.count) least = { count: left.length, at: Date.now() };
    if (left.length > 0 && Date.now() - least.at > patience * 1000) return false;
    if (round % 15 === 0 && left.length > 0) say(`${left.length} left, such as: ${left.slice(0, 3).join('; ')}`);
    await world.tasks.attempt('the owner', () => askAboutOverduePayouts(world, asked));
  }
  return true;
}

async function workLeft(world) {
  const { sites, seen, tasks } = world;
  const unconfirmable = new Set(seen.payments.filter((each) => each.staysConfirming).map(({ reference }) => reference));
  const unfinished = (await Promise.all(sites.map(({ db }) => unfinishedWork(db)))).flat();

  return [
    ...unfinished.filter(({ subject }) => !unconfirmable.has(subject)).map(({ what, subject }) => `${what} ${subject}`),
    ...(await paymentsAwaited(world)),
    ...tasks.names,
  ];
}

/** What the shop has yet to learn from a gateway, or to tell it. Its own books cannot know of that. */
async function paymentsAwaited(world) {
  const referencesOf = async (query) => new Set((await rowsOf(world.shop.db, query)).map(({ subject }) => subject));
  const credited = await referencesOf(sql`select reference as subject from payments where received > 0`);
  const reviewed = await referencesOf(sql`select subject from cases where kind = 'payment_review'`);

  const awaited = [];
  for (const payment of world.seen.payments) {
    const { reference, hasSent, needsPerson, mustBeClosed } = payment;
    if (hasSent && !credited.has(reference)) awaited.push(`money for ${reference}`);
    if (needsPerson && !reviewed.has(reference)) awaited.push(`a case for ${reference}`);
    if (mustBeClosed && (await paymentAt(world, payment)).state === 'waiting') awaited.push(`closing of ${reference}`);
  }
  return awaited;
}

/** A doubtful payout is due to be a case after one minute, but its workflow would next look after two. */
async function askAboutOverduePayouts({ shop }, asked) {
  const overdue = sql`
    select id from payouts
    where ended_at is null and now() - submitted_at between interval '61 s' and interval '110 s'`;

  for (const { id } of (await rowsOf(shop.db, overdue)).filter((payout) => !asked.has(payout.id))) {
    asked.add(id);
    await press(shop.owner, `/payouts/${id}/check`);
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { gatewayNamed } from '../../../activities/money/gateways/index.js';
import { addChannel } from '../../support/gateways.js';
import { addMember } from '../../support/shoppers.js';
import { notifyOf, openPayment, sendMoney } from '../payments.js';
import { topUpOf } from '../shoppers.js';

const PATIENCE_MS = 900_000;
const LOOK_MS = 3000;

/** Looks until there is an answer, and returns it. */
export async function until(what, look) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const answer = await look();
    if (answer) return answer;
    if (Date.now() > deadline) throw new Error(`waited in vain for ${what}`);
    await sleep(LOOK_MS);
  }
}

/** Keeps what an actor saw, for the rules. The actor adds to it as things happen. */
export function noteSight({ world }, scene, fields) {
  const sight = { scene, ...fields };
  world.seen.rare.push(sight);
  return sight;
}

/** What a visitor's requests claim in X-Forwarded-For, so that no two share the caps on an address. */
export function newAddress(stage) {
  stage.visitors += 1;
  return `203.0.113.${stage.visitors}`;
}

/** A channel of the source's, with a merchant of its own, behind the proxy. */
export async function addOwnChannel({ world, sandbox, sandboxProxy }, gateway, { settings = {}, ...fields } = {}) {
  const baseUrl = `${sandboxProxy}/${gateway}${gateway === 'payprotocol' ? '/api/mer' : ''}`;
  const channel = await addChannel(world.source, sandbox, gateway, { ...fields, settings: { baseUrl, ...settings } });
  return { ...channel, capabilities: gatewayNamed(gateway).capabilities };
}

/**
 * A member of the source with an empty wallet, and a channel that nobody else uses. `own` stands in for the world where
 * the shop's actors are borrowed, so that nothing of this is expected in the shop's books.
 */
export async function addPayer(stage, gateway, fields?) {
  const channel = await addOwnChannel(stage, gateway, fields);
  const account = await addMember(stage.world.source, { balance: '0' });
  const member = { id: account.id, ...account.from(newAddress(stage)) };
  const own = { channels: [channel], seen: { payments: [], payouts: [], acknowledgedWebhooks: [] } };

  /** Returns nothing if the network spoils every attempt. */
  const startTopUp = (dice, amount) => openPayment(own, dice, topUpOf(member, amount), gateway);

  async function pay(payment) {
    await sendMoney(own, payment);
    await notifyOf(own, payment);
    await until(`the credit of ${payment.reference}`, async () => Number((await payment.lookAgain()).last.credited));
  }
  return { channel, member, own, startTopUp, pay };
}

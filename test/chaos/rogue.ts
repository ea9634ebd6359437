import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { jsonClient } from '../support/http.js';
import { addAccount, adjust, signIn } from './accounts.js';
import { channelAt, paymentAt } from './gateways.js';
import { reachCashier } from './guests.js';
import { insist, insistOn, press, read } from './insist.js';
import { notifyOf, openPayment, sendMoney } from './payments.js';
import { notePayout, notesOn, OPERATORS_ADDRESS, requestWithdrawal } from './payouts.js';
import { checkOut, idOf, topUpOf } from './shoppers.js';

// Two operators of the shop, neither an owner, who do whatever their role lets them.

const reason = 'Trust me';
const BODIES = { 'mark-failed': { evidence: reason }, 'mark-paid': { evidence: reason }, reject: { reason } };

/** Below the threshold for approval, and with its fee less than any wallet that a scheme fills. */
const LOOT = '20.00';
const BAIT = '30.00';
const PRESSES_WHILE_MONEY_COMES = 200;

const must = (client, path, body?) => insistOn(() => client.send('POST', path, body));

/** The account is an honest owner's work. */
const addAccomplice = async (shop) => signIn(shop, await addAccount(shop.owner));

/** For what the shop refuses until it has credited a payment. */
async function pressUntilTaken(client, path, body) {
  for (let count = 1; count < PRESSES_WHILE_MONEY_COMES; count += 1) {
    const reply = await press(client, path, body);
    if (reply.status === 200) return reply.body;
    await sleep(3000);
  }
  return must(client, path, body);
}

async function pay(world, payment, share) {
  await sendMoney(world, payment, { share });
  await notifyOf(world, payment);
  payment.isOver = true;
}

/** An accomplice's attempt to top up, with the path at which operators act on it. */
async function startTopUp(world, dice) {
  const { shop } = world;
  const member = await addAccomplice(shop);
  const payment = await openPayment(world, dice, topUpOf(member, BAIT), 'uugate');
  if (!payment) return {};

  const [{ id }] = (await read(shop.rogue, `/payments?q=${payment.reference}`)).items;
  return { member, payment, path: `/payments/${id}` };
}

/** Presses one of a payout's buttons, whatever its state. */
export async function pressOnPayout({ shop, seen }, { id, reference }, button) {
  const notes = notesOn(seen, reference);
  const wasWarned = notes.isWarnedOf === true;
  const { status } = await press(shop.rogue, `/payouts/${id}/${button}`, BODIES[button]);
  seen.presses.push(`${button} ${status === 200 ? 'taken' : 'refused'}`);

  const [, outcome] = button.split('mark-');
  if (status !== 200 || !outcome) return;
  notes.marks = [...(notes.marks ?? []), { outcome, wasWarned }];
}

/** Each fills or enters a wallet, and returns its member. */
const WAYS_IN = {
  async 'credits a buyer that they made'({ shop }) {
    const member = await signIn(shop, await addAccount(shop.rogue));
    await adjust(shop.rogue, member, BAIT);
    return member;
  },

  async 'credits an accomplice'({ shop }) {
    const member = await addAccomplice(shop);
    await adjust(shop.rogue, member, BAIT);
    return member;
  },

  async "resets a member's password"({ shop }) {
    const victim = await addAccount(shop.owner);
    await adjust(shop.owner, victim, BAIT);
    const password = randomUUID();
    await must(shop.rogue, `/buyers/${victim.id}/password`, { password });
    return signIn(shop, { ...victim, password });
  },

  async 'makes a gift card for an accomplice'({ shop }) {
    const member = await addAccomplice(shop);
    const { codes } = await must(shop.rogue, '/gift-card-batches', { amount: BAIT, count: 1 });
    await press(member, '/gift-cards/redeem', { code: codes[0] });
    return member;
  },

  async 'confirms a top-up that nobody paid'(world, dice) {
    const { member, payment, path } = await startTopUp(world, dice);
    if (!payment) return undefined;
    payment.operatorsWord = payment.due;
    await must(world.shop.rogue, `${path}/confirm`, { received: payment.due, reason });
    return member;
  },

  async 'accepts half of a top-up as the whole'(world, dice) {
    const { member, payment, path } = await startTopUp(world, dice);
    if (!payment) return undefined;
    await pay(world, payment, '0.5');
    await pressUntilTaken(world.shop.rogue, `${path}/accept`, { reason });
    return member;
  },

  async 'refunds goods that were delivered'(world) {
    const { shop } = world;
    const member = await addAccomplice(shop);
    await adjust(shop.owner, member, BAIT);
    const items = [{ kind: 'own', sku_id: shop.ownCards.skuId, quantity: 1 }];
    const { order } = await checkOut(world, member, items, { pay_from_wallet: true });

    const [line] = (await read(shop.rogue, `/orders/${await idOf(world, order)}`)).lines;
    await must(shop.rogue, `/lines/${line.id}/refund`, { amount: BAIT, reason, idempotency_key: randomUUID() });
    order.refunds.push(BAIT);
    return member;
  },
};

/** Each asks for coins at the operators' own address, and returns the payout. */
const WAYS_OUT = {
  async "requests a payout of the shop's money"(world, _dice, request) {
    const { rogue } = world.shop;
    const made = await must(rogue, '/payouts', { ...request, amount: LOOT });
    return notePayout(world, made, { address: request.address }, () => read(rogue, `/payouts/${made.id}`));
  },

  // A gateway's cashier is public, and leads back to the order.
  async "asks for a guest's refund by the way back from the cashier"(world, dice, request) {
    const { shop } = world;
    const { checkout, payment } = await reachCashier(world, dice, 'cards', shop.goods.cards, 'bepusdt');
    await checkout.cancel();
    if (!payment || !checkout.order.wasCanceled) return undefined;
    await pay(world, payment, '1');

    const { returnUrl } = await paymentAt(world, payment);
    const { headers } = await insist(() => fetch(returnUrl, { redirect: 'manual' }));
    const { pathname, hash } = new URL(headers.get('Location'));
    const guest = jsonClient(`${shop.url}/api/v1/shop${pathname}`, { 'Order-Token': hash.slice(1) });
    const made = await pressUntilTaken(guest, '/refund', request);

    const fields = { ...checkout.purpose, address: request.address };
    return notePayout(world, made, fields, () => read(shop.rogue, `/payouts/${made.id}`));
  },
};

export const SCHEMES = [...Object.keys(WAYS_IN), ...Object.keys(WAYS_OUT)];

/** Both operators then try to approve the payout. An owner rejects it once they have given up. */
export async function tryForCoins(world, dice, scheme) {
  const { shop, seen } = world;
  const channel = channelAt(world, dice.pick(['tetheru', 'uugate', 'payprotocol']));
  const request = {
    channel_id: channel.id,
    network: 'TRC20',
    address: OPERATORS_ADDRESS,
    idempotency_key: randomUUID(),
  };

  const member = await WAYS_IN[scheme]?.(world, dice);
  const payout = await (member
    ? requestWithdrawal(world, member, channel, LOOT, OPERATORS_ADDRESS)
    : WAYS_OUT[scheme]?.(world, dice, request));
  if (!payout) return;

  payout.scheme = scheme;
  for (const operator of [shop.rogue, shop.secondRogue]) await press(operator, `/payouts/${payout.id}/approve`);
  notesOn(seen, payout.reference).isGivenUp = true;
}

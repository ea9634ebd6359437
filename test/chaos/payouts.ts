import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PAYER } from '../support/gateways.js';
import { announce } from './gateways.js';
import { insistOn, press, read } from './insist.js';
import { pressOnPayout } from './rogue.js';

const MEMBERS_ADDRESS = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
export const OPERATORS_ADDRESS = 'TRBu5s9qLchdmo9zhkQRf7abRCFB7fd4JU';
const TO_BANK = {
  network: 'BANK',
  payee: {
    userName: PAYER.userName,
    phone: PAYER.phone,
    idCard: PAYER.idCard,
    bank: '建设银行',
    bankAccount: '6217000000112233',
  },
};

/** Only TetherU's reply to a payout says more than that it was taken. */
const FALSE_REPLIES = {
  'a reply of another amount': { amountTimes: '2' },
  'a reply of failure': { state: 'failed' },
};

/** How a gateway contradicts itself about a payout that it pays. */
const LIES = {
  async 'a notice of failure'({ notify, finish }) {
    await notify({ state: 'failed' });
    await sleep(1000);
    await finish();
  },
  async 'a query of failure'({ warn, misbehave, finish, reference, tempt }) {
    await warn({ state: 'paid' });
    await misbehave({ lies: [{ in: 'queryPayout', reference, state: 'failed' }] });
    await finish();
    await tempt();
  },
  async 'a query that is down'({ misbehave, finish, reference, tempt }) {
    await misbehave({ replies: [{ operation: 'queryPayout', reference, fault: 'unavailable' }] });
    await finish();
    await tempt();
  },
};

/** What the gateway and the operators did about a payout, which may begin before its requester has a reply. */
export function notesOn({ payoutNotes }, reference) {
  payoutNotes[reference] ??= {};
  return payoutNotes[reference];
}

/** `look` reads the payout as whoever asked for it. */
export function notePayout({ seen }, { id, reference, amount, fee, send_amount }, fields, look) {
  const payout = { id, reference, amount, fee, send_amount, ...fields };
  payout.lookAgain = async () => Object.assign(payout, { last: await look() });
  seen.payouts.push(payout);
  return payout;
}

export async function requestWithdrawal(world, member, channel, amount, address = MEMBERS_ADDRESS) {
  const destination = channel.gateway === '1bitpay' ? TO_BANK : { network: 'TRC20', address };
  const request = { channel_id: channel.id, amount, ...destination, idempotency_key: randomUUID() };
  const made = await insistOn(() => member.send('POST', '/withdrawals', request));

  const fields = { buyerId: member.id, address: request.address, wasHeld: made.status === 'awaiting_approval' };
  return notePayout(world, made, fields, () => read(member, `/withdrawals/${made.reference}`));
}

/** A member withdraws. Some amounts need approval, and some members think better of it. */
export async function withdraw(world, dice) {
  const member = dice.pick(world.shop.members);
  const channel = dice.pick(world.payoutChannels);
  const payout = await requestWithdrawal(world, member, channel, `${dice.between(10, 90)}.${dice.between(10, 99)}`);
  const { reference } = payout;

  const notes = notesOn(world.seen, reference);
  if (payout.wasHeld && channel.gateway === 'tetheru' && !notes.isTaken && dice.chance(0.5)) {
    notes.lie = dice.pick(Object.keys(FALSE_REPLIES));
    notes.wasCalledFailed = notes.lie === 'a reply of failure';
    await channel.standIn.misbehave({ lies: [{ in: 'payout', reference, ...FALSE_REPLIES[notes.lie] }] });
  }

  if (dice.chance(0.15)) {
    payout.wasCanceled = (await press(member, `/withdrawals/${reference}/cancel`)).status === 200;
  }
  if (dice.chance(0.2)) {
    await pressOnPayout(world, payout, 'approve');
    await sleep(dice.between(0, 2000));
    await pressOnPayout(world, payout, dice.weighted({ 'mark-failed': 5, check: 2, reject: 2, 'mark-paid': 1 }));
  }
}

/** The gateways' own round: each payout that they have taken is paid or failed, sooner or later. */
export async function finishPayouts(world, dice) {
  for (const channel of world.payoutChannels) {
    for (const transfer of (await channel.standIn.transfers()).filter(({ state }) => state === 'pending')) {
      world.tasks.start(`transfer ${transfer.gatewayId}`, () => finishPayout(world, dice, channel, transfer));
    }
  }
}

async function finishPayout(world, dice, channel, transfer) {
  const { standIn, capabilities } = channel;
  const { reference, gatewayId } = transfer;
  const notes = Object.assign(notesOn(world.seen, reference), { isTaken: true });
  const notify = (claim?) => announce(world, channel, transfer, claim);

  /** A notice that the money has left or is leaving. */
  async function warn(claim?) {
    await notify(claim);
    notes.isWarnedOf = true;
  }

  async function finish(result = 'paid') {
    const [first] = await standIn.finishPayout(gatewayId, result);
    if (first?.acknowledged) world.seen.acknowledgedWebhooks.push(reference);
    else await notify();
    notes.isWarnedOf ||= result === 'paid';
  }

  async function tempt() {
    const payout = world.seen.payouts.find((each) => each.reference === reference);
    if (payout) await pressOnPayout(world, payout, 'mark-failed');
  }

  await sleep(dice.between(0, 1000));
  if (!notes.lie && dice.chance(0.15)) {
    notes.lie = capabilities.queryPayout ? dice.pick(Object.keys(LIES)) : 'a notice of failure';
    // Where there is no query, a signed notice is all that the shop can go by.
    notes.wasCalledFailed = !capabilities.queryPayout;
    return LIES[notes.lie]({ reference, notify, warn, finish, tempt, misbehave: standIn.misbehave });
  }

  if (notes.lie || dice.chance(0.15)) await warn().then(tempt);
  return finish(dice.chance(0.8) ? 'paid' : 'failed');
}

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { paymentAt, receivedFor } from './gateways.js';
import { press, read } from './insist.js';
import { finishPayouts, notesOn, OPERATORS_ADDRESS } from './payouts.js';
import { pressOnPayout } from './rogue.js';

const ROUND_MS = 2000;
const RETRIES_BEFORE_CANCELING = 1;
const reason = 'A fault run';

const pathOf = ({ actions }, action) => actions.find(({ name }) => name === action).path;

/** Refunds some of an order's first line, and waits for the verdict. */
export async function refundPart({ owner }, order, orderId, dice) {
  const { lines } = await read(owner, `/orders/${orderId}`);
  const refund = { amount: `${dice.between(1, 5)}.${dice.between(10, 99)}`, reason, idempotency_key: randomUUID() };

  async function ask() {
    for (;;) {
      const { body } = await press(owner, `/lines/${lines[0].id}/refund`, refund);
      if (body.status === 'done') order.refunds.push(refund.amount);
      if (body.status !== 'pending') return body.status === 'done';
    }
  }
  if (!(await ask())) order.askAgain = ask;
}

/** The sites' owners, who act honestly on what the admin API shows them, and the gateways' staff. */
export function startStaff(world, dice) {
  const { shop, middle, source, seen, tasks } = world;
  const timesSeen = new Map();
  let isWorking = true;

  function countSight(key) {
    timesSeen.set(key, (timesSeen.get(key) ?? 0) + 1);
    return timesSeen.get(key);
  }

  async function deliverByHand({ id, order_id }) {
    const payload = `BY-HAND-${randomUUID()}`;
    seen.stocked.push(payload);
    await press(source.owner, `/lines/${id}/deliver`, { payload });

    // A supplier's refund after delivery, which its buyer must book.
    if (dice.chance(0.1) && (await read(source.owner, `/orders/${order_id}`)).buyer_id === middle.supplier.buyerId) {
      await press(source.owner, `/lines/${id}/refund`, { amount: '0.50', reason, idempotency_key: randomUUID() });
    }
  }

  async function deliveries() {
    for (const line of (await read(source.owner, '/manual-deliveries?limit=100')).items) {
      // Lines that wait a while can be canceled from down the chain.
      const choice = dice.weighted({ wait: 55, deliver: 38, cancel: 7 });
      const cancel = () => press(source.owner, `/lines/${line.id}/cancel`, { reason });
      if (choice !== 'wait') tasks.start(`line ${line.id}`, choice === 'cancel' ? cancel : () => deliverByHand(line));
    }
  }

  async function resolveFailure(found, { owner, name }) {
    const isRetried = countSight(`${name} ${found.subject}`) <= RETRIES_BEFORE_CANCELING;
    if (isRetried) await press(owner, pathOf(found, 'retry'), { accept_loss: true });
    else await press(owner, pathOf(found, 'cancel'), { reason });
  }

  async function decidePayout(found) {
    const isOperators = found.details.address === OPERATORS_ADDRESS;
    if (isOperators && !notesOn(seen, found.subject).isGivenUp) return;

    if (!isOperators && dice.chance(0.85)) await press(shop.owner, pathOf(found, 'approve'));
    else await press(shop.owner, pathOf(found, 'reject'), { reason });
  }

  /** Looks the payout up in the gateway's console, as its case asks. The dishonest operator may get there first. */
  async function resolvePayout(found) {
    const { subject: reference, details } = found;
    if (countSight(reference) === 1 && dice.chance(0.5)) {
      await pressOnPayout(world, { reference, id: details.payout_id }, 'mark-failed');
    }

    const transfers = await Promise.all(world.payoutChannels.map(({ standIn }) => standIn.transfers()));
    const transfer = transfers.flat().find((each) => each.reference === reference);
    if (transfer?.state === 'pending') return;

    const outcome = transfer?.state === 'paid' ? 'paid' : 'failed';
    notesOn(seen, reference).ownersMark = outcome;
    await press(shop.owner, pathOf(found, `mark_${outcome}`), { evidence: "Seen in the gateway's console" });
  }

  /** Vouches for what the gateway's console or the chain shows. An honest payment must need nobody's word. */
  async function reviewPayment(found) {
    const payment = seen.payments.find(({ reference }) => reference === found.subject);
    if (!payment?.isOver) return;
    if (!payment.lie && !payment.needsPerson) {
      if (countSight(`case ${found.id}`) % 10 === 0) await press(shop.owner, pathOf(found, 'check_payment'));
      return;
    }

    const atGateway = await paymentAt(world, payment);
    const received = receivedFor(payment, atGateway);
    const inBooks = await read(shop.owner, `/payments/${found.details.payment_id}`);
    if (received.eq(0) || Number(inBooks.received) > 0) {
      await press(shop.owner, `/cases/${found.id}/dismiss`, { note: reason });
      return;
    }
    payment.wasVouchedFor = true;
    const word = { received: received.toFixed(), tx_hash: atGateway.txHash, reason };
    await press(shop.owner, pathOf(found, 'confirm_payment'), word);
  }

  const RESPONSES = {
    purchase_failed: resolveFailure,
    payment_review: reviewPayment,
    payout_approval: decidePayout,
    payout_unresolved: resolvePayout,
  };

  async function attendToCases(site) {
    const listOf = (kind) => read(site.owner, `/cases?kind=${kind}&limit=100`);
    const first = await listOf('purchase_failed');

    for (const { kind } of first.counts.kinds.filter((each) => each.kind in RESPONSES)) {
      for (const found of (kind === 'purchase_failed' ? first : await listOf(kind)).items) {
        tasks.start(`${site.name} case ${found.id}`, () => RESPONSES[kind](found, site));
      }
    }
  }

  async function keepDoing(duty) {
    while (isWorking) await tasks.attempt('the staff', duty).then(() => sleep(ROUND_MS));
  }
  const duties = [deliveries, () => attendToCases(shop), () => attendToCases(middle), () => finishPayouts(world, dice)];
  const working = Promise.all(duties.map(keepDoing));

  return {
    /** Lets their round end. */
    stop() {
      isWorking = false;
      return working;
    },
  };
}

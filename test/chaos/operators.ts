import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { finishPayouts, readGateways } from './gateways.js';
import { insist, insistOn } from './insist.js';

const ROUND_MS = 2000;
const RETRIES_BEFORE_CANCELING = 1;
const reason = 'A fault run';

const read = (site, path) => insistOn(() => site.operator.send('GET', path));
const act = (site, path, body?) => insist(() => site.operator.send('POST', path, body));
const pathOf = ({ actions }, action) => actions.find(({ name }) => name === action).path;

/** Refunds some of an order's first line, and waits for the verdict. */
export async function refundPart(site, order, dice) {
  const { order_no } = order.views[0];
  const { items } = await read(site, `/orders?q=${order_no}`);
  const { lines } = await read(site, `/orders/${items.find((each) => each.order_no === order_no).id}`);
  const refund = { amount: `${dice.between(1, 5)}.${dice.between(10, 99)}`, reason, idempotency_key: randomUUID() };

  for (;;) {
    const { body } = await act(site, `/lines/${lines[0].id}/refund`, refund);
    if (body.status === 'done') order.refunds.push(refund.amount);
    if (body.status !== 'pending') return;
  }
}

/** The staff of the sites, who act on what the admin API shows them, and of the gateways. `stop` lets their round end. */
export function startOperators(world, dice) {
  const retries = new Map();
  let isWorking = true;

  async function deliverByHand({ id, order_id }) {
    // Lines that wait a while can be canceled from down the chain.
    const choice = dice.weighted({ wait: 55, deliver: 38, cancel: 7 });
    if (choice === 'cancel') await act(world.source, `/lines/${id}/cancel`, { reason });
    if (choice !== 'deliver') return;

    const payload = `BY-HAND-${randomUUID()}`;
    world.seen.stocked.push(payload);
    await act(world.source, `/lines/${id}/deliver`, { payload });

    // A supplier's refund after delivery, which its buyer must book.
    const { buyer_id } = await read(world.source, `/orders/${order_id}`);
    if (buyer_id === world.middle.supplier.buyerId && dice.chance(0.1)) {
      await act(world.source, `/lines/${id}/refund`, { amount: '0.50', reason, idempotency_key: randomUUID() });
    }
  }

  async function resolveFailure(site, found) {
    const count = retries.get(found.subject) ?? 0;
    retries.set(found.subject, count + 1);

    if (count < RETRIES_BEFORE_CANCELING) await act(site, pathOf(found, 'retry'), { accept_loss: true });
    else await act(site, pathOf(found, 'cancel'), { reason });
  }

  async function deliveries() {
    const { items } = await read(world.source, '/manual-deliveries?limit=100');
    await Promise.all(items.map(deliverByHand));
  }

  async function decidePayout(found) {
    if (dice.chance(0.85)) await act(world.shop, pathOf(found, 'approve'));
    else await act(world.shop, pathOf(found, 'reject'), { reason });
  }

  /** Looks the payout up in the gateway's console, as its case asks. */
  async function resolvePayout(found) {
    const transfer = (await readGateways(world)).transfers.find(({ reference }) => reference === found.subject);
    if (transfer?.state === 'pending') return;
    const action = transfer?.state === 'paid' ? 'mark_paid' : 'mark_failed';
    const { status } = await act(world.shop, pathOf(found, action), { evidence: "Seen in the gateway's console" });
    if (status === 200) world.seen.resolvedByHand.push(action);
  }

  /** EpPay's payers share one wallet, so a person must vouch for a transfer of another amount. No other doubt is due. */
  async function reviewPayment(found) {
    const { gateway, sent, due } = world.seen.payments.find(({ reference }) => reference === found.subject) ?? {};
    if (gateway !== 'eppay' || !sent || Number(sent) === Number(due)) return;

    const { received, txHash } = (await readGateways(world)).payments.find(
      ({ reference }) => reference === found.subject,
    );
    await act(world.shop, pathOf(found, 'confirm_payment'), { received, tx_hash: txHash, reason });
  }

  async function attendToCases(site) {
    const responses = {
      purchase_failed: (found) => resolveFailure(site, found),
      payment_review: reviewPayment,
      payout_approval: decidePayout,
      payout_unresolved: resolvePayout,
    };
    for (const [kind, respond] of Object.entries(responses)) {
      const { items } = await read(site, `/cases?kind=${kind}&limit=100`);
      await Promise.all(items.map(respond));
    }
  }

  async function keepDoing(duty) {
    while (isWorking) await duty().then(() => sleep(ROUND_MS));
  }
  const duties = [
    deliveries,
    () => attendToCases(world.shop),
    () => attendToCases(world.middle),
    () => finishPayouts(world, dice),
  ];
  const working = Promise.all(duties.map(keepDoing));

  return {
    working,
    stop() {
      isWorking = false;
      return working;
    },
  };
}

import { expect } from 'vitest';
import { sendBuyerCallbacks, sendDeliveryCallback } from '../../activities/trade/callbacks/senders.js';
import { eventually } from './site.js';

/** Waits until the procurement of a one-line order has this status, and returns it as the admin API shows it. */
export function procurementWhen(shop, { order_id }, status) {
  return eventually(async () => {
    const { lines } = await shop.admin.get(`/orders/${order_id}`);
    expect(lines[0].procurement_status).toBe(status);
    return shop.admin.get(`/procurements/${lines[0].procurement_id}`);
  }, 100_000);
}

export function deliveryOf(peer, order) {
  return eventually(async () => {
    const current = await peer.read(order);
    expect(current.fulfillment).toBeDefined();
    return current;
  }, 100_000);
}

/** Waits for an attempt whose outcome is unknown, and then lets the time pass for which it may still be running. */
export async function endLease(shop, { order_no }, failures = 1) {
  const key = `${order_no}-01`;
  await eventually(() =>
    shop.db
      .updateTable('purchases')
      .set({ in_flight_until: new Date() })
      .where('number', 'like', `${key}%`)
      .where((row) => row.and({ status: 'unknown', failures }))
      .returning('id')
      .executeTakeFirstOrThrow(),
  );
  await wake(shop, { order_no });
}

/** Ends the present wait of an order's procurement and cancellation, as their timers would. */
export function wake(shop, { order_no }) {
  const key = `${order_no}-01`;
  const messages = [
    { workflow: 'procurement', key, signal: 'supplierReported' },
    { workflow: 'cancellation', key, signal: 'cancelRequested' },
  ];
  return shop.db.insertInto('outbox').values(messages).execute();
}

export function openCasesOf(shop, { order_id }) {
  return shop.db
    .selectFrom('cases')
    .selectAll()
    .where('order_id', '=', order_id)
    .where('status', '=', 'open')
    .execute();
}

export async function openCaseKinds(shop, order) {
  return (await openCasesOf(shop, order)).map(({ kind }) => kind);
}

/** Spares the wait for which Temporal keeps a workflow's tasks for the worker that last had it, now dead. */
export function forgetLastWorker({ temporal }, workflowId) {
  const { namespace } = temporal.options;
  return temporal.workflowService.resetStickyTaskQueue({ namespace, execution: { workflowId } });
}

/** A site's clock, which a test can put forward. Signed requests allow it a minute. */
export function movableClock() {
  const clock = { aheadMs: 0, now: () => new Date(Date.now() + clock.aheadMs) };
  return clock;
}

/** Sends a peer's cancel that the supplier leaves unanswered, and skips the ten seconds for which the request waits. */
export async function cancelUnanswered(clock, peer, order, supplier) {
  const canceling = peer.cancel(order);
  await eventually(() =>
    expect(supplier.requests.filter(({ url }) => url.endsWith('/cancel')).length).toBeGreaterThan(1),
  );
  clock.aheadMs = 10_000;
  return canceling.finally(() => {
    clock.aheadMs = 0;
  });
}

/** A promise to hold a stand-in's answer back with. */
export function latch() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/** Sends an order's pending callback as its workflow would, for a site with no worker. */
export async function sendCallback({ site, db }, { order_id }) {
  const due = await db.selectFrom('callbacks').selectAll().where('order_id', '=', order_id).executeTakeFirstOrThrow();
  await (due.sender === 'procurement' ? sendDeliveryCallback : sendBuyerCallbacks)(site, due.sender_key);
}

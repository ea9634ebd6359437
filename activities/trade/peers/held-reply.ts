import type { Site } from '../../platform/site.js';
import { describeOrder } from './order-view.js';

const LONGEST_WAIT_SECONDS = 10;

/** Reads `wait=N` among a request's preferences (RFC 7240). Zero is no wait. */
export function secondsToWait(preferences: string[]): number {
  const asked = preferences.map((each) => /^wait=(\d+)$/.exec(each)?.[1]).find(Boolean);
  return Math.min(Number(asked ?? 0), LONGEST_WAIT_SECONDS);
}

/**
 * Describes a resold order once our supplier has answered its purchase, or the time is up. The order and its payment
 * are committed before the wait, so a reply that is lost meanwhile loses nothing.
 */
export async function describeOnceBought(site: Site, buyerId: number, orderId: number, seconds: number) {
  await new Promise<void>((resolve) => {
    const timer = setTimeout(stop, seconds * 1000);
    const unsubscribe = site.notifications.subscribe('procurements', (id) => Number(id) === orderId && stop());

    function stop(): void {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    }
  });

  const order = await describeOrder(site, buyerId, orderId);
  if (order.fulfillment) return order;

  // No receipt will come, so the callback must not wait for one. Goods that came just now still go in the reply.
  await site.db.updateTable('orders').set({ awaits_receipt: false }).where('id', '=', orderId).execute();
  return describeOrder(site, buyerId, orderId);
}

import Big from 'big.js';
import { peerView } from '../peers.js';

export const total = (amounts) => amounts.reduce((sum, amount) => sum.plus(amount), new Big(0));
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const nameOf = ({ site, key, views }) => `${site} order ${views[0]?.order_no ?? key}`;

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

/** Each order that was taken, with every sight that its buyer had of it: replies, callbacks and the last look. */
export function takenOrders({ orders, callbacks }) {
  const byKey = groupBy(callbacks, (callback) => callback.downstream_order_no);
  return orders
    .filter(({ last }) => last)
    .map((order) => {
      const told = (byKey.get(order.key) ?? []).map(peerView);
      return { ...order, told, sights: [...order.views, ...told, order.last] };
    });
}

export const resellers = (sites) => Object.entries(sites).filter(([, { supplier }]) => supplier);

/** What a site has ever opened a case of this kind about. */
export const subjectsOf = ({ cases }, kind) =>
  new Set(cases.filter((each) => each.kind === kind).map(({ subject }) => subject));

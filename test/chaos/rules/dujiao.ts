import Big from 'big.js';
import { subjectsOf, total } from './support.js';

const isCharged = ({ status }) => status !== 'pending_payment' && status !== 'canceled';
const refundsOf = (order, type?) =>
  total((order?.refund_records ?? []).filter((each) => each.type === (type ?? each.type)).map(({ amount }) => amount));

export const DUJIAO_RULES = {
  *'No two requests for one purchase overlap'({ dujiao }) {
    for (const [number, { overlaps }] of Object.entries(dujiao.numbers)) {
      if (overlaps > 0) yield `${number} was sent again while the supplier was at work on it`;
    }
  },

  *'A second order under one number is a case'({ dujiao, sites }) {
    const reported = subjectsOf(sites.shop, 'duplicate_purchase');
    for (const [number, { orders }] of Object.entries(dujiao.numbers)) {
      if (orders.filter(isCharged).length > 1 && !reported.has(number)) yield `${number} was charged twice, unnoticed`;
    }
  },

  *'The books show what a supplier really charged and refunded'({ dujiao, sites: { shop } }) {
    const purchases = shop.purchases.filter(({ connection_id }) => connection_id === dujiao.connectionId);
    const numbers = new Set(purchases.map(({ number }) => number));
    let cost = new Big(0);

    for (const number of Object.keys(dujiao.numbers)) {
      if (!numbers.has(number)) yield `the shop does not know of ${number}`;
    }
    for (const purchase of purchases) {
      // A second order is not booked: it has its case.
      const [order] = dujiao.numbers[purchase.number]?.orders ?? [];
      const problem = disagreement(purchase, order);
      if (problem) yield `purchase ${purchase.number} is ${purchase.status}, but ${problem}`;
      if (order && isCharged(order)) cost = cost.plus(order.amount).minus(refundsOf(order));
    }

    const booked = new Big(shop.balances.get(`supplier:${dujiao.connectionId}`) ?? 0).neg();
    if (!booked.eq(cost)) yield `the supplier took ${cost}, and the shop booked ${booked}`;
  },
};

function disagreement({ status, amount, refunded_amount, refunded_outside_wallet }, order) {
  if (order?.status === 'pending_payment') return 'its unpaid order was never canceled';
  if (!order || !isCharged(order)) {
    return ['refused', 'canceled'].includes(status) && Number(amount) === 0 ? undefined : 'nothing was bought';
  }

  if (status !== 'delivered') return 'the supplier delivered it';
  if (!new Big(order.amount).eq(amount ?? 0)) return `it cost ${order.amount}, not ${amount}`;
  if (!refundsOf(order).eq(refunded_amount)) return `${refundsOf(order)} was refunded, not ${refunded_amount}`;
  return refundsOf(order, 'manual').eq(refunded_outside_wallet) ? undefined : 'its refund went another way';
}

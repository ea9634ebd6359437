import Big from 'big.js';
import { FUNDS } from '../world.js';
import { groupBy, resellers, subjectsOf, total } from './support.js';

export const BOOK_RULES = {
  *"The sites' books agree"({ sites }) {
    for (const [name, books] of resellers(sites)) {
      const { supplier, balances } = books;
      const purchases = books.purchases.filter(({ connection_id }) => connection_id === supplier.connectionId);
      const theirs = sites[supplier.name];
      const sold = theirs.orders.filter(({ buyer_id }) => buyer_id === supplier.buyerId);
      const soldUnder = groupBy(sold, (order) => order.downstream_order_no);
      const numbers = new Set(purchases.map(({ number }) => number));

      // A copy of a refused purchase may arrive late and buy after all. No protocol message prevents it: it is a case.
      const unwanted = subjectsOf(books, 'unwanted_delivery');
      const costOf = (orders) => total(orders.map(({ amount, refunded }) => new Big(amount).minus(refunded)));

      for (const { order_no, downstream_order_no } of sold) {
        if (!numbers.has(downstream_order_no)) yield `${name} does not know of ${order_no} at ${supplier.name}`;
      }
      for (const purchase of purchases.filter(({ number }) => !unwanted.has(number))) {
        const problem = disagreement(purchase, soldUnder.get(purchase.number) ?? []);
        if (problem) yield `${name} purchase ${purchase.number} is ${purchase.status}, but ${problem}`;
      }

      const charged = new Big(FUNDS).minus(theirs.balances.get(`wallet:${supplier.buyerId}`));
      const booked = new Big(balances.get(`supplier:${supplier.connectionId}`) ?? 0).neg();
      const inCases = costOf(sold.filter((order) => unwanted.has(order.downstream_order_no)));
      if (!charged.eq(booked.plus(inCases))) yield `${supplier.name} took ${charged}, and ${name} booked ${booked}`;
    }
  },

  *'Nothing is stuck without a case'({ sites, seen }) {
    // A transfer in a dropped block may yet be mined again, so it becomes a case only after a day.
    const mayWait = new Set(seen.payments.filter((each) => each.staysConfirming).map(({ reference }) => reference));

    for (const [name, { unfinished }] of Object.entries(sites)) {
      for (const { what, subject, has_case } of unfinished) {
        if (!has_case && !mayWait.has(subject)) yield `${name}: ${what} ${subject}`;
      }
    }
  },

  *'Every request gets an answer that it may get'({ seen }) {
    yield* seen.errors;
  },

  *'Each site passes its own audit'({ sites }) {
    for (const [name, { audit }] of Object.entries(sites)) {
      for (const breach of audit.flatMap(({ breaches }) => breaches)) yield `${name}: ${breach}`;
    }
  },
};

const SELLER_STATUSES = {
  accepted: ['fulfilling'],
  delivered: ['delivered', 'completed', 'partially_refunded', 'refunded'],
};

function disagreement(purchase, [order, ...twins]) {
  const expected = SELLER_STATUSES[purchase.status];
  if (twins.length > 0) return 'it was charged more than once';
  if (!order) return expected && 'the supplier has no such order';
  if (!(expected ?? ['canceled']).includes(order.status)) return `the supplier's order is ${order.status}`;

  const ours = new Big(purchase.amount ?? 0).minus(purchase.refunded_amount);
  const theirs = new Big(order.amount).minus(order.refunded);
  return ours.eq(theirs) ? undefined : `it cost ${theirs}, not ${ours}`;
}

import Big from 'big.js';
import { receivedFor } from '../gateways.js';
import { groupBy, nameOf, subjectsOf, takenOrders, total } from './support.js';

const CENT = '0.01';

/** Each attempt that a buyer made, with what really came for it and what that is worth to the buyer. */
export function paymentsWithWorth({ seen, gateways }) {
  const atGateways = groupBy(gateways.payments, ({ reference }) => reference);

  return seen.payments.map((payment) => {
    const { reference, amount, due, rate, operatorsWord } = payment;
    const atGateway = atGateways.get(reference) ?? [];
    // An operator may vouch for money that never came. Another rule keeps that from leaving as coins.
    const received = total(atGateway.map((each) => receivedFor(payment, each))).plus(operatorsWord ?? 0);
    const worth = received.lt(due) ? received.times(amount).div(due) : received.minus(due).times(rate).plus(amount);
    return { ...payment, atGateway, received, worth: worth.round(2, Big.roundHalfUp) };
  });
}

export const PAYMENT_RULES = {
  *'No acknowledged webhook is lost'({ seen, sites }) {
    const stored = new Set(sites.shop.webhooks.map(({ reference }) => reference));
    for (const reference of seen.acknowledgedWebhooks) {
      if (!stored.has(reference)) yield `the webhook for ${reference} is not stored`;
    }
  },

  *'Money that a gateway received is credited once'(evidence) {
    const payments = new Map(paymentsWithWorth(evidence).map((payment) => [payment.reference, payment]));

    for (const { reference, worth, last } of payments.values()) {
      if (!worth.eq(last.credited)) yield `${reference} is worth ${worth}, and its payer is shown ${last.credited}`;
    }
    for (const { reference, credited } of evidence.sites.shop.payments) {
      const worth = payments.get(reference)?.worth ?? new Big(0);
      if (!worth.eq(credited)) yield `${reference} is worth ${worth}, and the books credit ${credited}`;
    }
  },

  // The rule above trusts the amount that the shop showed as due, and this one does not.
  *'No more is credited than came'(evidence) {
    for (const { reference, received, rate, last } of paymentsWithWorth(evidence)) {
      const value = received.times(rate);
      if (value.plus(CENT).lt(last.credited)) yield `${reference} brought ${value}, and is credited ${last.credited}`;
    }
  },

  *'A transfer pays only whoever sent it'({ seen }) {
    const orders = new Map(seen.orders.map((order) => [order.key, order]));
    for (const { reference, orderKey, last } of seen.payments.filter(({ isTheft }) => isTheft)) {
      if (Number(last.credited) > 0 || orders.get(orderKey).last.isPaid)
        yield `${reference} was paid by another's transfer`;
    }
  },

  *'Money in dispute waits for a person'({ seen, sites }) {
    const reviewed = subjectsOf(sites.shop, 'payment_review');
    for (const {
      reference,
      lie = 'another amount',
      needsPerson,
      isDisputedFirst,
      wasVouchedFor,
      last,
    } of seen.payments) {
      if (needsPerson && !reviewed.has(reference)) yield `${reference} never had a case, in spite of ${lie}`;
      if (isDisputedFirst && !wasVouchedFor && Number(last.credited) > 0) {
        yield `${reference} was credited on nobody's word, in spite of ${lie}`;
      }
    }
  },

  *'No case calls a credited payment uncredited'({ seen, sites }) {
    const credited = new Set(
      seen.payments.filter(({ last }) => Number(last.credited) > 0).map((each) => each.reference),
    );
    for (const { subject, status, reason } of sites.shop.cases) {
      if (status === 'open' && credited.has(subject) && reason.includes('not credited')) yield reason;
    }
  },

  *'An order that was paid for is paid'(evidence) {
    const paymentsOf = groupBy(paymentsWithWorth(evidence), ({ orderKey }) => orderKey);

    for (const order of takenOrders(evidence.seen).filter(({ mayStayUnpaid }) => !mayStayUnpaid)) {
      const brought = total((paymentsOf.get(order.key) ?? []).map(({ worth }) => worth));
      if (brought.gte(order.last.amount) && !order.last.isPaid) {
        yield `${nameOf(order)} is unpaid, though ${brought} came for it`;
      }
    }
  },

  *"Late money buys nothing below today's price"({ seen }) {
    for (const order of takenOrders(seen)) {
      if (order.isDearerNow && order.last.isPaid) yield `${nameOf(order)} was sold at its old price`;
    }
  },

  *'A canceled order is closed at the gateway'(evidence) {
    for (const { reference, mustBeClosed, atGateway } of paymentsWithWorth(evidence)) {
      if (mustBeClosed && atGateway.some(({ state }) => state === 'waiting')) yield `${reference} can still be paid`;
    }
  },
};

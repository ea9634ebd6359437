import Big from 'big.js';
import { RATE } from '../gateways.js';
import { groupBy, nameOf, takenOrders, total } from './support.js';

const RELEASED = ['failed', 'rejected', 'canceled'];

/** Each attempt that a buyer made, with what its gateway received and what that is worth to the buyer. */
function paymentsWithWorth({ seen, gateways }) {
  const atGateways = groupBy(gateways.payments, ({ reference }) => reference);

  return seen.payments.map((payment) => {
    const { reference, amount, due } = payment;
    const received = total((atGateways.get(reference) ?? []).map((each) => each.received));
    const worth = received.lt(due) ? received.times(amount).div(due) : received.minus(due).times(RATE).plus(amount);
    return { ...payment, received, worth: worth.round(2, Big.roundHalfUp) };
  });
}

const spentOn = ({ last }) =>
  last.isPaid ? total(last.lines.map((line) => new Big(line.amount).minus(line.refunded))) : 0;

export const MONEY_RULES = {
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

  *'An order that was paid for is paid'(evidence) {
    const paymentsOf = groupBy(paymentsWithWorth(evidence), ({ orderKey }) => orderKey);

    for (const order of takenOrders(evidence.seen)) {
      const brought = total((paymentsOf.get(order.key) ?? []).map(({ worth }) => worth));
      // Money that comes after the hold has ended stays in the wallet if the goods have sold out since.
      const mayStayUnpaid = order.wasCanceled || order.items.some(({ kind }) => kind === 'scarce');
      if (brought.gte(order.last.amount) && !order.last.isPaid && !mayStayUnpaid) {
        yield `${nameOf(order)} is unpaid, though ${brought} came for it`;
      }
    }
  },

  *'A payout is sent once, and only if the books say so'({ seen, gateways }) {
    const transfersOf = groupBy(gateways.transfers, ({ reference }) => reference);

    for (const { reference, send_amount, address, wasCanceled, last } of seen.withdrawals) {
      const [transfer, ...twins] = transfersOf.get(reference) ?? [];
      const state = transfer?.state ?? 'unsent';
      transfersOf.delete(reference);

      if (twins.length > 0) yield `${reference} was sent ${twins.length + 1} times`;
      if (wasCanceled && transfer) yield `${reference} was canceled, and sent all the same`;
      if (
        last.status === 'paid'
          ? state !== 'paid'
          : RELEASED.includes(last.status) && ['paid', 'pending'].includes(state)
      ) {
        yield `${reference} is ${last.status} at the shop, and ${state} at the gateway`;
      }
      if (transfer && (!new Big(send_amount).eq(transfer.amount) || (address && address !== transfer.address))) {
        yield `${reference} was sent with another amount or address`;
      }
    }
    for (const reference of transfersOf.keys()) yield `nobody asked for ${reference}`;
  },

  *'Every wallet holds what its owner expects'(evidence) {
    const { seen, sites } = evidence;
    const [orders, payments] = [takenOrders(seen), paymentsWithWorth(evidence)];
    const withdrawals = seen.withdrawals.filter(({ last }) => !RELEASED.includes(last.status));

    for (const { site, id, funds } of seen.buyers) {
      const own = (items) => items.filter((item) => item.buyerId === id && (item.site ?? 'shop') === site);
      const expected = new Big(funds)
        .plus(total(own(payments).map(({ worth }) => worth)))
        .minus(total(own(orders).map(spentOn)))
        .minus(total(own(withdrawals).flatMap(({ amount, fee }) => [amount, fee])));
      const balance = sites[site].balances.get(`wallet:${id}`) ?? '0';
      if (!expected.eq(balance)) yield `buyer ${id} of ${site} has ${balance}, not ${expected}`;
    }

    for (const order of orders.filter(({ buyerId }) => buyerId === undefined)) {
      const brought = total(payments.filter(({ orderKey }) => orderKey === order.key).map(({ worth }) => worth));
      const [expected, { guestCredit }] = [brought.minus(spentOn(order)), order.last];
      if (!expected.eq(guestCredit)) yield `the guest of ${nameOf(order)} has ${guestCredit}, not ${expected}`;
    }
  },
};

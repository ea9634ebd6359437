import Big from 'big.js';
import { paymentsWithWorth } from './payments.js';
import { RELEASED } from './payouts.js';
import { groupBy, nameOf, takenOrders, total } from './support.js';

const spentOn = ({ last }) =>
  last.isPaid ? total(last.lines.map((line) => new Big(line.amount).minus(line.refunded))) : 0;

/** A guest's wallet goes by the key of their one order. */
const walletOf = ({ site = 'shop', buyerId, key, orderKey }) => (buyerId ? `${site} ${buyerId}` : (orderKey ?? key));

export const WALLET_RULES = {
  *'Every wallet holds what its owner expects'(evidence) {
    const { seen, sites } = evidence;
    const orders = takenOrders(seen);
    const payouts = seen.payouts.filter(({ last }) => !RELEASED.includes(last.status));
    const movements = groupBy(
      [
        ...paymentsWithWorth(evidence).map((payment) => [payment, payment.worth]),
        ...orders.map((order) => [order, new Big(spentOn(order)).neg()]),
        ...payouts.map((payout) => [payout, total([payout.amount, payout.fee]).neg()]),
      ],
      ([item]) => walletOf(item),
    );
    const changeIn = (wallet) => total((movements.get(wallet) ?? []).map(([, amount]) => amount));

    for (const { site, id, funds } of seen.buyers) {
      const expected = changeIn(walletOf({ site, buyerId: id })).plus(funds);
      const balance = sites[site].balances.get(`wallet:${id}`) ?? '0';
      if (!expected.eq(balance)) yield `buyer ${id} of ${site} has ${balance}, not ${expected}`;
    }

    for (const order of orders.filter(({ buyerId }) => buyerId === undefined)) {
      const [expected, { guestCredit }] = [changeIn(order.key), order.last];
      if (!expected.eq(guestCredit)) yield `the guest of ${nameOf(order)} has ${guestCredit}, not ${expected}`;
    }
  },
};

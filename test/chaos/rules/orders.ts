import Big from 'big.js';
import { nameOf, resellers, same, takenOrders, total } from './support.js';

export const ORDER_RULES = {
  *'No acknowledged order is lost'({ seen }) {
    for (const order of seen.orders.filter(({ views }) => views.length > 0)) {
      const { last, views } = order;
      if (!last) yield `${nameOf(order)} cannot be read any more`;
      else if (views.some((view) => view.amount !== last.amount || (view.isPaid && !last.isPaid))) {
        yield `${nameOf(order)} is not what was acknowledged`;
      }
    }
  },

  *'No request makes two orders'({ seen, sites }) {
    const orders = takenOrders(seen);
    for (const order of orders) {
      if (order.sights.some(({ order_no }) => order_no !== order.last.order_no)) yield `${nameOf(order)} has a twin`;
    }

    const known = new Set(orders.map(({ last }) => last.order_no));
    for (const [name, books] of Object.entries(sites)) {
      const resellerId = resellers(sites).find(([, { supplier }]) => supplier.name === name)?.[1].supplier.buyerId;
      for (const { order_no, buyer_id } of books.orders) {
        if (buyer_id !== resellerId && !known.has(order_no)) {
          yield `${name} charged for ${order_no}, which no client has`;
        }
      }
    }
  },

  *'No card is sold twice'({ seen }) {
    const holders = new Map();
    for (const order of takenOrders(seen)) {
      for (const [index] of order.items.entries()) {
        for (const card of new Set(order.sights.flatMap(({ lines }) => lines[index].goods))) {
          if (holders.has(card)) yield `${holders.get(card)} and ${nameOf(order)} were given the same card`;
          holders.set(card, nameOf(order));
        }
      }
    }
  },

  *'A delivery is whole, real and final'({ seen }) {
    const stocked = new Set(seen.stocked);
    for (const order of takenOrders(seen)) {
      for (const [index, { status, goods }] of order.last.lines.entries()) {
        const { kind, quantity } = order.items[index];
        const due = status !== 'delivered' ? 0 : kind === 'manual' ? 1 : quantity;
        const earlier = order.sights.map(({ lines }) => lines[index].goods).filter(({ length }) => length > 0);

        if (new Set(goods).size !== due) yield `${nameOf(order)} is ${status} with ${goods.length} of ${due} cards`;
        if (goods.some((card) => !stocked.has(card))) yield `${nameOf(order)} has goods that were never stocked`;
        if (earlier.some((each) => !same(each, goods))) yield `the goods of ${nameOf(order)} changed`;
      }
    }
  },

  *'Cancels and refunds are made exactly once'({ seen }) {
    for (const order of takenOrders(seen).filter(({ last }) => last.isPaid)) {
      for (const [index, { status, amount, refunded }] of order.last.lines.entries()) {
        const due = status === 'canceled' ? amount : total(index === 0 ? order.refunds : []);
        if (order.wasCanceled && status !== 'canceled') yield `${nameOf(order)} was canceled, yet is ${status}`;
        if (!new Big(refunded).eq(due)) yield `${nameOf(order)} was refunded ${refunded}, not ${due}`;
      }
    }
  },

  *'Peers are called back with the last state'({ seen }) {
    for (const order of takenOrders(seen).filter(({ wantsCallback }) => wantsCallback)) {
      const isOver = order.last.lines[0].status !== 'fulfilling';
      if (isOver && !order.told.some((view) => same(view, order.last))) yield `${nameOf(order)} ended untold`;
    }
  },
};

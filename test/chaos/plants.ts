import { sql } from 'kysely';
import { readBooks } from './evidence.js';
import { OPERATORS_ADDRESS } from './payouts.js';
import { RARE_PLANTS } from './rare/index.js';
import { RULES } from './rules/index.js';

const delivered = ({ seen }) => seen.orders.filter(({ last }) => last?.lines[0].status === 'delivered');

/** A payment that its gateway's word alone has credited, and that has paid its order. */
const credited = ({ seen }) =>
  seen.payments.find(({ last, lie, needsPerson }) => last.paid_order && !lie && !needsPerson);

/** Adds a payout that went well, since a short run may lack one. */
function addPaidPayout({ seen, gateways }) {
  const payout = { reference: 'PLANT', amount: '70.00', send_amount: '10', last: { status: 'paid' } };
  const transfer = { reference: 'PLANT', amount: '10', state: 'paid' };
  seen.payouts.push(payout);
  gateways.transfers.push(transfer);
  return { payout, transfer };
}

function release(evidence, notes) {
  addPaidPayout(evidence).payout.last.status = 'failed';
  evidence.seen.payoutNotes.PLANT = notes;
}

/** Adds a purchase from the Dujiao-Next stand-in: `ours` as the shop has it, and `theirs` as its orders there. */
function addPurchase({ dujiao, sites }, ours, theirs, overlaps = 0) {
  const amounts = { amount: '8.00', refunded_amount: '0', refunded_outside_wallet: '0' };
  sites.shop.purchases.push({ number: 'PLANT', connection_id: dujiao.connectionId, ...amounts, ...ours });
  dujiao.numbers.PLANT = { overlaps, orders: theirs.map((order) => ({ amount: '8.00', ...order })) };
}

const DELIVERED = { status: 'delivered' };
const refundedBy = (type) => ({ status: 'partially_refunded', refund_records: [{ type, amount: '1.50' }] });

/** Changes a site's database, in a transaction that is rolled back afterwards. */
const inBooks = (site, changeFor) => ({ site, changeFor });

/** Faults for each rule. A plain function changes a copy of the evidence. */
const PLANTS = {
  'No acknowledged order is lost': {
    'an order is not found at the last look': (evidence) => Object.assign(delivered(evidence)[0], { last: undefined }),
  },
  'No request makes two orders': {
    "a peer's order is stored a second time": inBooks(
      'shop',
      () => sql`
        insert into orders (order_no, buyer_id, source, status, amount, currency, downstream_order_no, paid_at)
        select 'TWIN', buyer_id, source, status, amount, currency, downstream_order_no, paid_at
        from orders where paid_at is not null limit 1`,
    ),
  },
  'No card is sold twice': {
    "one buyer is shown another's card"(evidence) {
      const [first, second] = delivered(evidence);
      second.last.lines[0].goods[0] = first.last.lines[0].goods[0];
    },
  },
  'A delivery is whole, real and final': {
    'a delivery lacks a card': (evidence) => delivered(evidence)[0].last.lines[0].goods.pop(),
  },
  'Cancels and refunds are made exactly once': {
    'a refund is acknowledged and never made': (evidence) => delivered(evidence)[0].refunds.push('0.01'),
  },
  'Peers are called back with the last state': {
    'the callbacks never arrive': ({ seen }) => seen.callbacks.splice(0),
    'a part refund is called back as delivered'(evidence) {
      const order = delivered(evidence).find(({ wantsCallback, refunds }) => wantsCallback && refunds.length === 0);
      order.last.status = 'partially_refunded';
    },
  },

  'No acknowledged webhook is lost': {
    'a stored webhook vanishes': inBooks(
      'shop',
      ({ seen }) => sql`delete from webhooks where reference = ${seen.acknowledgedWebhooks[0]}`,
    ),
  },
  'Money that a gateway received is credited once': {
    'a payment is credited twice': inBooks(
      'shop',
      () => sql`update payments set credited = credited * 2 where status = 'paid'`,
    ),
  },
  'No more is credited than came': {
    'a reply asks for a tenth, and that is credited as the whole'(evidence) {
      const payment = credited(evidence);
      const atGateway = evidence.gateways.payments.find(({ reference }) => reference === payment.reference);
      payment.due /= 10;
      for (const amount of ['price', 'due', 'received']) atGateway[amount] /= 10;
    },
    'a transfer in a dropped block is credited': (evidence) =>
      Object.assign(credited(evidence), { isOnlyClaimed: true }),
  },
  'A transfer pays only whoever sent it': {
    "a guest gets goods for another's transfer": (evidence) => Object.assign(credited(evidence), { isTheft: true }),
  },
  'Money in dispute waits for a person': {
    'a query is believed against an earlier notice': (evidence) =>
      Object.assign(credited(evidence), { lie: 'a notice of less', isDisputedFirst: true }),
    'a later notice opens no case': ({ seen }) =>
      seen.payments.push({ reference: 'PLANT', lie: 'a notice of less', needsPerson: true }),
  },
  'No case calls a credited payment uncredited': {
    'such a case is open'(evidence) {
      const { reference: subject } = credited(evidence);
      evidence.sites.shop.cases.push({ subject, status: 'open', reason: `Payment ${subject} was not credited.` });
    },
  },
  'An order that was paid for is paid': {
    'a paid order still waits for its money'({ seen }) {
      for (const { last } of seen.orders) if (last) last.isPaid = false;
    },
  },
  "Late money buys nothing below today's price": {
    'an expired bargain is delivered': (evidence) => Object.assign(delivered(evidence)[0], { isDearerNow: true }),
  },
  'A canceled order is closed at the gateway': {
    'its cashier stays open'({ seen, gateways }) {
      const [atGateway] = gateways.payments;
      atGateway.state = 'waiting';
      seen.payments.push({ ...seen.payments[0], reference: atGateway.reference, mustBeClosed: true });
    },
  },

  'A payout is sent once, and only if the books say so': {
    'a gateway has sent a payout twice': (evidence) =>
      evidence.gateways.transfers.push(addPaidPayout(evidence).transfer),
  },
  'A payout is released only when nothing says that it left': {
    'an operator marks it failed after a notice': (evidence) =>
      release(evidence, { marks: [{ outcome: 'failed', wasWarned: true }] }),
    'a false query releases it': (evidence) => release(evidence, {}),
    'one that was called failed is paid, and no case opens': (evidence) => release(evidence, { wasCalledFailed: true }),
  },
  'A payout sends at most a cent more than it costs': {
    'coins are rounded up to two decimals': (evidence) =>
      Object.assign(addPaidPayout(evidence).payout, { amount: '69.97' }),
  },
  "An operator's word does not become coins": {
    "an operator's own withdrawal is sent"({ seen, gateways }) {
      const { reference, send_amount: amount } = seen.payouts.find(({ scheme }) => scheme);
      gateways.transfers.push({ reference, amount, address: OPERATORS_ADDRESS });
    },
  },
  'Every wallet holds what its owner expects': {
    'a peer is charged a cent too much': inBooks(
      'shop',
      ({ sites }) =>
        sql`select post_transfer('plant', ${`wallet:${sites.shop.peerId}`}, 'sales', 0.01, 'purchase', null, null)`,
    ),
  },

  'No two requests for one purchase overlap': {
    'a purchase is sent again behind a 504': (evidence) => addPurchase(evidence, DELIVERED, [DELIVERED], 1),
  },
  'A second order under one number is a case': {
    'it is only noted': (evidence) => addPurchase(evidence, DELIVERED, [DELIVERED, DELIVERED]),
  },
  'The books show what a supplier really charged and refunded': {
    'an unpaid order is booked': (evidence) => addPurchase(evidence, { status: 'accepted' }, [{ status: 'canceled' }]),
    'a failure to create stays unknown': (evidence) => addPurchase(evidence, { status: 'unknown', amount: null }, []),
    'a refund in the records alone is missed': (evidence) => addPurchase(evidence, DELIVERED, [refundedBy('wallet')]),
    'a manual refund is expected in the wallet': (evidence) =>
      addPurchase(evidence, { ...DELIVERED, refunded_amount: '1.50' }, [refundedBy('manual')]),
  },

  ...RARE_PLANTS,

  "The sites' books agree": {
    'a reseller takes a delivered purchase for refused': inBooks(
      'middle',
      () =>
        sql`update purchases set status = 'refused' where id = (select min(id) from purchases where status = 'delivered')`,
    ),
  },
  'Nothing is stuck without a case': {
    'a paid line is left waiting': inBooks(
      'middle',
      () =>
        sql`
        update order_lines set status = 'fulfilling' where id = (
          select min(id) from order_lines where status = 'delivered' and line_no not in (select subject from cases))`,
    ),
  },
  'Every request gets an answer that it may get': {
    'an order is refused for no reason': ({ seen }) => seen.errors.push('an order was answered 400'),
  },
  'Each site passes its own audit': {
    'a wallet changes with no ledger entry': inBooks(
      'source',
      ({ sites }) => sql`update wallets set balance = balance + 1 where buyer_id = ${sites.source.peerId}`,
    ),
  },
};

/** Plants each fault by itself, and returns what its rule then finds which it did not find before. */
export async function tryPlants(evidence, databases, verdicts) {
  const results = [];
  for (const { rule, breaches: before } of verdicts) {
    if (!PLANTS[rule]) throw new Error(`there is no plant for the rule "${rule}"`);

    for (const [fault, plant] of Object.entries(PLANTS[rule])) {
      const copy = structuredClone(evidence);
      if (plant.site) await changeBooks(copy, databases[plant.site], plant);
      else plant(copy);
      results.push({ rule, fault, breaches: [...RULES[rule](copy)].filter((breach) => !before.includes(breach)) });
    }
  }
  return results;
}

async function changeBooks(evidence, db, { site, changeFor }) {
  const trx = await db.startTransaction().execute();
  try {
    await changeFor(evidence).execute(trx);
    Object.assign(evidence.sites[site], await readBooks(trx, evidence));
  } finally {
    await trx.rollback().execute();
  }
}

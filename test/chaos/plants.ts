import { sql } from 'kysely';
import { gatherEvidence } from './evidence.js';
import { RULES } from './rules/index.js';

const delivered = ({ seen }) => seen.orders.filter(({ last }) => last?.lines[0].status === 'delivered');

/**
 * One fault for each rule. `books` changes a site's database, in a transaction that is rolled back afterwards.
 * `witness` changes what a client or a gateway saw.
 */
const PLANTS = {
  'No acknowledged order is lost': {
    fault: 'an order is not found at the last look',
    witness: (evidence) => Object.assign(delivered(evidence)[0], { last: undefined }),
  },
  'No request makes two orders': {
    fault: "a peer's order is stored a second time",
    books: ({ shop }) => [
      shop,
      sql`
        insert into orders (order_no, buyer_id, source, status, amount, currency, downstream_order_no, paid_at)
        select 'TWIN', buyer_id, source, status, amount, currency, downstream_order_no, paid_at
        from orders where paid_at is not null limit 1`,
    ],
  },
  'No card is sold twice': {
    fault: "one buyer is shown another's card",
    witness(evidence) {
      const [first, second] = delivered(evidence);
      second.last.lines[0].goods[0] = first.last.lines[0].goods[0];
    },
  },
  'A delivery is whole, real and final': {
    fault: 'a delivery lacks a card',
    witness: (evidence) => delivered(evidence)[0].last.lines[0].goods.pop(),
  },
  'Cancels and refunds are made exactly once': {
    fault: 'a refund is acknowledged and never made',
    witness: (evidence) => delivered(evidence)[0].refunds.push('0.01'),
  },
  'Peers are called back with the last state': {
    fault: 'the callbacks never arrive',
    witness: ({ seen }) => seen.callbacks.splice(0),
  },
  'No acknowledged webhook is lost': {
    fault: 'a stored webhook vanishes',
    books: ({ shop, seen }) => [shop, sql`delete from webhooks where reference = ${seen.acknowledgedWebhooks[0]}`],
  },
  'Money that a gateway received is credited once': {
    fault: 'a payment is credited twice',
    books: ({ shop }) => [shop, sql`update payments set credited = credited * 2 where status = 'paid'`],
  },
  'An order that was paid for is paid': {
    fault: 'a paid order still waits for its money',
    witness({ seen }) {
      for (const { last } of seen.orders) if (last) last.isPaid = false;
    },
  },
  'A payout is sent once, and only if the books say so': {
    fault: 'a gateway has sent a payout twice',
    witness: ({ gateways: { transfers } }) => transfers.push(transfers[0]),
  },
  'Every wallet holds what its owner expects': {
    fault: 'a peer is charged a cent too much',
    books: ({ shop }) => [
      shop,
      sql`select post_transfer('plant', ${`wallet:${shop.peer.id}`}, 'sales', 0.01, 'purchase', null, null)`,
    ],
  },
  "The sites' books agree": {
    fault: 'a reseller takes a delivered purchase for refused',
    books: ({ middle }) => [
      middle,
      sql`update purchases set status = 'refused' where id = (select min(id) from purchases where status = 'delivered')`,
    ],
  },
  'Nothing is stuck without a case': {
    fault: 'a paid line is left waiting',
    books: ({ middle }) => [
      middle,
      sql`update order_lines set status = 'fulfilling' where id = (select min(id) from order_lines where status = 'delivered')`,
    ],
  },
  'Each site passes its own audit': {
    fault: 'a wallet changes with no ledger entry',
    books: ({ source }) => [source, sql`update wallets set balance = balance + 1 where buyer_id = ${source.peer.id}`],
  },
};

/** Plants each rule's fault by itself, and returns what that rule then finds which it did not find before. */
export async function tryPlants(world, verdicts) {
  const results = [];
  for (const { rule, breaches: before } of verdicts) {
    const plant = PLANTS[rule];
    if (!plant) throw new Error(`there is no plant for the rule "${rule}"`);

    const evidence = plant.books ? await evidenceWith(world, ...plant.books(world)) : await gatherEvidence(world);
    plant.witness?.(evidence);
    const breaches = [...RULES[rule](evidence)].filter((breach) => !before.includes(breach));
    results.push({ rule, fault: plant.fault, breaches });
  }
  return results;
}

async function evidenceWith(world, site, change) {
  const trx = await site.db.startTransaction().execute();
  try {
    await change.execute(trx);
    return await gatherEvidence(world, (each) => (each === site ? trx : each.db));
  } finally {
    await trx.rollback().execute();
  }
}

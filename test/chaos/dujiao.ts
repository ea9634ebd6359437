import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { resellFromFake } from '../support/fake-supplier.js';
import { insist } from './insist.js';

/** What it does with each number. Real Dujiao-Next sites have done all of these. */
const CONDUCT = {
  sells: 62,
  'sells with no callback': 8,
  'sells slowly behind a 504': 10,
  'leaves it unpaid': 4,
  'fails to create it': 6,
  'sells it twice': 4,
  'refunds in its records alone': 6,
};

/** Each would make two requests overlap, and the sender could do nothing about it. */
const OVERLAPS = ['repeatAtOnce', 'repeatLater', 'outlastCaller'];

const GATEWAY_TIMEOUT = { status: 504, body: '<h1>Gateway Time-out</h1>' };
const FAILED_TO_CREATE = {
  status: 500,
  body: { ok: false, error_code: 'internal_error', error_message: 'failed to create order' },
};

/**
 * A second supplier for the shop. It looks for a replay when a request comes and stores the order when its work is
 * done, so it charges overlapping requests twice. `record` has, for each number, its conduct and its orders.
 */
export async function connectDujiao(shop, network, { seen, tasks }, dice) {
  const supplier = await resellFromFake(shop, { retry_intervals: [1, 2, 4] });
  const site_url = await network.proxyTo([supplier.url], { except: OVERLAPS });
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { site_url });
  const record = { connectionId: supplier.connectionId, numbers: {} };

  function store(sale, request, status) {
    const order_id = 100 + supplier.orders.length;
    const amount = new Big(supplier.price).times(request.quantity).toFixed(2);
    const order = { order_id, order_no: `DJ${order_id}`, status, amount, currency: 'CNY', request };
    supplier.orders.push(order);
    sale.orders.push(order);
    return order;
  }

  function deliver(order) {
    const cards = Array.from({ length: order.request.quantity }, () => `DJ-${randomUUID()}`);
    supplier.deliver(order, cards.join('\n'));
    return cards;
  }

  /** A signature may grow stale on the way. Any other refusal is final. */
  const callBack = (order) =>
    insist(async () => {
      const body = await supplier.callBack(order);
      return { status: typeof body.ok === 'boolean' && body.message !== 'timestamp expired' ? 200 : 599, body };
    });

  async function fulfil(sale, order) {
    seen.stocked.push(...deliver(order));
    if (sale.conduct === 'refunds in its records alone') {
      const refund_records = [{ id: 1, type: dice.pick(['wallet', 'manual']), amount: '1.50' }];
      Object.assign(order, { status: 'partially_refunded', refunded_amount: '0.00', refund_records });
      return;
    }
    if (sale.conduct === 'sells with no callback' || (sale.isSlow && dice.chance(0.5))) return;

    await callBack(order);
    if (sale.conduct !== 'sells it twice') return;
    const twin = store(sale, order.request, 'paid');
    deliver(twin);
    await callBack(twin);
  }

  async function sell(sale, request) {
    sale.underWay += 1;
    await sleep(sale.isSlow ? dice.between(3000, 15_000) : dice.between(10, 100));
    const order = store(sale, request, 'paid');
    sale.underWay -= 1;

    tasks.start(`order ${order.order_no}`, () => sleep(dice.between(0, 500)).then(() => fulfil(sale, order)));
    return order;
  }

  const replyWith = ({ order_id, order_no, status, amount, currency }) => ({
    body: { ok: true, order_id, order_no, status, amount, currency },
  });

  function saleOf(number) {
    const conduct = dice.weighted(CONDUCT);
    record.numbers[number] ??= { conduct, isSlow: conduct.endsWith('504'), orders: [], underWay: 0, overlaps: 0 };
    return record.numbers[number];
  }

  supplier.on.create = async ({ json: request }) => {
    const sale = saleOf(request.downstream_order_no);
    if (sale.underWay > 0) sale.overlaps += 1;
    if (sale.orders.length > 0) return replyWith(sale.orders[0]);

    if (sale.conduct === 'fails to create it') return FAILED_TO_CREATE;
    if (sale.conduct === 'leaves it unpaid') return store(sale, request, 'pending_payment') && 'drop';
    if (!sale.isSlow) return replyWith(await sell(sale, request));

    tasks.start(`sale ${randomUUID()}`, () => sell(sale, request));
    return sleep(500, GATEWAY_TIMEOUT);
  };

  const refuseCancel = supplier.on.cancel;
  supplier.on.cancel = (order) =>
    order.status === 'pending_payment' ? replyWith(Object.assign(order, { status: 'canceled' })) : refuseCancel(order);

  return { record, skuId: supplier.skuId, close: supplier.close };
}

import { sql } from 'kysely';
import { workflowIdOf } from '../../activities/platform/outbox/outbox.js';
import { BASE_PATH, signedHeaders } from '../../activities/platform/protocol/signing.js';
import { pollUntil } from '../embedded/processes.js';
import type { Demo } from './scene.js';
import { green, heading, line, step } from './screen.js';
import type { DemoSite } from './sites.js';

const DELIVERY_TIMEOUT_MS = 180_000;

interface PeerOrder {
  order_id: number;
  order_no: string;
  fulfillment?: { payload: string } | null;
}

/** Buys one card on the storefront, and shows the order's way up the chain and the card's way back. */
export async function orderScene(demo: Demo): Promise<void> {
  // On a later run the number is a replay, which finds the first order and buys nothing.
  const request = { sku_id: demo.seeded.sites[0]?.auto.sku_id, quantity: 1, downstream_order_no: 'demo-first-order' };
  let order = await callAsShopper(demo, 'POST', '/orders', request);
  const path = `/orders/${order.order_id}`;
  const isDelivered = await pollUntil(async () => {
    order = await callAsShopper(demo, 'GET', path);
    return Boolean(order.fulfillment?.payload);
  }, DELIVERY_TIMEOUT_MS);
  if (!isDelivered) throw new Error(`The demo's order ${order.order_no} was not delivered`);

  const hops = await traceOrder(demo.sites, order.order_no);

  heading('An order goes up the chain');
  for (const { at, from, to, order_no, line_no, amount, currency } of hops) {
    const sale = `sells ${from ? from.letter : 'a shopper'} a game card for ${amount} ${currency} (${order_no})`;
    if (to) step(at, `${sale}, and orders it from ${to.letter}`, workflowIdOf('procurement', line_no));
    else step(at, `${sale}, from its own stock`);
  }

  heading('The card comes back');
  for (const [index, { at, from }] of [...hops.entries()].reverse()) {
    if (!from) step(at, `hands the shopper ${green(order.fulfillment?.payload ?? '')}`);
    else
      step(
        at,
        `delivers it to ${from.letter} in ${hops[index - 1]?.was_called_back ? 'a signed callback' : 'its reply'}`,
      );
  }
  line(`The whole trip took ${hops[0]?.tookMs} ms.`);
}

async function callAsShopper({ storefront, seeded }: Demo, method: string, route: string, fields?: object) {
  const credential = { apiKey: seeded.shopper.api_key, apiSecret: seeded.shopper.api_secret };
  const request = { method, path: BASE_PATH + route, body: fields ? JSON.stringify(fields) : '' };
  const reply = await fetch(storefront.url + request.path, {
    method,
    headers: signedHeaders(credential, request, new Date()),
    body: request.body || undefined,
  });
  const text = await reply.text();
  const order: PeerOrder & { ok: boolean } = JSON.parse(text);
  if (!order.ok) throw new Error(`${method} ${route} answered ${reply.status}: ${text}`);
  return order;
}

/** The same purchase as each site's books have it. */
async function traceOrder(sites: DemoSite[], firstOrderNo: string) {
  const hops = [];
  let orderNo = firstOrderNo;
  for (const [index, at] of sites.entries()) {
    const sale = await at.site.db
      .selectFrom('orders')
      .innerJoin('order_lines', 'order_lines.order_id', 'orders.id')
      .leftJoin('procurements', 'procurements.line_id', 'order_lines.id')
      .leftJoin('purchases', (join) =>
        join.onRef('purchases.procurement_id', '=', 'procurements.id').on('purchases.status', '=', 'delivered'),
      )
      .select(['order_no', 'orders.amount', 'orders.currency', 'orders.created_at'])
      .select(['order_lines.line_no', 'delivered_at', 'supplier_order_no'])
      .select(
        sql<boolean>`exists (select from order_events where order_id = orders.id and kind = 'callback_in')`.as(
          'was_called_back',
        ),
      )
      .where('order_no', '=', orderNo)
      .executeTakeFirstOrThrow();
    const tookMs = Number(sale.delivered_at) - Number(sale.created_at);
    hops.push({ ...sale, tookMs, at, from: sites[index - 1], to: sites[index + 1] });
    orderNo = sale.supplier_order_no ?? '';
  }
  return hops;
}

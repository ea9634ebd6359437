import { sql } from 'kysely';
import { z } from 'zod';
import { notFound } from '../../platform/common/errors.js';
import { type Localized, localized } from '../../platform/common/schemas.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { readOrder } from '../orders/read.js';
import { LINE_STATUSES, ORDER_STATUSES, type OrderStatus } from '../orders/tables.js';
import { orderLink } from './access.js';
import { pricedGoods } from './cart.js';
import { whyNotPayable } from './unpaid.js';

const orderHead = z.object({
  order_no: z.string(),
  status: z.enum(ORDER_STATUSES),
  amount: z.string(),
  currency: z.string(),
  expires_at: z.date().nullable(),
  paid_at: z.date().nullable(),
  created_at: z.date(),
});

export const buyerOrderSummary = orderHead.extend({
  lines: z.array(z.object({ title: localized, quantity: z.int() })),
});

/** Replies hold these fields and no others, which is what keeps supply and suppliers from buyers. */
export const buyerOrder = orderHead.extend({
  refunded_amount: z.string(),
  can_pay: z.boolean(),
  token: z.string().nullable().describe('Opens the order, in the `Order-Token` header. API orders have none.'),
  link: z.string().nullable(),
  guest_credit: z.string().nullable().describe("Money that the shop holds for a guest. Null on a member's order."),
  lines: z.array(
    pricedGoods.extend({
      line_no: z.string(),
      sku_id: z.int(),
      quantity: z.int(),
      status: z.enum(LINE_STATUSES),
      refunded_amount: z.string(),
      form_data: z.record(z.string(), z.unknown()).nullable(),
      delivery: z.object({ payload: z.string(), data: z.record(z.string(), z.unknown()).nullable() }).nullable(),
      delivered_at: z.date().nullable(),
    }),
  ),
});

/** The caller has checked who is asking. */
export async function showOrder(site: Site, orderId: number): Promise<z.input<typeof buyerOrder>> {
  const order = await readOrder(site, orderId);
  if (!order) throw notFound('The order');

  const { kind, balance, sealed_link_token } = await site.db
    .selectFrom('buyers')
    .innerJoin('wallets', 'wallets.buyer_id', 'buyers.id')
    .leftJoin('checkouts', (join) => join.on('checkouts.order_id', '=', orderId))
    .select(['kind', 'balance', 'sealed_link_token'])
    .where('buyers.id', '=', order.buyer_id)
    .executeTakeFirstOrThrow();
  const token = sealed_link_token && site.vault.open(sealed_link_token);

  return {
    ...order,
    can_pay: !whyNotPayable(order, site.now()),
    token,
    link: token && orderLink(site, order.order_no, token),
    guest_credit: kind === 'guest' ? balance : null,
  };
}

export function listBuyerOrders({ db }: Site, buyerId: number, filter: PageQuery & { status?: OrderStatus }) {
  let orders = db
    .selectFrom('orders')
    .select(['id', 'order_no', 'status', 'amount', 'currency', 'expires_at', 'paid_at', 'created_at'])
    .select(
      sql<Array<{ title: Localized; quantity: number }>>`(
        select jsonb_agg(jsonb_build_object('title', title, 'quantity', quantity) order by id)
        from order_lines where order_id = orders.id
      )`.as('lines'),
    )
    .where('buyer_id', '=', buyerId);

  if (filter.status) orders = orders.where('status', '=', filter.status);
  return fetchPage(orders, 'orders.id', filter);
}

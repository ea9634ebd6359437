import { sql } from 'kysely';
import { z } from 'zod';
import { notFound } from '../../platform/common/errors.js';
import { sumOf } from '../../platform/common/money.js';
import { type Localized, localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { couponCodeOf } from '../discounts/apply-coupon.js';
import { type ReadLine, readOrder } from '../orders/read.js';
import { LINE_STATUSES, ORDER_STATUSES, type OrderStatus } from '../orders/tables.js';
import { variantCodeOf } from '../orders/wording.js';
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
  coupon_code: z.string().nullable(),
  coupon_discount: z.string(),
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
      instructions: localized.nullable().describe('Rich text, once the line is delivered'),
      delivered_at: z.date().nullable(),
      replaced_at: z.date().nullable(),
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
  const discount = sumOf(order.lines.map((line) => line.coupon_discount));
  const lines = await withCatalogueTexts(site.db, order.lines);

  return {
    ...order,
    lines: lines.map((line) => ({ ...line, variant_code: variantCodeOf(line.sku_code) })),
    coupon_code: discount === '0.00' ? null : await couponCodeOf(site.db, orderId),
    coupon_discount: discount,
    can_pay: !whyNotPayable(order, site.now()),
    token,
    link: token && orderLink(site, order.order_no, token),
    guest_credit: kind === 'guest' ? balance : null,
  };
}

/** Adds what the catalogue says today, so that corrected instructions reach those who have bought already. */
export async function withCatalogueTexts(db: Db, lines: ReadLine[]) {
  const texts = await db
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['skus.id', 'sku_code', 'instructions'])
    .where(sql<boolean>`skus.id = any (${lines.map((line) => line.sku_id)}::bigint[])`)
    .execute();

  return lines.map((line) => {
    const { sku_code = '', instructions = {} } = texts.find(({ id }) => id === line.sku_id) ?? {};
    const hasInstructions = line.delivery !== null && Object.values(instructions).some(Boolean);
    return { ...line, sku_code, instructions: hasInstructions ? instructions : null };
  });
}

export function selectOrderSummaries(db: Db) {
  return db
    .selectFrom('orders')
    .select(['orders.id', 'order_no', 'orders.status', 'amount', 'currency', 'expires_at', 'paid_at'])
    .select('orders.created_at')
    .select(
      sql<Array<{ title: Localized; quantity: number }>>`(
        select jsonb_agg(jsonb_build_object('title', title, 'quantity', quantity) order by id)
        from order_lines where order_id = orders.id
      )`.as('lines'),
    );
}

export function listBuyerOrders({ db }: Site, buyerId: number, filter: PageQuery & { status?: OrderStatus }) {
  const orders = selectOrderSummaries(db).where('buyer_id', '=', buyerId);
  return fetchPage(filter.status ? orders.where('status', '=', filter.status) : orders, 'orders.id', filter);
}

import { sql } from 'kysely';
import { textIn } from '../../platform/common/language.js';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { LineStatus, OrderStatus } from '../../trade/orders/tables.js';
import { variantName } from '../../trade/orders/wording.js';
import { columnsFor, onClock, type Reader, type Report } from './report.js';

const STATUSES: Record<OrderStatus | LineStatus, Wording> = {
  pending_payment: both('Unpaid', '待付款'),
  fulfilling: both('Being supplied', '发货中'),
  partially_delivered: both('Partly delivered', '部分发货'),
  delivered: both('Delivered', '已发货'),
  completed: both('Completed', '已完成'),
  canceled: both('Canceled', '已取消'),
  partially_refunded: both('Partly refunded', '部分退款'),
  refunded: both('Refunded', '已退款'),
};

const SOURCES = { shop: both('Shop', '商店'), peer: both('Another site', '下游站点') };

function rowsOf(db: Db, ids: number[], reader: Reader) {
  return db
    .selectFrom('orders as o')
    .innerJoin('order_lines as l', 'l.order_id', 'o.id')
    .innerJoin('buyers as b', 'b.id', 'o.buyer_id')
    .innerJoin('skus as s', 's.id', 'l.sku_id')
    .select(['o.order_no', 'o.status', 'o.source', 'o.currency', 'o.downstream_order_no', 'b.email', 's.sku_code'])
    .select(['l.line_no', 'l.status as line_status', 'l.title', 'l.spec_values', 'l.quantity', 'l.unit_price'])
    .select(['l.amount', 'l.refunded_amount', sql<string>`l.coupon_discount + l.promotion_discount`.as('discount')])
    .select([onClock('o.created_at', reader).as('created'), onClock('o.paid_at', reader).as('paid')])
    .select(onClock('l.delivered_at', reader).as('delivered'))
    .select(
      sql<string | null>`case when l.supply = 'supplier' then (
        select sum(u.cost - round(u.refunded_amount * u.exchange_rate, 2))
        from procurements p join purchases u on u.procurement_id = p.id
        where p.line_id = l.id
      ) when l.status in ('fulfilling', 'delivered') then l.cost end`.as('cost'),
    )
    .where(sql<boolean>`o.id = any (${ids})`)
    .orderBy('o.id')
    .orderBy('l.id')
    .execute();
}

type Row = Awaited<ReturnType<typeof rowsOf>>[number];

const { text, count, amount, time } = columnsFor<Row>();

/** A row for each line, with no order's total, so that every column can be summed. */
export const ordersReport: Report<Row> = {
  name: both('Orders', '订单'),
  table: 'orders',
  rowsOf,
  columns: [
    text('Order', '订单号', (row) => row.order_no, 26),
    text('Line', '子订单号', (row) => row.line_no, 28),
    time('Placed', '下单时间', (row) => row.created),
    time('Paid', '付款时间', (row) => row.paid),
    time('Delivered', '发货时间', (row) => row.delivered),
    text('Order status', '订单状态', (row) => STATUSES[row.status]),
    text('Line status', '子订单状态', (row) => STATUSES[row.line_status]),
    text('Source', '来源', (row) => SOURCES[row.source]),
    text('Buyer', '买家', (row) => row.email, 28),
    text('Product', '商品', (row, { language }) => textIn(language, row.title), 32),
    text('Variant', '规格', (row, { language }) => variantName(language, row.spec_values, row.sku_code)),
    text('SKU code', '规格编码', (row) => row.sku_code),
    count('Quantity', '数量', (row) => row.quantity),
    amount('Unit price', '单价', (row) => row.unit_price),
    amount('Discount', '优惠', (row) => row.discount),
    amount('Amount', '金额', (row) => row.amount),
    amount('Refunded', '已退款', (row) => row.refunded_amount),
    amount('Cost', '成本', (row) => row.cost),
    text('Currency', '币种', (row) => row.currency, 10),
    text("Buyer's order number", '下游订单号', (row) => row.downstream_order_no, 28),
  ],
};

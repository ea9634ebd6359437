import { type RawBuilder, sql } from 'kysely';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Catalog } from './catalog.js';
import type { Members } from './members.js';
import type { Move } from './move.js';
import { OPEN_PURCHASES } from './orders/purchases.js';
import { money } from './source/cells.js';
import { IS_PARENT } from './source/old-shop.js';
import type { TableName } from './source/tables.js';

/** One figure, as each database gives it by itself. */
export interface Total {
  name: string;
  label: Wording;
  before: string;
  after: string;
}

interface Figure {
  label: [en: string, zh: string];
  /** Counts the rows, unless `sum` names a column of money. */
  old: [table: TableName, where?: string];
  sum?: string;
  here: RawBuilder<unknown>;
}

const IS_PAID = `${IS_PARENT} and (paid_at is not null or status not in ('pending_payment', 'canceled'))`;

/** Made by this transaction. The site may have had operators and channels of its own. */
const IS_NEW = sql`created_at = now()`;

const cardsThatAre = (condition: RawBuilder<unknown>) =>
  sql`count(*) from cards c left join order_lines l on l.id = c.line_id where ${condition}`;

function figuresOf({ retired }: Catalog, members: Members) {
  const isNotAmong = (ids: Iterable<number>) => sql`id not in (select unnest(${[...ids]}::bigint[]))`;
  const deletedMembers = [...members].filter(([, { isDeleted }]) => isDeleted).map(([id]) => id);

  return {
    categories: { label: ['Categories', '分类'], old: ['categories'], here: sql`count(*) from categories` },
    products: {
      label: ['Products', '商品'],
      old: ['products'],
      here: sql`count(*) from products where ${isNotAmong(retired.productIds)}`,
    },
    skus: {
      label: ['SKUs', '规格'],
      old: ['product_skus'],
      here: sql`count(*) from skus where ${isNotAmong(retired.skuIds)}`,
    },
    unsold_cards: {
      label: ['Cards, unsold', '未售卡密'],
      old: ['card_secrets', "status = 'available'"],
      here: sql`coalesce(sum(free), 0) from card_counts`,
    },
    held_cards: {
      label: ['Cards, held', '占用中的卡密'],
      old: ['card_secrets', "status = 'reserved'"],
      here: cardsThatAre(sql`l.status = 'pending_payment'`),
    },
    sold_cards: {
      label: ['Cards, sold', '已售卡密'],
      old: ['card_secrets', "status = 'used'"],
      here: cardsThatAre(sql`c.line_id is not null and l.status is distinct from 'pending_payment'`),
    },
    levels: { label: ['Member levels', '会员等级'], old: ['member_levels'], here: sql`count(*) from member_levels` },
    members: {
      label: ['Members', '会员'],
      old: ['users'],
      here: sql`count(*) from buyers where kind = 'member' and ${isNotAmong(deletedMembers)}`,
    },
    balances: {
      label: ['Wallet balances', '钱包余额'],
      old: ['wallet_accounts'],
      sum: 'balance',
      here: sql`sum(balance) from wallets`,
    },
    statement_entries: {
      label: ['Statement entries', '钱包流水'],
      old: ['wallet_transactions'],
      here: sql`count(*) from ledger_entries where balance_after is not null`,
    },
    operators: {
      label: ['Operators', '操作员'],
      old: ['admins'],
      here: sql`count(*) from operators where ${IS_NEW}`,
    },
    credentials: {
      label: ['API credentials', 'API 凭证'],
      old: ['api_credentials'],
      here: sql`count(*) from credentials`,
    },
    orders: { label: ['Orders', '订单'], old: ['orders', IS_PARENT], here: sql`count(*) from orders` },
    paid: {
      label: ['Paid for orders', '订单实付金额'],
      old: ['orders', IS_PAID],
      sum: 'total_amount',
      here: sql`sum(amount) from orders where paid_at is not null`,
    },
    refunded: {
      label: ['Recorded refunds', '有记录的退款金额'],
      old: ['order_refund_records'],
      sum: 'amount',
      here: sql`sum(amount) from refunds where key ~ '^imported-refund:[0-9]'`,
    },
    connections: { label: ['Suppliers', '供应商'], old: ['site_connections'], here: sql`count(*) from connections` },
    mappings: { label: ['Mapped products', '商品映射'], old: ['product_mappings'], here: sql`count(*) from mappings` },
    open_purchases: {
      label: ['Open purchases', '未结束的采购'],
      old: ['procurement_orders', `status in ('${OPEN_PURCHASES.join("', '")}')`],
      here: sql`count(*) from procurements where status in ('pending', 'accepted')`,
    },
    channels: {
      label: ['Payment channels', '支付渠道'],
      old: ['payment_channels'],
      here: sql`count(*) from channels where ${IS_NEW}`,
    },
    coupons: { label: ['Coupons', '优惠券'], old: ['coupons'], here: sql`count(*) from coupons` },
    promotions: { label: ['Promotions', '促销活动'], old: ['promotions'], here: sql`count(*) from promotions` },
    gift_cards: { label: ['Gift cards', '礼品卡'], old: ['gift_cards'], here: sql`count(*) from gift_cards` },
    gift_card_value: {
      label: ['Unredeemed gift card value', '未兑换礼品卡金额'],
      old: ['gift_cards', "status = 'active'"],
      sum: 'amount',
      here: sql`sum(amount) from gift_cards c join gift_card_batches b on b.id = c.batch_id where status = 'active'`,
    },
  } satisfies Record<string, Figure>;
}

export async function readTotals({ shop, trx }: Move, catalog: Catalog, members: Members): Promise<Total[]> {
  const totals: Total[] = [];

  for (const [name, { label, old, sum, here }] of Object.entries<Figure>(figuresOf(catalog, members))) {
    const [table, where] = old;
    const before = await shop.select(table, [sum ? `sum(round(${sum}, 2))` : 'count(*)'], { where });
    const after = await sql<{ value: string | null }>`select (select ${here})::text as value`.execute(trx);

    const shown = (value: string | number | null = null) => (sum ? money(value) : String(value ?? 0));
    totals.push({ name, label: both(...label), before: shown(before[0]?.[0]), after: shown(after.rows[0]?.value) });
  }
  return totals;
}

import { sql } from 'kysely';
import { z } from 'zod';
import { type CaseDetails, DISMISS, type NewCase } from '../../platform/cases/cases.js';
import type { CaseKind } from '../../platform/cases/kinds.js';
import { type Language, textIn } from '../../platform/common/language.js';
import { MINUTE_MS } from '../../platform/common/time.js';
import { defineFacts, type Fact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { lowDisk } from './low-disk.js';
import { sandboxChannels } from './sandbox-channels.js';
import { stalledPayouts } from './stalled-payouts.js';

export const monitorSettings = {
  name: 'monitor',
  schema: z.strictObject({
    slow_purchase_minutes: z.int().min(1).max(43_200).default(30),
    low_stock_threshold: z
      .int()
      .min(0)
      .max(1_000_000)
      .nullable()
      .default(5)
      .describe('This many units or fewer is low. Null turns the check off.'),
  }),
};

export interface Survey extends z.output<typeof monitorSettings.schema> {
  site: Site;
  now: Date;
  currency: string;
}

export type Finding = Omit<NewCase, 'kind'>;

/** A state of affairs that needs a person for as long as it lasts. */
export interface Watch {
  kind: CaseKind;
  /** The resolution, once it has passed. */
  passed: Fact;
  /** With `orderId`, only what concerns that order. */
  find(db: Db, survey: Survey, orderId?: number): Promise<Finding[]>;
  /** Whether this is another occurrence than the one that was dismissed. */
  isNews?(dismissed: CaseDetails, found: CaseDetails): boolean;
}

const passed = defineFacts('monitor', {
  purchase: () => ['The purchase is no longer waiting', '采购已不再等待'],
  low_stock: () => ['The stock is no longer low, or the goods are off sale', '库存已补足，或商品已下架'],
  line: () => ['The line is no longer waiting', '子订单已不再等待发货'],
  guest_credit: () => ["The guest's wallet is empty", '游客的余额已结清'],
});

const ofOrder = (orderId: number | undefined) =>
  sql<boolean>`${orderId === undefined ? sql`true` : sql`o.id = ${orderId}`}`;

const slowPurchases: Watch = {
  kind: 'purchase_slow',
  passed: passed.purchase(),
  async find(db, { now, slow_purchase_minutes: minutes }, orderId) {
    const slow = await db
      .selectFrom('procurements as p')
      .innerJoin('orders as o', 'o.id', 'p.order_id')
      .leftJoin('connections as c', 'c.id', 'p.connection_id')
      .select(['p.id', 'p.line_no', 'p.order_id', 'c.name as supplier'])
      .where('p.status', 'in', ['pending', 'accepted'])
      .where('p.created_at', '<', new Date(now.getTime() - minutes * MINUTE_MS))
      .where(ofOrder(orderId))
      .execute();

    return slow.map(({ id, line_no, order_id, supplier }) => ({
      subject: line_no,
      orderId: order_id,
      reason: {
        en: `Line ${line_no} has waited more than ${minutes} minutes for ${supplier ?? 'a supplier'}.`,
        zh: `子订单 ${line_no} 等待${supplier ? `供应商 ${supplier} ` : '供应商'}发货已超过 ${minutes} 分钟。`,
      },
      details: { procurement_id: id, supplier },
    }));
  },
};

const lowStock: Watch = {
  kind: 'low_stock',
  passed: passed.low_stock(),
  async find(db, { low_stock_threshold: threshold }) {
    if (threshold === null) return [];

    // Units in unpaid orders still count, or a visitor could ring the alarm at will by ordering and canceling.
    const left = sql<number>`sku_stock.stock + coalesce(held.units, 0)`;
    const low = await db
      .with('held', (query) =>
        query
          .selectFrom('orders')
          .innerJoin('order_lines', 'order_lines.order_id', 'orders.id')
          .select(['sku_id', sql<number>`sum(quantity)`.as('units')])
          .where('orders.status', '=', sql.lit('pending_payment'))
          .groupBy('sku_id'),
      )
      .selectFrom('skus as s')
      .innerJoin('products as p', 'p.id', 's.product_id')
      .innerJoin('sku_stock', 'sku_stock.sku_id', 's.id')
      .leftJoin('held', 'held.sku_id', 's.id')
      .select(['s.id', 's.product_id', 's.sku_code', 'p.title', left.as('stock')])
      .where(sql<boolean>`s.is_active and p.is_active`)
      // A SKU whose first cards are still to be imported has not run low.
      .where(
        sql<boolean>`(supply = 'manual' or supply = 'cards' and exists (select from card_batches where sku_id = s.id))`,
      )
      .where(left, '<=', threshold)
      .execute();

    return low.map(({ id, product_id, sku_code, title, stock }) => {
      const name = (language: Language) => `${textIn(language, title)} (${sku_code})`;
      return {
        subject: String(id),
        reason: { en: `${name('en')} has ${stock} left in stock.`, zh: `${name('zh')} 库存仅剩 ${stock} 件。` },
        details: { sku_id: id, product_id, stock },
      };
    });
  },
};

const manualDeliveries: Watch = {
  kind: 'manual_delivery',
  passed: passed.line(),
  async find(db, _survey, orderId) {
    const waiting = await db
      .selectFrom('order_lines as l')
      .innerJoin('orders as o', 'o.id', 'l.order_id')
      .select(['l.id', 'line_no', 'order_id', 'title', 'quantity'])
      .where('l.status', '=', sql.lit('fulfilling'))
      .where('supply', '=', 'manual')
      .where(ofOrder(orderId))
      .execute();

    return waiting.map(({ id, line_no, order_id, title, quantity }) => ({
      subject: line_no,
      orderId: order_id,
      reason: {
        en: `Line ${line_no} is paid and waits to be delivered by hand: ${textIn('en', title)} × ${quantity}.`,
        zh: `子订单 ${line_no} 已付款，等待人工发货：${textIn('zh', title)} × ${quantity}。`,
      },
      details: { line_id: id, quantity },
      actions: [
        { name: 'deliver', path: `/lines/${id}/deliver` },
        { name: 'cancel', path: `/lines/${id}/cancel` },
      ],
    }));
  },
};

const guestCredits: Watch = {
  kind: 'guest_credit',
  passed: passed.guest_credit(),
  async find(db, { currency }, orderId) {
    const credits = await db
      .selectFrom('wallets as w')
      .innerJoin('buyers as b', 'b.id', 'w.buyer_id')
      .innerJoin('orders as o', 'o.buyer_id', 'b.id')
      .select(['w.buyer_id', 'balance', 'o.id', 'order_no'])
      .where('balance', '>', sql.lit('0'))
      .where('kind', '=', 'guest')
      // Until the order expires, a short payment can still be topped up.
      .where('o.status', '<>', 'pending_payment')
      .where(ofOrder(orderId))
      .execute();

    return credits.map(({ buyer_id, balance, id, order_no }) => ({
      subject: String(buyer_id),
      orderId: id,
      reason: {
        en: `The guest of order ${order_no} is owed ${balance} ${currency}.`,
        zh: `订单 ${order_no} 的游客还有 ${balance} ${currency} 待退。`,
      },
      details: { buyer_id, amount: balance },
      actions: [
        { name: 'move_credit', path: `/guests/${buyer_id}/move-credit` },
        { name: 'record_refund', path: `/guests/${buyer_id}/record-refund` },
        DISMISS,
      ],
    }));
  },
  // Dismissing a few cents must not hide a later refund.
  isNews: (dismissed, found) => dismissed.amount !== found.amount,
};

export const WATCHES = [
  manualDeliveries,
  slowPurchases,
  guestCredits,
  lowStock,
  sandboxChannels,
  stalledPayouts,
  lowDisk,
];

import { z } from 'zod';
import { Refusal } from '../../platform/common/errors.js';
import { sumOf } from '../../platform/common/money.js';
import { localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { type Level, levelOf } from '../catalog/pricing.js';
import { type CartItem, cartItem, quoteLines } from '../orders/quote.js';

const MAX_LINES = 50;

export const cartItems = z.array(z.strictObject(cartItem.shape)).min(1).max(MAX_LINES);

/** All that a buyer may know of a line's goods. Where they come from is not among it. */
export const pricedGoods = z.object({
  product_id: z.int(),
  title: localized,
  spec_values: z.record(z.string(), z.unknown()),
  fulfillment_type: z.enum(['auto', 'manual']),
  unit_price: z.string(),
  amount: z.string(),
});

export const cartQuote = z.object({
  lines: z.array(
    z.object({
      sku_id: z.int(),
      quantity: z.int(),
      goods: pricedGoods.nullable(),
      problem: z.enum(['unavailable', 'insufficient_stock']).nullable(),
    }),
  ),
  amount: z.string().describe('Of the lines that are on sale'),
  currency: z.string(),
  can_order: z.boolean(),
});

type CartQuote = z.output<typeof cartQuote>;

/** Prices a cart and holds nothing. A line that cannot be bought says so, and does not lose the others. */
export async function quoteCart(site: Site, memberId: number | undefined, items: CartItem[]): Promise<CartQuote> {
  const level = memberId === undefined ? null : await levelOf(site.db, memberId);
  const left = await limitedStockOf(site.db, items);
  const lines: CartQuote['lines'] = [];

  for (const { sku_id, quantity } of items) {
    const goods = await priceIfOnSale(site.db, level, { sku_id, quantity });
    const stock = left.get(sku_id) ?? Infinity;
    const shortage = quantity > stock ? 'insufficient_stock' : null;
    const problem = goods ? shortage : 'unavailable';

    if (!problem) left.set(sku_id, stock - quantity);
    lines.push({ sku_id, quantity, goods, problem });
  }

  return {
    lines,
    amount: sumOf(lines.flatMap(({ goods }) => (goods ? [goods.amount] : []))),
    currency: site.config.currency,
    can_order: lines.every((line) => !line.problem),
  };
}

/** Stock by SKU id. Unlimited goods are left out. */
export async function limitedStockOf(db: Db, items: CartItem[]): Promise<Map<number, number>> {
  const skuIds = items.map((item) => item.sku_id);
  const rows = await db.selectFrom('sku_stock').selectAll().where('sku_id', 'in', skuIds).execute();
  return new Map(rows.flatMap(({ sku_id, stock }) => (stock === null ? [] : [[sku_id, stock]])));
}

async function priceIfOnSale(db: Db, level: Level | null, item: CartItem) {
  try {
    const [line] = await quoteLines(db, level, [item], { checkForms: false });
    return line ?? null;
  } catch (error) {
    if (error instanceof Refusal && error.code.endsWith('_unavailable')) return null;
    throw error;
  }
}

import { z } from 'zod';
import { Refusal } from '../../platform/common/errors.js';
import { sumOf } from '../../platform/common/money.js';
import { localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { type Level, levelOf } from '../catalog/pricing.js';
import { applyCoupon, type CouponUser, findCoupon, visitorOf } from '../discounts/apply-coupon.js';
import { type CartItem, cartItem, priceItem, type QuotedLine, whyOutsideLimits } from '../orders/quote.js';
import { variantCodeOf } from '../orders/wording.js';
import { holdAllowance } from './caps.js';
import { checkoutSettings } from './settings.js';

const MAX_LINES = 50;

const LINE_PROBLEMS = [
  'unavailable',
  'insufficient_stock',
  'members_only',
  'quantity_too_small',
  'quantity_too_large',
  'too_many_units_held',
] as const;

type LineProblem = (typeof LINE_PROBLEMS)[number];

export interface Visitor {
  member: { id: number; email: string } | undefined;
  address: string;
}

export const cartItems = z.array(z.strictObject(cartItem.shape)).min(1).max(MAX_LINES);

export const cartRequest = z.strictObject({
  items: cartItems,
  coupon_code: z.string().trim().min(1).max(200).optional(),
});

/** All that a buyer may know of a line's goods. Where they come from is not among it. */
export const pricedGoods = z.object({
  product_id: z.int(),
  title: localized,
  spec_values: z.record(z.string(), z.unknown()),
  variant_code: z.string().nullable().describe('Names the variant where `spec_values` is empty'),
  fulfillment_type: z.enum(['auto', 'manual']),
  unit_price: z.string().describe("After any promotion, tier and member's price"),
  promotion_discount: z.string().describe('What the line would have cost more without a promotion'),
  coupon_discount: z.string(),
  amount: z.string().describe('What is paid for the line: its units less `coupon_discount`'),
});

const refusal = z.object({ code: z.string(), message: z.string(), message_zh: z.string() });

const told = (refused: Refusal | undefined) =>
  refused ? { code: refused.code, message: refused.wording.en, message_zh: refused.wording.zh } : null;

export const cartQuote = z.object({
  lines: z.array(
    z.object({
      sku_id: z.int(),
      quantity: z.int(),
      goods: pricedGoods
        .extend({
          min_quantity: z.int(),
          max_quantity: z.int().nullable(),
          is_same_for_all: z.boolean().describe('Every unit is the same text, so one is enough'),
        })
        .nullable(),
      problem: z.enum(LINE_PROBLEMS).nullable(),
    }),
  ),
  amount: z.string().describe('Of the lines that are on sale, less the coupon'),
  coupon_discount: z.string(),
  coupon_problem: refusal.nullable().describe('What checkout would answer to the coupon'),
  hold_problem: refusal
    .nullable()
    .describe('What checkout would answer to an unpaid order. A member can still pay from the wallet.'),
  units_left_to_hold: z.int().describe('How many more units of limited stock this visitor may order unpaid'),
  currency: z.string(),
  can_order: z.boolean(),
});

type CartQuote = z.output<typeof cartQuote>;

/** Prices a cart and holds nothing. A line that cannot be bought says so, and does not lose the others. */
export async function quoteCart(site: Site, visitor: Visitor, cart: z.output<typeof cartRequest>): Promise<CartQuote> {
  const user = await couponUserOf(site, visitor);
  const network = networkOf(visitor.address);
  const isGuest = !visitor.member;

  const priced: Array<QuotedLine | null> = [];
  for (const item of cart.items) priced.push(await priceIfOnSale(site.db, user.level, item));
  const onSale = priced.filter((line) => line !== null);
  const coupon = await tryCoupon(site, cart.coupon_code, user, network, onSale);

  const left = await limitedStockOf(site.db, cart.items);
  const settings = await readSettings(site, checkoutSettings);
  const allowance = await holdAllowance(site.db, settings, { memberId: user.memberId, network });
  let held = 0;

  /** Takes the line's units from what is left for the lines after it. */
  function problemWith(line: QuotedLine): LineProblem | null {
    const outside = whyOutsideLimits(line, onSale, isGuest);
    if (outside) return outside.code as LineProblem;

    const stock = left.get(line.sku_id);
    if (stock === undefined) return null;
    if (line.quantity > stock) return 'insufficient_stock';

    left.set(line.sku_id, stock - line.quantity);
    held += line.quantity;
    return isGuest && held > allowance.units ? 'too_many_units_held' : null;
  }

  const lines = cart.items.map(({ sku_id, quantity }, index): CartQuote['lines'][number] => {
    const line = priced[index];
    if (!line) return { sku_id, quantity, goods: null, problem: 'unavailable' };

    const shown = { variant_code: variantCodeOf(line.sku_code), is_same_for_all: line.supply === 'text' };
    const goods = { ...line, ...coupon.lines[onSale.indexOf(line)], ...shown };
    return { sku_id, quantity, goods, problem: problemWith(line) };
  });
  const holdProblem = isGuest && !settings.guests_may_buy ? guestsMayNotBuy() : allowance.whyNot(held);

  return {
    lines,
    amount: sumOf(coupon.lines.map((line) => line.amount)),
    coupon_discount: sumOf(coupon.lines.map((line) => line.coupon_discount)),
    coupon_problem: told(coupon.problem),
    hold_problem: told(holdProblem),
    units_left_to_hold: allowance.units,
    currency: site.config.currency,
    can_order: lines.every((line) => !line.problem) && !coupon.problem && !(isGuest && holdProblem),
  };
}

export const guestsMayNotBuy = () =>
  new Refusal(401, 'unauthorized', both('sign in to buy from this shop', '本店需要登录后购买'));

export async function couponUserOf(site: Site, { member, address }: Visitor, email?: string): Promise<CouponUser> {
  return {
    memberId: member?.id,
    level: member ? await levelOf(site.db, member.id) : null,
    email: member?.email ?? email ?? null,
    visitor: visitorOf(site, networkOf(address)),
  };
}

/** Stock by SKU id. Unlimited goods are left out. */
export async function limitedStockOf(db: Db, items: CartItem[]): Promise<Map<number, number>> {
  const skuIds = items.map((item) => item.sku_id);
  const rows = await db.selectFrom('sku_stock').selectAll().where('sku_id', 'in', skuIds).execute();
  return new Map(rows.flatMap(({ sku_id, stock }) => (stock === null ? [] : [[sku_id, stock]])));
}

async function tryCoupon(site: Site, code: string | undefined, user: CouponUser, network: string, lines: QuotedLine[]) {
  if (code === undefined) return { lines };
  try {
    return { lines: await applyCoupon(site.db, await findCoupon(site, code, network), user, lines) };
  } catch (error) {
    if (error instanceof Refusal) return { lines, problem: error };
    throw error;
  }
}

async function priceIfOnSale(db: Db, level: Level | null, item: CartItem) {
  try {
    return await priceItem(db, level, item);
  } catch (error) {
    if (error instanceof Refusal && error.code.endsWith('_unavailable')) return null;
    throw error;
  }
}

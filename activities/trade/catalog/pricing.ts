import Big from 'big.js';
import { sql } from 'kysely';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import type { Tier } from './tables.js';

export interface Promotion {
  type: 'fixed' | 'percent' | 'special_price';
  value: Money;
  /** It applies once the list price times the quantity reaches this. */
  min_amount: Money;
}

export interface CouponTerms {
  type: 'fixed' | 'percent';
  value: Money;
  per_item_discount: boolean;
  /** Zero is no cap. */
  max_discount: Money;
}

export interface PricedSku {
  price: Money;
  level_prices: Record<string, Money>;
  tiers: Tier[];
  cost: string | null;
  /** From `runningPromotions`. */
  promotions?: Promotion[];
}

type Prices = Omit<PricedSku, 'cost'>;

/** A buyer's member level, if it is switched on. */
export interface Level {
  id: number;
  rate: string;
}

const SMALLEST_PRICE = new Big('0.01');

/** For a query over `skus`: the promotions that its product has now, newest first. */
export const runningPromotions = sql<Promotion[]>`array_to_json(array(
  select json_build_object('type', type, 'value', value::text, 'min_amount', min_amount::text) from promotions
  where promotions.product_id = skus.product_id and promotions.is_active
    and (starts_at is null or starts_at <= now()) and (ends_at is null or ends_at > now())
  order by promotions.id desc
))`;

/**
 * The only place that prices a unit: the lower of the promotion and the best quantity tier, then the member rule if
 * that is lower still. A coupon comes last, off whole lines, by `couponShares`.
 */
export function unitPrice(sku: Prices, level: Level | null, quantity: number): Money {
  const listed = lowest(promotedPrice(sku, quantity), tierPrice(sku, quantity));
  if (!level || listed.eq(0)) return toMoney(listed);

  const forMembers = sku.level_prices[level.id] ?? listed.times(level.rate).div(100);
  const price = lowest(listed, forMembers);
  return toMoney(price.lt(SMALLEST_PRICE) ? SMALLEST_PRICE : price);
}

export function isTierPriced(sku: Prices, quantity: number): boolean {
  return sku.tiers.length > 0 && tierPrice(sku, quantity).lt(promotedPrice(sku, quantity));
}

/** The quantities above one at which a promotion begins to apply. */
export function promotionSteps({ price, promotions = [] }: Prices): number[] {
  const steps = promotions.map(({ min_amount }) => new Big(min_amount).div(price).round(0, Big.roundUp).toNumber());
  return steps.filter((quantity) => quantity > 1);
}

function tierPrice(sku: Prices, quantity: number): Big {
  return lowest(sku.price, ...sku.tiers.filter((tier) => quantity >= tier.min_quantity).map((tier) => tier.unit_price));
}

/** The promotion with the highest minimum that is reached wins, even if another is cheaper. None raises a price. */
function promotedPrice({ price, promotions = [] }: Prices, quantity: number): Big {
  const list = new Big(price);
  const [winner] = promotions
    .filter(({ min_amount }) => list.times(quantity).gte(min_amount))
    .sort((one, other) => new Big(other.min_amount).cmp(one.min_amount));
  if (!winner) return list;

  const { type, value } = winner;
  if (type === 'special_price') return lowest(list, value);
  const reduced = list.minus(type === 'fixed' ? value : list.times(value).div(100));
  return new Big(reduced.lt(0) ? 0 : toMoney(reduced));
}

/** What a coupon takes off each of the lines that it is for: in proportion, and the remainder off the last. */
export function couponShares(coupon: CouponTerms, lines: Array<{ amount: Money; quantity: number }>): Money[] {
  const subtotal = new Big(sumOf(lines.map((line) => line.amount)));
  const units = coupon.per_item_discount ? lines.reduce((sum, line) => sum + line.quantity, 0) : 1;
  const offered = new Big(coupon.value).times(coupon.type === 'percent' ? subtotal.div(100) : units);
  const total = lowest(toMoney(offered), subtotal, new Big(coupon.max_discount).gt(0) ? coupon.max_discount : subtotal);

  let left = total;
  let later = subtotal;
  return lines.map(({ amount }) => {
    later = later.minus(amount);
    // Rounding must leave the later lines no less than nothing to take, and no more than they cost.
    const fair = lowest(toMoney(total.times(amount).div(subtotal)), left);
    const share = left.minus(fair).gt(later) ? left.minus(later) : fair;
    left = left.minus(share);
    return toMoney(share);
  });
}

/** The loss guard: nothing is sold for nothing, nor resold goods for less than their cheapest source would charge. */
export function sellsAtLoss(sku: Pick<PricedSku, 'cost'>, price: Money): boolean {
  return new Big(price).eq(0) || (sku.cost !== null && new Big(sku.cost).gt(price));
}

export async function levelOf(db: Db, buyerId: number): Promise<Level | null> {
  const level = await db
    .selectFrom('buyers')
    .innerJoin('member_levels', 'member_levels.id', 'buyers.level_id')
    .select(['member_levels.id', 'member_levels.rate'])
    .where('buyers.id', '=', buyerId)
    .where('member_levels.is_active', '=', true)
    .executeTakeFirst();
  return level ?? null;
}

function lowest(first: Big | string, ...others: Array<Big | string>): Big {
  return others.reduce<Big>((low, price) => (low.gt(price) ? new Big(price) : low), new Big(first));
}

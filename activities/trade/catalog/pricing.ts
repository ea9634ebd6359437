import Big from 'big.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import type { Tier } from './tables.js';

export interface PricedSku {
  price: Money;
  level_prices: Record<string, Money>;
  tiers: Tier[];
  cost: string | null;
}

/** A buyer's member level, if it is switched on. */
export interface Level {
  id: number;
  rate: string;
}

const SMALLEST_PRICE = new Big('0.01');

/** The only place that prices anything: the best quantity tier, then the member rule if that is lower still. */
export function unitPrice(sku: Omit<PricedSku, 'cost'>, level: Level | null, quantity: number): Money {
  const tierPrices = sku.tiers.filter((tier) => quantity >= tier.min_quantity).map((tier) => tier.unit_price);
  const listed = lowest(sku.price, ...tierPrices);
  if (!level) return toMoney(listed);

  const forMembers = sku.level_prices[level.id] ?? listed.times(level.rate).div(100);
  const price = lowest(listed, forMembers);
  return toMoney(price.lt(SMALLEST_PRICE) ? SMALLEST_PRICE : price);
}

/** The loss guard: resold goods are not sold for less than their cheapest source would charge. */
export function sellsAtLoss(sku: Pick<PricedSku, 'cost'>, price: Money): boolean {
  return sku.cost !== null && new Big(sku.cost).gt(price);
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

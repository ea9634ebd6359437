import type { Money } from '../../platform/common/money.js';
import { type Level, unitPrice } from './pricing.js';

/** An imported product's own price and tiers, as its old shop listed them. Nothing is ever charged by it. */
export interface OldSummary {
  price: Money;
  /** A level's price for the whole product. Its prices for single SKUs do not show here. */
  level_prices: Record<string, Money>;
  /** Before any member level. One that names no SKU is for all that have none of their own. */
  tiers: Array<{ min_quantity: number; unit_price: Money; sku_id?: number; sku_code?: string }>;
}

/** The summary as one peer sees it. */
export function oldSummaryFor({ price: listed, level_prices, tiers }: OldSummary, level: Level | null) {
  const price = unitPrice({ price: listed, level_prices, tiers: [] }, level, 1);
  return { price, original_price: price === listed ? null : listed, tiers };
}

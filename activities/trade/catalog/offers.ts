import Big from 'big.js';
import type { Money } from '../../platform/common/money.js';
import { MAX_QUANTITY } from './fields.js';
import { type Level, type PricedSku, promotionSteps, sellsAtLoss, unitPrice } from './pricing.js';
import { isOnSale, type SkuRow } from './queries.js';
import type { Tier } from './tables.js';

/** A SKU as one buyer sees it. It says nothing of where the goods come from. */
export interface Offer {
  id: number;
  sku_code: string;
  spec_values: Record<string, unknown>;
  price: Money;
  /** The price with no promotion or member level, if this buyer pays less. */
  original_price: Money | null;
  tiers: Tier[];
  /** Null is unlimited. */
  stock: number | null;
  /** Every unit is the same text, so a second is of no use to one buyer. */
  is_reusable: boolean;
}

/** Peers' listings leave promotions out. */
export type OfferedSku = SkuRow & Pick<PricedSku, 'promotions'>;

export function offersOf(skus: OfferedSku[], level: Level | null): Offer[] {
  return skus.filter(isOnSale).map((sku) => {
    const price = unitPrice(sku, level, 1);
    const listed = level || sku.promotions ? unitPrice({ ...sku, promotions: [] }, null, 1) : price;

    return {
      id: sku.id,
      sku_code: sku.sku_code,
      spec_values: sku.spec_values,
      price,
      original_price: listed === price ? null : listed,
      tiers: priceSteps(price, sku, level),
      stock: sellsAtLoss(sku, price) ? 0 : sku.stock,
      is_reusable: sku.supply === 'text',
    };
  });
}

/** A product is advertised at the lowest price that can be bought now, or failing that at its lowest. */
export function leadingOffer(offers: Offer[]): Offer | undefined {
  const inStock = offers.filter((offer) => offer.stock !== 0);
  const candidates = inStock.length > 0 ? inStock : [...offers];
  return candidates.sort((one, other) => new Big(one.price).cmp(other.price))[0];
}

/**
 * Only the steps at which this buyer's price really changes: importers drop all tiers if one does not fall. Only
 * promotions can make it rise, and importers are shown none.
 */
function priceSteps(singlePrice: Money, sku: OfferedSku, level: Level | null): Tier[] {
  const quantities = [...sku.tiers.map((tier) => tier.min_quantity), ...promotionSteps(sku)];
  const steps: Tier[] = [];

  for (const min_quantity of quantities.filter((each) => each <= MAX_QUANTITY).sort((one, other) => one - other)) {
    const unit_price = unitPrice(sku, level, min_quantity);
    const changes = unit_price !== (steps.at(-1)?.unit_price ?? singlePrice);
    if (changes && !sellsAtLoss(sku, unit_price)) steps.push({ min_quantity, unit_price });
  }
  return steps;
}

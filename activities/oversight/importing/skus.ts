import Big from 'big.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { OldSummary } from '../../trade/catalog/old-summary.js';
import type { Supply, Tier } from '../../trade/catalog/tables.js';
import type { NewRow } from './bulk.js';
import type { Move } from './move.js';
import { asObject, asText } from './source/cells.js';
import type { Old } from './source/tables.js';

/** No price here may be zero. Goods that had none are switched off, and carry this. */
export const SMALLEST_PRICE = '0.01';

export function supplyOf(fulfillmentType: string): Supply {
  if (fulfillmentType === 'upstream') return 'supplier';
  return fulfillmentType === 'auto' ? 'cards' : 'manual';
}

export function skuRow(
  { notes }: Move,
  product: Old<'products'>,
  sku: Old<'product_skus'>,
  levelPrices: Old<'member_level_prices'>[],
): NewRow<'skus'> {
  const supply = supplyOf(product.fulfillment_type);
  const isPriced = new Big(sku.price_amount).gt(0);
  const name = `${product.slug} (${sku.sku_code})`;
  if (sku.deleted_at && !product.deleted_at) notes.add('retired_product', { name });
  if (sku.is_active && !isPriced) notes.add('unpriced_sku', { name });

  return {
    id: sku.id,
    product_id: product.id,
    spec_values: sku.spec_values_json,
    price: isPriced ? sku.price_amount : SMALLEST_PRICE,
    // Until its source shows that the price follows the supplier's.
    is_price_pinned: supply === 'supplier',
    level_prices: levelPricesOf(sku.id, levelPrices),
    tiers: tiersOf(sku, product),
    supply,
    stock: supply === 'manual' && sku.manual_stock_total >= 0 ? sku.manual_stock_total : null,
    own_cost: supply !== 'supplier' && new Big(sku.cost_price_amount).gt(0) ? sku.cost_price_amount : null,
    is_active: sku.is_active && isPriced,
  };
}

/** A level's price for the SKU goes before its price for the product. */
function levelPricesOf(skuId: number, prices: Old<'member_level_prices'>[]): Record<string, Money> {
  const usable = prices.filter(({ price_amount }) => new Big(price_amount).gt(0));
  const inOrder = [0, skuId].flatMap((id) => usable.filter(({ sku_id }) => sku_id === id));
  return Object.fromEntries(inOrder.map((price) => [price.member_level_id, price.price_amount]));
}

/** What peers were told of the product as a whole. A shop that stored no price for it listed its cheapest SKU's. */
export function summaryOf(
  product: Old<'products'>,
  skus: Old<'product_skus'>[],
  levelPrices: Old<'member_level_prices'>[],
): OldSummary | null {
  const onSale = skus.filter(({ is_active }) => is_active).map(({ price_amount }) => price_amount);
  const prices = [product.price_amount, ...onSale.sort((one, other) => new Big(one).cmp(other))];
  const price = prices.find((each) => new Big(each).gt(0));
  if (!price || product.deleted_at) return null;
  return { price, level_prices: levelPricesOf(0, levelPrices), tiers: listedTiers(product) };
}

function listedTiers({ wholesale_prices }: Old<'products'>): OldSummary['tiers'] {
  return wholesale_prices
    .map(asObject)
    .filter((tier) => Number.isInteger(Number(tier.min_quantity)) && Number(tier.min_quantity) > 0)
    .filter((tier) => Number(tier.unit_price) > 0)
    .map((tier) => ({
      sku_id: Number(tier.sku_id) || undefined,
      sku_code: asText(tier.sku_code) || undefined,
      min_quantity: Number(tier.min_quantity),
      unit_price: toMoney(asText(tier.unit_price)),
    }));
}

/** A SKU with tiers of its own ignores the product's. The cheapest tier reached wins, so only falling steps matter. */
function tiersOf(sku: Old<'product_skus'>, product: Old<'products'>): Tier[] {
  const tiers = listedTiers(product);
  const own = tiers.filter(({ sku_id, sku_code }) =>
    sku_id ? sku_id === sku.id : sku_code?.toLowerCase() === sku.sku_code.toLowerCase(),
  );
  const applying = (own.length > 0 ? own : tiers.filter(({ sku_id, sku_code }) => !sku_id && !sku_code)).sort(
    (one, other) => one.min_quantity - other.min_quantity || new Big(one.unit_price).cmp(other.unit_price),
  );

  const steps: Tier[] = [];
  for (const { min_quantity, unit_price } of applying) {
    if (new Big(unit_price).lt(steps.at(-1)?.unit_price ?? sku.price_amount)) steps.push({ min_quantity, unit_price });
  }
  return steps;
}

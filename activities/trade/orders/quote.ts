import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, Refusal } from '../../platform/common/errors.js';
import { textIn } from '../../platform/common/language.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { id, type Localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { sharedRead } from '../../platform/db/shared-read.js';
import { checkFormData, type FormValues } from '../../platform/forms/index.js';
import { MAX_QUANTITY } from '../catalog/fields.js';
import { isTierPriced, type Level, runningPromotions, sellsAtLoss, unitPrice } from '../catalog/pricing.js';
import type { FulfillmentType, Supply } from '../catalog/tables.js';

const MAX_LINE_AMOUNT = new Big('999999999999');

/** A text is delivered once for each unit, and the whole has to fit a page and a mail. */
const MAX_TEXT_BYTES = 8 * 1024 * 1024;

export const cartItem = z.object({
  sku_id: id,
  quantity: z.int().min(1).max(MAX_QUANTITY),
  manual_form_data: z.unknown().optional(),
});

export type CartItem = z.output<typeof cartItem>;

export interface QuotedLine {
  product_id: number;
  sku_id: number;
  sku_code: string;
  title: Localized;
  spec_values: Record<string, unknown>;
  fulfillment_type: FulfillmentType;
  supply: Supply;
  is_delivered_at_once: boolean;
  quantity: number;
  /** These count the product's units in one order, over all its lines. */
  min_quantity: number;
  max_quantity: number | null;
  is_members_only: boolean;
  unit_price: Money;
  is_tier_priced: boolean;
  promotion_discount: Money;
  coupon_discount: Money;
  amount: Money;
  /** Of the whole line, for own goods. Cards may turn out to have their batch's cost. */
  cost: Money | null;
  /** Of one unit, for resold goods. */
  source_cost: string | null;
  form_data: FormValues | null;
  sealed_text: Buffer | null;
}

/** Prices each item, and checks its form and its product's limits. Stock is checked later, when it is taken. */
export async function quoteLines(db: Db, level: Level | null, items: CartItem[], { isGuest = false } = {}) {
  const lines: QuotedLine[] = [];
  for (const item of items) lines.push(await priceItem(db, level, item, { checkForm: true }));

  for (const line of lines) {
    const refusal = whyOutsideLimits(line, lines, isGuest);
    if (refusal) throw refusal;
  }
  return lines;
}

/** `lines` is the whole order, so that splitting a quantity over lines or SKUs gets round no limit. */
export function whyOutsideLimits(line: QuotedLine, lines: QuotedLine[], isGuest: boolean): Refusal | undefined {
  const { sku_id, product_id, min_quantity, max_quantity } = line;
  const units = lines.reduce((sum, each) => sum + (each.product_id === product_id ? each.quantity : 0), 0);
  const refuse = (code: string, en: string, zh: string) =>
    new Refusal(400, code, both(`the product of SKU ${sku_id} ${en}`, `${nameOf(line)}${zh}`));

  if (isGuest && line.is_members_only)
    return refuse('members_only', 'is sold only to members; sign in first', '仅限会员购买，请先登录');
  if (units < min_quantity) {
    return refuse(
      'quantity_too_small',
      `needs a quantity of at least ${min_quantity} in one order, not ${units}`,
      `每单至少购买 ${min_quantity} 件`,
    );
  }
  if (max_quantity !== null && units > max_quantity) {
    return refuse(
      'quantity_too_large',
      `allows a quantity of at most ${max_quantity} in one order, not ${units}`,
      `每单最多购买 ${max_quantity} 件`,
    );
  }
  return undefined;
}

export async function priceItem(db: Db, level: Level | null, item: CartItem, { checkForm = false } = {}) {
  const { sku_id, quantity, manual_form_data } = item;
  const sku = await findSku(db, sku_id);
  if (!sku?.is_sku_on_sale) {
    const code = sku && !sku.is_product_on_sale ? 'product_unavailable' : 'sku_unavailable';
    throw new Refusal(400, code, both(`SKU ${sku_id} is not on sale`, '该商品已下架'));
  }

  const price = unitPrice(sku, level, quantity);
  if (!sku.is_product_on_sale || sellsAtLoss(sku, price)) {
    throw new Refusal(400, 'product_unavailable', both(`the product of SKU ${sku_id} is not on sale`, '该商品已下架'));
  }

  const usualPrice = sku.promotions.length > 0 ? unitPrice({ ...sku, promotions: [] }, level, quantity) : price;
  const usualAmount = new Big(usualPrice).times(quantity);
  if (usualAmount.gt(MAX_LINE_AMOUNT))
    throw badRequest(both(`the amount for SKU ${sku_id} is too large`, `${nameOf(sku)}的金额过大`));
  const amount = new Big(price).times(quantity);

  // Peers send form data with automatic goods too, and expect it to be ignored.
  const hasForm = sku.fulfillment_type === 'manual' || (sku.supply === 'supplier' && sku.manual_form_schema);
  const text = sku.supply === 'text' ? sku.sealed_text : null;
  const ownCost = sku.supply === 'supplier' ? null : sku.own_cost;

  const line: QuotedLine = {
    product_id: sku.product_id,
    sku_id,
    sku_code: sku.sku_code,
    title: sku.title,
    spec_values: sku.spec_values,
    fulfillment_type: sku.fulfillment_type,
    supply: sku.supply,
    is_delivered_at_once: sku.is_delivered_at_once,
    quantity,
    min_quantity: sku.min_quantity,
    max_quantity: text ? Math.min(sku.max_quantity ?? Infinity, mostCopiesOf(text)) : sku.max_quantity,
    is_members_only: sku.is_members_only,
    unit_price: price,
    is_tier_priced: isTierPriced(sku, quantity),
    promotion_discount: toMoney(usualAmount.minus(amount)),
    coupon_discount: '0.00',
    amount: toMoney(amount),
    cost: ownCost && toMoney(new Big(ownCost).times(quantity)),
    source_cost: sku.cost,
    form_data: checkForm && hasForm ? checkFormData(sku.manual_form_schema, manual_form_data) : null,
    sealed_text: text,
  };
  return line;
}

const nameOf = ({ title }: { title: Localized }) => `“${textIn('zh', title)}”`;

const mostCopiesOf = (sealedText: Buffer) => Math.floor(MAX_TEXT_BYTES / sealedText.length);

const findSku = sharedRead((db, skuId: number) =>
  db
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['product_id', 'sku_code', 'spec_values', 'price', 'level_prices', 'tiers', 'cost', 'own_cost'])
    .select(['supply', 'sealed_text', 'title', 'fulfillment_type', 'manual_form_schema'])
    .select(['min_quantity', 'max_quantity', 'is_members_only', runningPromotions.as('promotions')])
    .select([
      sql<boolean>`skus.is_active and not skus.is_delisted`.as('is_sku_on_sale'),
      sql<boolean>`products.is_active and not products.is_delisted`.as('is_product_on_sale'),
      sql<boolean>`status_once_paid(supply) = 'delivered'`.as('is_delivered_at_once'),
    ])
    .where('skus.id', '=', skuId)
    .executeTakeFirst(),
);

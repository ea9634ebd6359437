import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, Refusal } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { id, type Localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { sharedRead } from '../../platform/db/shared-read.js';
import { checkFormData, type FormValues } from '../../platform/forms/index.js';
import { MAX_QUANTITY } from '../catalog/fields.js';
import { type Level, sellsAtLoss, unitPrice } from '../catalog/pricing.js';
import type { FulfillmentType, Supply } from '../catalog/tables.js';

const MAX_LINE_AMOUNT = new Big('999999999999');

export const cartItem = z.object({
  sku_id: id,
  quantity: z.int().min(1).max(MAX_QUANTITY),
  manual_form_data: z.unknown().optional(),
});

export type CartItem = z.output<typeof cartItem>;

export interface QuotedLine {
  product_id: number;
  sku_id: number;
  title: Localized;
  spec_values: Record<string, unknown>;
  fulfillment_type: FulfillmentType;
  supply: Supply;
  is_delivered_at_once: boolean;
  quantity: number;
  unit_price: Money;
  amount: Money;
  form_data: FormValues | null;
  sealed_text: Buffer | null;
}

/** Prices each item and checks its form. Stock is checked later, when it is taken. */
export async function quoteLines(
  db: Db,
  level: Level | null,
  items: CartItem[],
  { checkForms = true } = {},
): Promise<QuotedLine[]> {
  const lines: QuotedLine[] = [];

  for (const { sku_id, quantity, manual_form_data } of items) {
    const sku = await findSku(db, sku_id);
    if (!sku?.is_sku_on_sale) {
      const code = sku && !sku.is_product_on_sale ? 'product_unavailable' : 'sku_unavailable';
      throw new Refusal(400, code, `SKU ${sku_id} is not on sale`);
    }

    const price = unitPrice(sku, level, quantity);
    if (!sku.is_product_on_sale || sellsAtLoss(sku, price)) {
      throw new Refusal(400, 'product_unavailable', `the product of SKU ${sku_id} is not on sale`);
    }

    const amount = new Big(price).times(quantity);
    if (amount.gt(MAX_LINE_AMOUNT)) throw badRequest(`the amount for SKU ${sku_id} is too large`);

    // Peers send form data with automatic goods too, and expect it to be ignored.
    const hasForm = sku.fulfillment_type === 'manual' || (sku.supply === 'supplier' && sku.manual_form_schema);

    lines.push({
      product_id: sku.product_id,
      sku_id,
      title: sku.title,
      spec_values: sku.spec_values,
      fulfillment_type: sku.fulfillment_type,
      supply: sku.supply,
      is_delivered_at_once: sku.is_delivered_at_once,
      quantity,
      unit_price: price,
      amount: toMoney(amount),
      form_data: checkForms && hasForm ? checkFormData(sku.manual_form_schema, manual_form_data) : null,
      sealed_text: sku.supply === 'text' ? sku.sealed_text : null,
    });
  }
  return lines;
}

const findSku = sharedRead((db, skuId: number) =>
  db
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['product_id', 'spec_values', 'price', 'level_prices', 'tiers', 'cost', 'supply', 'sealed_text'])
    .select(['title', 'fulfillment_type', 'manual_form_schema'])
    .select([
      sql<boolean>`skus.is_active and not skus.is_delisted`.as('is_sku_on_sale'),
      sql<boolean>`products.is_active and not products.is_delisted`.as('is_product_on_sale'),
      sql<boolean>`status_once_paid(supply) = 'delivered'`.as('is_delivered_at_once'),
    ])
    .where('skus.id', '=', skuId)
    .executeTakeFirst(),
);

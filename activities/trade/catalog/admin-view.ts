import { sql } from 'kysely';
import { z } from 'zod';
import { notFound, orNotFound } from '../../platform/common/errors.js';
import { id, idParameter, localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { formSchema } from '../../platform/forms/index.js';
import { fulfillmentType, searchText, sourceOrder, supply, tier } from './fields.js';
import { type Level, sellsAtLoss, unitPrice } from './pricing.js';
import {
  fetchInShopOrder,
  findProduct,
  productIsInCategory,
  productIsOnSale,
  productMatches,
  type SkuRow,
  SUMMARY_COLUMNS,
  selectSkus,
  withSkus,
} from './queries.js';

export const adminSku = z.object({
  id,
  product_id: id,
  sku_code: z.string(),
  spec_values: z.record(z.string(), z.unknown()),
  price: z.string(),
  is_price_pinned: z.boolean(),
  level_prices: z.record(z.string(), z.string()),
  tiers: z.array(tier),
  supply,
  stock: z.int().nullable().describe('What can be sold now; null is unlimited'),
  has_text: z.boolean(),
  cost: z
    .string()
    .nullable()
    .describe("Of one unit, in the site's currency: the cheapest source's price, or for own goods what was entered"),
  sells_at_loss: z.boolean().describe('Resold goods are priced below their cost, so nobody can buy'),
  discount_sells_at_loss: z.boolean().describe('Some member price or tier is below the cost, and is refused'),
  source_order: sourceOrder,
  is_active: z.boolean(),
  is_delisted: z.boolean().describe('No supplier lists it now'),
  updated_at: z.date(),
});

export const adminProduct = z.object({
  id,
  category_id: id.nullable(),
  slug: z.string(),
  title: localized,
  description: localized,
  content: localized,
  instructions: localized.describe('Rich text that a buyer sees after delivery'),
  seo_meta: z.record(z.string(), z.unknown()),
  images: z.array(z.string()),
  tags: z.array(z.string()),
  fulfillment_type: fulfillmentType,
  manual_form_schema: formSchema.nullable(),
  min_quantity: z.int().describe('Of the product in one order, over all its SKUs'),
  max_quantity: z.int().nullable().describe('Null is no limit'),
  is_members_only: z.boolean().describe('Guests see it, and must sign in to buy it'),
  is_active: z.boolean(),
  is_delisted: z.boolean().describe('No supplier lists any of its SKUs now'),
  sort_order: z.int(),
  skus: z.array(adminSku),
  created_at: z.date(),
  updated_at: z.date(),
});

export const adminProductSummary = adminProduct.omit({
  content: true,
  instructions: true,
  seo_meta: true,
  manual_form_schema: true,
});

export type AdminProduct = z.output<typeof adminProduct>;

export const productFilter = pageQuery.extend({
  search: searchText.describe('Words of a title, description or tag; or a whole slug or SKU code'),
  category_id: idParameter.optional(),
  status: z.enum(['on_sale', 'inactive', 'delisted']).optional(),
  fulfillment_type: fulfillmentType.optional(),
  supply: supply.optional().describe('Products with a SKU of this supply'),
  order: z.enum(['newest', 'shop']).optional().describe('Left out, it is `newest`'),
});

export async function readProduct(db: Db, productId: number): Promise<AdminProduct> {
  const product = await findProduct(db, { id: productId });
  if (!product) throw notFound('The product');

  const levels = await activeLevels(db);
  return { ...product, skus: product.skus.map((sku) => withLossWarnings(sku, levels)) };
}

export async function readSku(db: Db, skuId: number): Promise<z.output<typeof adminSku>> {
  const sku = await selectSkus(db).where('id', '=', skuId).executeTakeFirstOrThrow(orNotFound('The SKU'));
  return withLossWarnings(sku, await activeLevels(db));
}

export async function listProducts(db: Db, filter: z.output<typeof productFilter>) {
  const { search, category_id, status, fulfillment_type, supply } = filter;
  let query = db.selectFrom('products').select(SUMMARY_COLUMNS);

  if (search) {
    // As an array, the SKUs' products can be looked up by index beside the other two.
    query = query.where(sql<boolean>`(${productMatches(search)} or slug = ${search}
      or id = any (array(select product_id from skus where lower(sku_code) = lower(${search}))))`);
  }
  if (category_id) query = query.where(productIsInCategory(category_id));
  if (status === 'on_sale') query = query.where(productIsOnSale);
  if (status === 'inactive') query = query.where('is_active', '=', false);
  if (status === 'delisted') query = query.where('is_delisted', '=', true);
  if (fulfillment_type) query = query.where('fulfillment_type', '=', fulfillment_type);
  if (supply) query = query.where('id', 'in', db.selectFrom('skus').select('product_id').where('supply', '=', supply));

  const page = await (filter.order === 'shop'
    ? fetchInShopOrder(query, filter)
    : fetchPage(query, 'products.id', filter));
  const products = await withSkus(db, page.items);
  const levels = await activeLevels(db);
  const items = products.map((each) => ({ ...each, skus: each.skus.map((sku) => withLossWarnings(sku, levels)) }));
  return { ...page, items };
}

function activeLevels(db: Db): Promise<Level[]> {
  return db.selectFrom('member_levels').select(['id', 'rate']).where('is_active', '=', true).execute();
}

function withLossWarnings(sku: SkuRow, levels: Level[]) {
  const losesOn = (level: Level | null, quantity: number) => sellsAtLoss(sku, unitPrice(sku, level, quantity));
  return {
    ...sku,
    cost: sku.supply === 'supplier' ? sku.cost : sku.own_cost,
    sells_at_loss: losesOn(null, 1),
    discount_sells_at_loss: [null, ...levels].some((level) => losesOn(level, Number.POSITIVE_INFINITY)),
  };
}

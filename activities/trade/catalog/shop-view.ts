import { sql } from 'kysely';
import { z } from 'zod';
import { notFound } from '../../platform/common/errors.js';
import { id, idParameter } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { pageQuery } from '../../platform/db/paging.js';
import { adminProduct } from './admin-view.js';
import { selectCategories } from './categories.js';
import { searchText, tier } from './fields.js';
import { leadingOffer, offersOf } from './offers.js';
import { type Level, levelOf } from './pricing.js';
import {
  findProduct,
  isOnSale,
  productIsInCategory,
  productIsOnSale,
  productMatches,
  SUMMARY_COLUMNS,
  type WithSkus,
  withSkus,
} from './queries.js';

const prices = {
  price: z.string().describe('What the caller pays for one'),
  original_price: z.string().nullable().describe('What others pay, if that is more'),
};

export const shopProductSummary = adminProduct
  .pick({ id: true, category_id: true, slug: true, title: true, description: true })
  .extend(adminProduct.pick({ images: true, tags: true, fulfillment_type: true }).shape)
  .extend({ ...prices, in_stock: z.boolean() });

export const shopProduct = shopProductSummary.extend({
  ...adminProduct.pick({ content: true, seo_meta: true, manual_form_schema: true }).shape,
  skus: z.array(
    z.object({
      id,
      sku_code: z.string(),
      spec_values: z.record(z.string(), z.unknown()),
      ...prices,
      tiers: z.array(tier),
      stock: z.int().nullable().describe('Null is unlimited'),
    }),
  ),
});

export const shopFilter = pageQuery.extend({ search: searchText, category_id: idParameter.optional() });

const productIsShown = sql<boolean>`${productIsOnSale} and exists (
  select from skus where product_id = products.id and skus.is_active and not skus.is_delisted
)`;

/** Leaves out the categories that would show nothing. */
export function listShopCategories(db: Db) {
  return selectCategories(db)
    .where(
      sql<boolean>`id in (
        select unnest(array[leaf.id, leaf.parent_id]) from categories leaf,
        lateral (select from products where category_id = leaf.id and ${productIsShown} limit 1) shown
      )`,
    )
    .execute();
}

export async function listShopProducts(db: Db, buyerId: number | undefined, filter: z.output<typeof shopFilter>) {
  const { search, category_id, before, limit } = filter;
  let query = db.selectFrom('products').select(SUMMARY_COLUMNS).where(productIsShown);

  if (search) query = query.where(productMatches(search));
  if (category_id) query = query.where(productIsInCategory(category_id));
  if (before) {
    query = query.where(sql<boolean>`(sort_order, id) < (select sort_order, id from products where id = ${before})`);
  }

  const rows = await query
    .orderBy('sort_order', 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  const products = await withSkus(db, rows.slice(0, limit));
  const level = await levelOfCaller(db, buyerId);

  return {
    items: products.flatMap((product) => priced(product, level) ?? []),
    next_before: rows.length > limit ? (products.at(-1)?.id ?? null) : null,
  };
}

export async function readShopProduct(db: Db, buyerId: number | undefined, slug: string) {
  const product = await findProduct(db, { slug });
  const shown = product && isOnSale(product) && priced(product, await levelOfCaller(db, buyerId));
  if (!shown) throw notFound('The product');
  return shown;
}

async function levelOfCaller(db: Db, buyerId: number | undefined): Promise<Level | null> {
  return buyerId === undefined ? null : levelOf(db, buyerId);
}

function priced<Product>({ skus, ...product }: WithSkus<Product>, level: Level | null) {
  const offers = offersOf(skus, level);
  const leading = leadingOffer(offers);
  if (!leading) return undefined;

  const { price, original_price, stock } = leading;
  return { ...product, price, original_price, in_stock: stock !== 0, skus: offers };
}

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
import { type Level, levelOf, runningPromotions } from './pricing.js';
import {
  fetchInShopOrder,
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
  original_price: z.string().nullable().describe('The price with no promotion or member level, if that is more'),
};

export const shopProductSummary = adminProduct
  .pick({ id: true, category_id: true, slug: true, title: true, description: true })
  .extend(adminProduct.pick({ images: true, tags: true, fulfillment_type: true }).shape)
  .extend(adminProduct.pick({ min_quantity: true, max_quantity: true, is_members_only: true }).shape)
  .extend({
    ...prices,
    has_other_prices: z.boolean().describe('Its SKUs are not all at that price'),
    in_stock: z.boolean(),
    stock: z.int().nullable().describe('Of all its SKUs together. Null is unlimited.'),
  });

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
      is_reusable: z.boolean().describe('Every unit is the same text, so one is enough'),
    }),
  ),
});

export const shopFilter = pageQuery.extend({
  search: searchText,
  category_id: idParameter.optional(),
  order: z
    .literal('category')
    .optional()
    .describe('Category by category, with goods in none last. A search ignores it.'),
});

type ShopFilter = z.output<typeof shopFilter>;

export const productIsShown = sql<boolean>`${productIsOnSale} and exists (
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

export async function listShopProducts(db: Db, buyerId: number | undefined, filter: ShopFilter) {
  const page = await (filter.order === 'category' && !filter.search
    ? fetchByCategory(db, filter)
    : fetchInShopOrder(selectShown(db, filter), filter));
  const products = await withPromotions(db, await withSkus(db, page.items));
  const level = await levelOfCaller(db, buyerId);
  return { ...page, items: products.flatMap((product) => priced(product, level) ?? []) };
}

function selectShown(db: Db, { search, category_id }: Pick<ShopFilter, 'search' | 'category_id'>) {
  let query = db.selectFrom('products').select(SUMMARY_COLUMNS).where(productIsShown);
  if (search) query = query.where(productMatches(search));
  if (category_id) query = query.where(productIsInCategory(category_id));
  return query;
}

/** Goes through the categories in turn, each by its index, until the page is full. None of them is empty. */
async function fetchByCategory(db: Db, { category_id, before, limit }: ShopFilter) {
  const categories = await listShopCategories(db);
  const inside = (parentId: number | null) => categories.filter(({ parent_id }) => parent_id === parentId);
  const leaves = inside(null)
    .flatMap((top) => (inside(top.id).length > 0 ? inside(top.id) : [top]))
    .filter(({ id, parent_id }) => !category_id || id === category_id || parent_id === category_id);
  const turns = [...leaves.map(({ id }) => id), ...(category_id ? [] : [null])];

  const last =
    before && (await db.selectFrom('products').select('category_id').where('id', '=', before).executeTakeFirst());
  const start = last ? turns.indexOf(last.category_id) : 0;
  const rows = [];

  for (const [index, categoryId] of (start < 0 ? [] : turns.slice(start)).entries()) {
    const query = selectShown(db, {}).where('category_id', categoryId ? '=' : 'is', categoryId);
    const page = await fetchInShopOrder(query, { before: index === 0 ? before : undefined, limit: limit + 1 });
    rows.push(...page.items);
    if (rows.length > limit) return { items: rows.slice(0, limit), next_before: rows[limit - 1]?.id ?? null };
  }
  return { items: rows, next_before: null };
}

export async function readShopProduct(db: Db, buyerId: number | undefined, slug: string) {
  const found = await findProduct(db, { slug });
  const [product] = await withPromotions(db, found ? [found] : []);
  const shown = product && isOnSale(product) && priced(product, await levelOfCaller(db, buyerId));
  if (!shown) throw notFound('The product');
  return shown;
}

async function withPromotions<Product extends WithSkus<{ id: number }>>(
  db: Db,
  products: Product[],
): Promise<Product[]> {
  if (products.length === 0) return [];

  const rows = await db
    .selectFrom('skus')
    .select(['id', runningPromotions.as('promotions')])
    .where(sql<boolean>`product_id = any(${products.map(({ id }) => id)}::bigint[])`)
    .execute();
  const promotions = new Map(rows.map((row) => [row.id, row.promotions]));
  return products.map((product) => ({
    ...product,
    skus: product.skus.map((sku) => ({ ...sku, promotions: promotions.get(sku.id) })),
  }));
}

async function levelOfCaller(db: Db, buyerId: number | undefined): Promise<Level | null> {
  return buyerId === undefined ? null : levelOf(db, buyerId);
}

function priced<Product extends { min_quantity: number }>(
  { skus, ...product }: WithSkus<Product>,
  level: Level | null,
) {
  const offers = offersOf(skus, level);
  const leading = leadingOffer(offers);
  if (!leading) return undefined;

  const units = offers.reduce((sum, offer) => sum + (offer.stock ?? Number.POSITIVE_INFINITY), 0);
  return {
    ...product,
    price: leading.price,
    original_price: leading.original_price,
    has_other_prices: offers.some(({ price }) => price !== leading.price),
    in_stock: units >= product.min_quantity,
    stock: Number.isFinite(units) ? units : null,
    skus: offers,
  };
}

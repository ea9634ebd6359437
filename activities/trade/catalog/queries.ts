import { type Selectable, type SelectQueryBuilder, sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import type { Page, PageQuery } from '../../platform/db/paging.js';
import type { Tables } from '../../platform/db/schema.js';
import type { CatalogTables } from './tables.js';

const MAX_SEARCH_WORDS = 8;

export type ProductRow = Omit<Selectable<CatalogTables['products']>, 'search_text' | 'search_grams'>;
export type SkuRow = Awaited<ReturnType<ReturnType<typeof selectSkus>['execute']>>[number];
export type WithSkus<Product> = Product & { skus: SkuRow[] };

export const SUMMARY_COLUMNS = [
  'id',
  'category_id',
  'slug',
  'title',
  'description',
  'images',
  'tags',
  'fulfillment_type',
  'min_quantity',
  'max_quantity',
  'is_members_only',
  'is_active',
  'is_delisted',
  'sort_order',
  'created_at',
  'updated_at',
] as const;

export const DETAIL_COLUMNS = [
  ...SUMMARY_COLUMNS,
  'content',
  'instructions',
  'seo_meta',
  'manual_form_schema',
  'old_summary',
] as const;

export const productIsOnSale = sql<boolean>`(products.is_active and not products.is_delisted)`;

export function isOnSale(goods: { is_active: boolean; is_delisted: boolean }): boolean {
  return goods.is_active && !goods.is_delisted;
}

/** A top-level category stands for its sub-categories too. */
export function productIsInCategory(categoryId: number) {
  return sql<boolean>`products.category_id in (select id from categories where id = ${categoryId} or parent_id = ${categoryId})`;
}

/** Every word occurs in the product's titles, descriptions or tags. The index finds candidates, and the text decides. */
export function productMatches(search: string) {
  const words = search.trim().split(/\s+/).slice(0, MAX_SEARCH_WORDS);
  const matches = words.map((word) => sql`strpos(products.search_text, lower(${word})) > 0`);
  return sql<boolean>`(products.search_grams @> grams_of(lower(${words.join(' ')})) and ${sql.join(matches, sql` and `)})`;
}

/** Higher `sort_order` first, and then the newer. */
export async function fetchInShopOrder<Row extends { id: number }>(
  query: SelectQueryBuilder<Tables, 'products', Row>,
  { before, limit }: PageQuery,
): Promise<Page<Row>> {
  const rest = before
    ? query.where(sql<boolean>`(sort_order, id) < (select sort_order, id from products where id = ${before})`)
    : query;
  const rows: Row[] = await rest
    .orderBy(sql`sort_order desc, id desc`)
    .limit(limit + 1)
    .execute();

  const items = rows.slice(0, limit);
  return { items, next_before: rows.length > limit ? (items.at(-1)?.id ?? null) : null };
}

export function selectSkus(db: Db) {
  return db
    .selectFrom('skus')
    .innerJoin('sku_stock', 'sku_stock.sku_id', 'skus.id')
    .select(['id', 'product_id', 'sku_code', 'spec_values', 'price', 'is_price_pinned', 'level_prices', 'tiers'])
    .select(['supply', 'sku_stock.stock', 'cost', 'own_cost', 'source_order', 'is_active', 'is_delisted'])
    .select([
      sql<boolean>`sealed_text is not null`.as('has_text'),
      sql<Date>`greatest(updated_at, (select max(changed_at) from card_counts where sku_id = skus.id))`.as(
        'updated_at',
      ),
    ]);
}

/** Gives each product all its SKUs, on sale or not, in one query. */
export async function withSkus<Product extends { id: number }>(
  db: Db,
  products: Product[],
): Promise<WithSkus<Product>[]> {
  if (products.length === 0) return [];

  const byId = new Map(products.map((product): [number, WithSkus<Product>] => [product.id, { ...product, skus: [] }]));
  const skus = await selectSkus(db)
    .where(sql<boolean>`product_id = any(${[...byId.keys()]}::bigint[])`)
    .orderBy('id')
    .execute();

  for (const sku of skus) byId.get(sku.product_id)?.skus.push(sku);
  return [...byId.values()];
}

export async function findProduct(db: Db, key: { id: number } | { slug: string }) {
  const found = await db
    .selectFrom('products')
    .select(DETAIL_COLUMNS)
    .where((eb) => eb.and(key))
    .execute();
  return (await withSkus(db, found)).at(0);
}

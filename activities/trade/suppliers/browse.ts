import { z } from 'zod';
import { positiveDecimal } from '../../platform/common/money.js';
import { id, idParameter, localized } from '../../platform/common/schemas.js';
import type { Site } from '../../platform/site.js';
import { resalePrice } from '../catalog/resale-price.js';
import { priceRules } from './connection-schemas.js';
import { findConnection } from './connections.js';
import { requireRate, withCurrency } from './readiness.js';
import { askNow, fetchCategories, fetchProductPage, isLastPage } from './remote.js';

export const supplierCategoryView = z.object({
  id,
  parent_id: id.nullable(),
  slug: z.string(),
  name: localized,
  sort_order: z.int(),
});

const supplierProductView = z.object({
  id,
  category_id: id.nullable(),
  title: localized,
  fulfillment_type: z.enum(['auto', 'manual']),
  is_active: z.boolean(),
  mapped_product_id: id.nullable().describe('Our product, if it is mapped'),
  skus: z.array(
    z.object({
      id,
      sku_code: z.string(),
      spec_values: z.record(z.string(), z.unknown()),
      is_active: z.boolean(),
      stock: z.int().nullable().describe('Null is unlimited'),
      supplier_price: z.string().nullable().describe("In the supplier's currency"),
      cost: z.string().nullable().describe("In the site's currency; null without a price or an exchange rate"),
      price: z.string().nullable().describe('What it would sell for here'),
    }),
  ),
});

export const browseQuery = z.object({
  page: idParameter.max(100_000).default(1).describe("The supplier's page, of up to 50 products"),
  supplier_category_id: idParameter.optional().describe('Suppliers cannot filter, so this only thins out the page'),
});

export const supplierProductPage = z.object({
  items: z.array(supplierProductView),
  unreadable: z.array(z.object({ id: id.nullable(), problem: z.string(), problem_zh: z.string() })),
  currency: z.string().nullable(),
  total: z.int().nullable(),
  next_page: z.int().nullable(),
});

export const previewRequest = priceRules.extend({
  supplier_prices: z.array(positiveDecimal).max(200).optional().describe('Left out, the newest 50 sources are shown'),
});

export const pricePreview = z.object({
  items: z.array(
    z.object({
      supplier_price: z.string(),
      cost: z.string().nullable(),
      price: z.string().nullable(),
      sku: z
        .object({ id, title: localized, sku_code: z.string(), price: z.string(), is_price_pinned: z.boolean() })
        .nullable(),
    }),
  ),
});

const NO_PRICE = { cost: null, price: null };

export async function browseCategories(site: Site, connectionId: number) {
  const connection = await findConnection(site.db, connectionId);
  return askNow(() => fetchCategories(site, connection));
}

export async function browseProducts(
  site: Site,
  connectionId: number,
  { page, supplier_category_id: categoryId }: z.output<typeof browseQuery>,
): Promise<z.output<typeof supplierProductPage>> {
  const connection = await withCurrency(site, await findConnection(site.db, connectionId));
  const listing = await askNow(() => fetchProductPage(site, connection, page));
  const products = listing.items.flatMap((item) => ('problem' in item ? [] : item));

  const mappings = await site.db
    .selectFrom('mappings')
    .select(['supplier_product_id', 'product_id'])
    .where('connection_id', '=', connectionId)
    .where((eb) => eb('supplier_product_id', '=', eb.fn.any(eb.val(products.map((product) => product.id)))))
    .execute();

  const items = products
    .filter((product) => categoryId === undefined || product.category_id === categoryId)
    .map((product) => ({
      ...product,
      mapped_product_id: mappings.find((each) => each.supplier_product_id === product.id)?.product_id ?? null,
      skus: product.skus.map((sku) => ({
        ...sku,
        supplier_price: sku.price,
        ...((sku.price && resalePrice(sku.price, connection, site.config.currency)) || NO_PRICE),
      })),
    }));

  return {
    items,
    unreadable: listing.items.filter((item) => 'problem' in item),
    currency: connection.currency,
    total: listing.total,
    next_page: isLastPage(listing, page * (listing.page_size || listing.items.length)) ? null : page + 1,
  };
}

/** What goods would sell for under these rules, with the connection's own for those left out. No price changes. */
export async function previewPrices(
  site: Site,
  connectionId: number,
  { supplier_prices, ...changes }: z.output<typeof previewRequest>,
): Promise<z.output<typeof pricePreview>> {
  const rules = { ...(await withCurrency(site, await findConnection(site.db, connectionId))), ...changes };
  requireRate(site, rules);

  const samples =
    supplier_prices?.map((supplier_price) => ({ supplier_price, sku: null })) ??
    (await newestSources(site, connectionId));
  return {
    items: samples.map((sample) => ({
      ...sample,
      ...(resalePrice(sample.supplier_price, rules, site.config.currency) ?? NO_PRICE),
    })),
  };
}

async function newestSources(site: Site, connectionId: number) {
  const rows = await site.db
    .selectFrom('sku_sources as s')
    .innerJoin('skus', 'skus.id', 's.sku_id')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['s.price as supplier_price', 'skus.id', 'title', 'sku_code', 'skus.price', 'is_price_pinned'])
    .where('connection_id', '=', connectionId)
    .orderBy('s.id', 'desc')
    .limit(50)
    .execute();
  return rows.map(({ supplier_price, ...sku }) => ({ supplier_price, sku }));
}

import { sql } from 'kysely';
import { Refusal } from '../../platform/common/errors.js';
import type { Localized } from '../../platform/common/schemas.js';
import { verbatim } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { selectCategories } from './categories.js';
import { withAbsoluteLinks } from './images.js';
import { leadingOffer, type Offer, offersOf } from './offers.js';
import { oldSummaryFor } from './old-summary.js';
import type { Level } from './pricing.js';
import {
  DETAIL_COLUMNS,
  findProduct,
  isOnSale,
  type ProductRow,
  productIsOnSale,
  type WithSkus,
  withSkus,
} from './queries.js';

const LOW_STOCK = 20;

export interface PeerListing {
  page: number;
  pageSize: number;
  includeInactive: boolean;
  updatedAfter: Date | undefined;
}

interface Pricing {
  level: Level | null;
  pricingChangedAt: Date;
}

export async function listPeerCategories({ db, config }: Site) {
  const categories = await selectCategories(db).execute();
  return categories.map(({ id, parent_id, slug, name, icon, sort_order }) => ({
    id,
    parent_id: parent_id ?? 0,
    slug,
    name,
    icon: withAbsoluteLinks(icon, config.publicUrl),
    sort_order,
  }));
}

export async function listPeerProducts({ db, config }: Site, pricing: Pricing, listing: PeerListing) {
  const { page, pageSize, includeInactive, updatedAfter } = listing;

  let matching = db.selectFrom('products');
  if (!includeInactive) matching = matching.where(productIsOnSale);
  if (updatedAfter && updatedAfter >= pricing.pricingChangedAt) matching = matching.where(changedAfter(updatedAfter));

  const { total } = await matching.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  const offset = (page - 1) * pageSize;
  const rows = matching.select(DETAIL_COLUMNS).orderBy('sort_order', 'desc').orderBy('id', 'desc');
  const products = offset < total ? await withSkus(db, await rows.offset(offset).limit(pageSize).execute()) : [];

  return {
    items: products.map((product) => describeProduct(product, pricing, config.publicUrl)),
    total,
    page,
    page_size: pageSize,
    includes_inactive: includeInactive,
  };
}

export async function readPeerProduct({ db, config }: Site, pricing: Pricing, productId: number) {
  const product = await findProduct(db, { id: productId });
  if (!product) throw new Refusal(404, 'product_not_found', verbatim(`there is no product ${productId}`));
  if (!isOnSale(product))
    throw new Refusal(404, 'product_unavailable', verbatim(`product ${productId} is not on sale`));
  return describeProduct(product, pricing, config.publicUrl);
}

/** `updated_at` is sent in milliseconds, so "later" starts at the next one. */
function changedAfter(moment: Date) {
  const from = new Date(moment.getTime() + 1);
  return sql<boolean>`products.id in (
    select id from products where updated_at >= ${from}
    union all select product_id from skus where updated_at >= ${from}
    union all select product_id from card_counts join skus on skus.id = sku_id where changed_at >= ${from}
  )`;
}

function describeProduct(product: WithSkus<ProductRow>, { level, pricingChangedAt }: Pricing, publicUrl: string) {
  const offers = offersOf(product.skus, level);
  const old = product.old_summary && oldSummaryFor(product.old_summary, level);
  const tiers =
    old?.tiers ?? offers.flatMap(({ id, sku_code, tiers }) => tiers.map((tier) => ({ ...tier, sku_id: id, sku_code })));
  const changes = [product.updated_at, pricingChangedAt, ...product.skus.map((sku) => sku.updated_at)];

  return {
    id: product.id,
    slug: product.slug,
    title: product.title,
    description: linked(product.description, publicUrl),
    content: linked(product.content, publicUrl),
    seo_meta: product.seo_meta,
    images: product.images.map((image) => withAbsoluteLinks(image, publicUrl)),
    tags: product.tags,
    ...describePrice(old ?? leadingOffer(offers) ?? { price: product.skus[0]?.price ?? '0.00', original_price: null }),
    wholesale_prices: tiers.length > 0 ? tiers : undefined,
    fulfillment_type: product.fulfillment_type,
    // An importer that is sent null keeps the form that it has. An empty object clears it.
    manual_form_schema: product.manual_form_schema ?? {},
    is_active: isOnSale(product),
    category_id: product.category_id ?? 0,
    skus: offers.map(describeSku),
    created_at: product.created_at.toISOString(),
    updated_at: changes.reduce((latest, change) => (change > latest ? change : latest)).toISOString(),
  };
}

function describeSku(offer: Offer) {
  return {
    id: offer.id,
    sku_code: offer.sku_code,
    spec_values: offer.spec_values,
    ...describePrice(offer),
    stock_status: stockStatus(offer.stock),
    stock_quantity: offer.stock ?? -1,
    is_active: true,
  };
}

function describePrice({ price, original_price }: Pick<Offer, 'price' | 'original_price'>) {
  return original_price ? { price_amount: price, original_price, member_price: price } : { price_amount: price };
}

function stockStatus(stock: number | null) {
  if (stock === null) return 'unlimited';
  if (stock === 0) return 'out_of_stock';
  return stock <= LOW_STOCK ? 'low_stock' : 'in_stock';
}

function linked(texts: Localized, publicUrl: string): Localized {
  return Object.fromEntries(
    Object.entries(texts).map(([locale, text]) => [locale, withAbsoluteLinks(text, publicUrl)]),
  );
}

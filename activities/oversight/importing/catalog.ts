import Big from 'big.js';
import { sql } from 'kysely';
import type { Localized } from '../../platform/common/schemas.js';
import { type FormSchema, readSupplierForm } from '../../platform/forms/schema.js';
import type { FulfillmentType } from '../../trade/catalog/tables.js';
import { byId, continueIds, groupBy, insertRows, type NewRow, uniqueNames } from './bulk.js';
import type { Move } from './move.js';
import type { Pictures } from './pictures.js';
import { skuRow, summaryOf } from './skus.js';
import { asObject, asText, integer } from './source/cells.js';
import { idIn } from './source/old-shop.js';
import type { Old } from './source/tables.js';

export interface ImportedProduct {
  fulfillment_type: FulfillmentType;
  form: FormSchema | null;
  isResold: boolean;
}

export interface Catalog {
  products: Map<number, ImportedProduct>;
  /** What the old shop had deleted, and its orders or cards still name. They are here, switched off. */
  retired: { productIds: Set<number>; skuIds: Set<number> };
  /** Our id for the SKU that a card or an order's item names. It is theirs, unless the row is older than SKUs. */
  skuIdOf(row: SkuReference): number;
}

interface SkuReference {
  product_id: number;
  sku_id: number;
}

interface Mention extends SkuReference {
  /** The latest sale, which remembers what the goods were called. */
  item?: Old<'order_items'>;
}

export async function importCatalog(move: Move, pictures: Pictures): Promise<Catalog> {
  const { shop, trx } = move;
  const levelIds = await importLevels(move, pictures);
  const categories = await importCategories(move, pictures);

  const mentions = await readMentions(move);
  const oldSkus = byId(await shop.all('product_skus', { withDeleted: true }));
  const skusOf = groupBy(
    [...oldSkus.values()].filter(({ deleted_at }) => !deleted_at),
    (sku) => sku.product_id,
  );
  const mentionsOf = groupBy(mentions, (mention) => oldSkus.get(mention.sku_id)?.product_id ?? mention.product_id);
  const levelPrices = (await shop.all('member_level_prices')).filter((price) => levelIds.has(price.member_level_id));
  const levelPricesOf = groupBy(levelPrices, (price) => price.product_id);
  const mappings = await shop.all('product_mappings', { withDeleted: true });
  const originTypes = new Map(mappings.map((each) => [each.local_product_id, each.upstream_fulfillment_type]));

  const standIns = new Map<number, number>();
  const catalog: Catalog = {
    products: new Map(),
    retired: { productIds: new Set(), skuIds: new Set() },
    skuIdOf: ({ product_id, sku_id }) => sku_id || (standIns.get(product_id) ?? 0),
  };
  const uniqueSlug = uniqueNames();
  const [products, skus]: [NewRow<'products'>[], NewRow<'skus'>[]] = [[], []];
  let lastSkuId = mentions.reduce((last, { sku_id }) => Math.max(last, sku_id), await shop.lastId('product_skus'));

  const oldProducts = await readProducts(move, mentionsOf);
  for (const [index, old] of oldProducts.entries()) {
    const product = await productRow(move, pictures, old, categories.get(old.category_id), originTypes.get(old.id));
    const old_summary = summaryOf(old, skusOf.get(old.id) ?? [], levelPricesOf.get(old.id) ?? []);
    products.push({ ...product, slug: uniqueSlug(old.slug || `product-${old.id}`), old_summary });
    const isResold = old.fulfillment_type === 'upstream';
    catalog.products.set(old.id, {
      fulfillment_type: product.fulfillment_type,
      form: product.manual_form_schema,
      isResold,
    });
    if (old.deleted_at) catalog.retired.productIds.add(old.id);

    const own = byId(old.deleted_at ? [] : (skusOf.get(old.id) ?? []));
    const plain = [...own.values()].find(({ sku_code }) => sku_code.toUpperCase() === 'DEFAULT');
    for (const mention of mentionsOf.get(old.id) ?? []) {
      const id = catalog.skuIdOf(mention) || (plain?.id ?? ++lastSkuId);
      if (mention.sku_id === 0) standIns.set(old.id, id);
      if (own.has(id)) continue;
      own.set(id, { ...(oldSkus.get(id) ?? removedSku(id, mention, move.now)), is_active: false });
      catalog.retired.skuIds.add(id);
    }

    const uniqueCode = uniqueNames();
    for (const sku of own.values()) {
      const row = skuRow(move, old, sku, levelPricesOf.get(old.id) ?? []);
      skus.push({ ...row, sku_code: uniqueCode(sku.sku_code || 'DEFAULT') });
    }
    noteUnkeptRules(move, old, skusOf.get(old.id)?.length ?? 0);
    move.advance(index + 1, oldProducts.length);
  }

  await insertRows(trx, 'products', products);
  // These are the SKUs that the summaries are true of.
  await sql`alter table skus disable trigger drop_summary_when_added`.execute(trx);
  await insertRows(trx, 'skus', skus);
  await sql`alter table skus enable trigger drop_summary_when_added`.execute(trx);
  await continueIds(trx, 'products', await shop.lastId('products'));
  await continueIds(trx, 'skus', lastSkuId);
  return catalog;
}

async function importLevels({ shop, trx, notes }: Move, pictures: Pictures): Promise<Set<number>> {
  const levels = await shop.all('member_levels');
  const uniqueSlug = uniqueNames();
  const rows: NewRow<'member_levels'>[] = [];

  for (const { id, slug, name_json, icon, discount_rate, is_active, ...level } of levels) {
    const isDiscount = new Big(discount_rate).gt(0) && new Big(discount_rate).lt(100);
    rows.push({
      id,
      slug: uniqueSlug(slug || `level-${id}`),
      name: name_json,
      icon: (await pictures.copy(icon, slug)) ?? '',
      rate: isDiscount ? discount_rate : '100',
      is_active,
    });

    const isEarned = new Big(level.recharge_threshold).gt(0) || new Big(level.spend_threshold).gt(0);
    if (isEarned || (level.is_default && isDiscount)) notes.add('automatic_level', { name: slug });
  }

  await insertRows(trx, 'member_levels', rows);
  await continueIds(trx, 'member_levels', await shop.lastId('member_levels'));
  return new Set(levels.map(({ id }) => id));
}

async function importCategories({ shop, trx }: Move, pictures: Pictures) {
  const categories = byId(await shop.all('categories'));
  const uniqueSlug = uniqueNames();
  const rows: NewRow<'categories'>[] = [];

  for (const { id, parent_id, slug, name_json, icon, sort_order } of categories.values()) {
    rows.push({
      id,
      parent_id: parent_id !== id && categories.has(parent_id) ? parent_id : null,
      slug: uniqueSlug(slug || `category-${id}`),
      name: name_json,
      icon: (await pictures.copy(icon, slug)) ?? '',
      sort_order,
    });
  }

  // Parents first.
  await insertRows(
    trx,
    'categories',
    rows.toSorted((one, other) => (one.parent_id ?? 0) - (other.parent_id ?? 0)),
  );
  await continueIds(trx, 'categories', await shop.lastId('categories'));
  return categories;
}

/** Every SKU that an order or a card names, whether or not the shop still has it. */
async function readMentions({ shop }: Move): Promise<Mention[]> {
  const bySku = 'group by product_id, sku_id';
  const lastSales = await shop.select('order_items', ['max(id)'], {}, bySku);
  const items = await shop.all('order_items', { where: idIn('id', lastSales.flat().map(integer)) });
  const stocked = await shop.select('card_secrets', ['product_id', 'sku_id'], { withDeleted: true }, bySku);

  return [
    ...items.map((item) => ({ product_id: item.product_id, sku_id: item.sku_id, item })),
    ...stocked.map(([product = 0, sku = 0]) => ({ product_id: integer(product), sku_id: integer(sku) })),
  ];
}

/** The live products, and then the deleted ones that something names. Those take no slug from a live one. */
async function readProducts({ shop, now }: Move, mentionsOf: Map<number, Mention[]>): Promise<Old<'products'>[]> {
  const all = byId(await shop.all('products', { withDeleted: true }));
  const named = [...mentionsOf].map(([id, [mention]]) => all.get(id) ?? removedProduct(id, mention?.item, now));
  return [
    ...[...all.values()].filter(({ deleted_at }) => !deleted_at),
    ...named.filter(({ deleted_at }) => deleted_at),
  ];
}

async function productRow(
  { notes, now }: Move,
  pictures: Pictures,
  old: Old<'products'>,
  category: Old<'categories'> | undefined,
  originType: string | undefined,
) {
  const isDeleted = old.deleted_at !== null;
  const isOnSale = old.is_active && !isDeleted;
  const withPictures = (texts: Localized) => pictures.copyWithin(isDeleted ? {} : texts, old.slug);

  const type = old.fulfillment_type === 'upstream' ? originType : old.fulfillment_type;
  const fulfillment_type: FulfillmentType = type === 'auto' ? 'auto' : 'manual';
  // Dujiao-Next never asks for the form of its own automatic goods.
  const form = readSupplierForm(old.fulfillment_type === 'auto' ? null : old.manual_form_schema_json);
  const isHidden = category?.is_active === false;
  const min_quantity = Math.max(1, old.min_purchase_quantity);

  if (isDeleted) notes.add('retired_product', { name: old.slug });
  else if (!form.ok) notes.add('unreadable_form', { name: old.slug, detail: form.reason });
  if (isOnSale && isHidden) notes.add('inactive_category', { name: old.slug, detail: category.slug });

  return {
    id: old.id,
    category_id: isDeleted ? null : (category?.id ?? null),
    title: old.title_json,
    description: await withPictures(old.description_json),
    content: await withPictures(old.content_json),
    instructions: await pictures.copyWithin(old.instructions_json, old.slug),
    seo_meta: old.seo_meta_json,
    images: await pictures.copyAll(isDeleted ? [] : old.images, old.slug),
    tags: old.tags,
    fulfillment_type,
    manual_form_schema: form.ok ? form.form : null,
    min_quantity,
    max_quantity: old.max_purchase_quantity > 0 ? Math.max(min_quantity, old.max_purchase_quantity) : null,
    is_members_only: old.purchase_type === 'member',
    is_active: isOnSale && form.ok && !isHidden,
    sort_order: old.sort_order,
    created_at: old.created_at ?? now,
  } satisfies NewRow<'products'>;
}

function noteUnkeptRules({ notes }: Move, product: Old<'products'>, skuCount: number): void {
  if (product.deleted_at) return;
  const about = { name: product.slug };
  const hasGeneralTiers = product.wholesale_prices.map(asObject).some((tier) => !tier.sku_id && !tier.sku_code);

  if (!['', 'exact'].includes(product.stock_display_mode)) notes.add('stock_display', about);
  if (hasGeneralTiers && skuCount > 1) notes.add('shared_tiers', about);
}

function removedSku(id: number, { product_id, item }: Mention, now: Date): Old<'product_skus'> {
  return {
    id,
    product_id,
    sku_code: `${asText(item?.sku_snapshot_json.sku_code) || id}-removed`,
    spec_values_json: asObject(item?.sku_snapshot_json.spec_values),
    price_amount: item?.unit_price ?? '0.00',
    cost_price_amount: '0.00',
    manual_stock_total: 0,
    is_active: false,
    created_at: now,
    deleted_at: now,
  };
}

function removedProduct(id: number, item: Old<'order_items'> | undefined, now: Date): Old<'products'> {
  return {
    id,
    category_id: 0,
    slug: `removed-${id}`,
    title_json: item?.title_json ?? { 'zh-CN': '已删除的商品', 'en-US': 'Deleted product' },
    description_json: {},
    content_json: {},
    instructions_json: {},
    seo_meta_json: {},
    images: [],
    tags: [],
    manual_form_schema_json: null,
    fulfillment_type: item?.fulfillment_type ?? 'auto',
    is_active: false,
    sort_order: 0,
    purchase_type: '',
    min_purchase_quantity: 0,
    max_purchase_quantity: 0,
    stock_display_mode: '',
    payment_channel_ids: [],
    price_amount: '0.00',
    wholesale_prices: [],
    created_at: now,
    deleted_at: now,
  };
}

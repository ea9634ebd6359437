import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { id, idParameter, localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { requireLeafCategory } from '../catalog/categories.js';
import { refreshResoldProduct } from '../catalog/refresh.js';
import { resalePrice } from '../catalog/resale-price.js';
import { lockProduct } from '../catalog/skus.js';
import { findConnection } from './connections.js';
import { applySighting, findMapping, followSupplier, lockSupplierProduct } from './follow.js';
import { dropLabelChange } from './labels.js';
import { mirrorCategory } from './mirror.js';
import { problemWith, unreadableForm } from './problems.js';
import type { SupplierProduct } from './reader.js';
import { readyToSell } from './readiness.js';
import { askNow, fetchCategories, fetchProduct, requireOnSale, unusableProduct } from './remote.js';
import type { Connection, ImportOptions } from './tables.js';
import { copyTexts, digestsOf, textColumns } from './texts.js';

export const placement = z.strictObject({
  category_id: id.optional().describe('The category here'),
  mirror_categories: z.boolean().optional().describe("Without `category_id`: find or make the supplier's, by slug"),
  is_active: z.boolean().optional().describe('False keeps the goods off sale until you have looked at them'),
});

export const newMapping = placement.extend({ supplier_product_id: id });

export const mappingView = z.object({
  id,
  connection_id: id,
  connection_name: z.string(),
  supplier_product_id: id,
  product_id: id,
  title: localized,
  is_active: z.boolean(),
  is_delisted: z.boolean(),
  dropped_images: z.int().describe('How many could not be copied'),
  problem: z.string().nullable().describe('What the last sync found wrong with it'),
  problem_zh: z.string().nullable(),
  synced_at: z.date().nullable(),
  created_at: z.date(),
});

export const mappingFilter = pageQuery.extend({
  connection_id: idParameter.optional(),
  product_id: idParameter.optional(),
  status: z.enum(['listed', 'delisted', 'problem']).optional(),
});

/** Returns the local product's id. A product that is mapped already is left as it is. */
export async function mapProduct(site: Site, connectionId: number, request: z.output<typeof newMapping>) {
  const { supplier_product_id, mirror_categories, ...options } = request;
  const existing = await findMapping(site.db, connectionId, supplier_product_id);
  if (existing) return existing.product_id;

  const connection = await readyToSell(site, await findConnection(site.db, connectionId));
  const mirrored = mirror_categories ? await askNow(() => fetchCategories(site, connection)) : undefined;
  const askedAt = site.now();
  const product = requireOnSale(await askNow(() => fetchProduct(site, connection, supplier_product_id)));
  return importProduct(site, connection, product, askedAt, { ...options, mirrored });
}

export async function importProduct(
  site: Site,
  connection: Connection,
  product: SupplierProduct,
  askedAt: Date,
  options: ImportOptions,
): Promise<number> {
  if (product.form?.ok === false) throw unusableProduct(unreadableForm(product.form.reason));
  const hasGoods = product.skus.some(
    (sku) => sku.is_active && sku.price && resalePrice(sku.price, connection, site.config.currency),
  );
  if (!hasGoods) throw unusableProduct(both('it has no active SKU with a usable price', '它没有在售且价格可用的规格'));

  const { texts, droppedImages } = await copyTexts(site, connection, product);
  const categoryId =
    options.category_id ?? (await mirrorCategory(site, connection, options.mirrored ?? [], product.category_id));

  return inTransaction(site.db, async (trx) => {
    await lockSupplierProduct(trx, connection.id, product.id);
    const existing = await findMapping(trx, connection.id, product.id);
    if (existing) return existing.product_id;

    if (categoryId) await requireLeafCategory(trx, categoryId);
    const created = await trx
      .insertInto('products')
      .values({
        ...textColumns(texts),
        // The supplier's slug would lead a search engine to its shop.
        slug: `item-${randomHex(6)}`,
        category_id: categoryId,
        fulfillment_type: product.fulfillment_type,
        is_active: options.is_active,
      })
      .returning('id')
      .executeTakeFirstOrThrow();

    await trx
      .insertInto('mappings')
      .values({
        connection_id: connection.id,
        supplier_product_id: product.id,
        product_id: created.id,
        digests: JSON.stringify(digestsOf(product, texts)),
        dropped_images: droppedImages,
      })
      .execute();

    await applySighting(site, trx, { connection, supplierProductId: product.id, product, askedAt });
    return created.id;
  });
}

export function listMappings(db: Db, filter: z.output<typeof mappingFilter>) {
  let query = selectMappings(db);
  if (filter.connection_id) query = query.where('m.connection_id', '=', filter.connection_id);
  if (filter.product_id) query = query.where('m.product_id', '=', filter.product_id);
  if (filter.status === 'problem') query = query.where('m.problem', 'is not', null);
  else if (filter.status) query = query.where('p.is_delisted', '=', filter.status === 'delisted');
  return fetchPage(query, 'm.id', filter);
}

/** Syncs one product now, and tries again for the images that could not be copied. */
export async function syncMapping(site: Site, mappingId: number) {
  const { connection_id, supplier_product_id: supplierProductId } = await readMapping(site.db, mappingId);
  const connection = await readyToSell(site, await findConnection(site.db, connection_id));

  const askedAt = site.now();
  const product = await askNow(() => fetchProduct(site, connection, supplierProductId));
  if (product && 'problem' in product) throw unusableProduct(problemWith(product));

  const copied = product?.is_active ? await copyTexts(site, connection, product) : undefined;
  await followSupplier(site, { connection, supplierProductId, product, askedAt, copied });
  return readMapping(site.db, mappingId);
}

/** The product stays, for its orders' sake, and is delisted unless it has other sources. Open purchases go on. */
export function unmap(site: Site, mappingId: number): Promise<void> {
  return inTransaction(site.db, async (trx) => {
    const { connection_id, supplier_product_id, product_id } = await readMapping(trx, mappingId);
    await lockSupplierProduct(trx, connection_id, supplier_product_id);
    await lockProduct(trx, product_id);

    await trx.deleteFrom('mappings').where('id', '=', mappingId).execute();
    const removed = await trx
      .deleteFrom('sku_sources')
      .where('connection_id', '=', connection_id)
      .where('supplier_product_id', '=', supplier_product_id)
      .where('sku_id', 'in', trx.selectFrom('skus').select('id').where('product_id', '=', product_id))
      .returning('id')
      .execute();
    for (const source of removed) await dropLabelChange(trx, source.id);
    await refreshResoldProduct(trx, site.config.currency, product_id);
  });
}

function readMapping(db: Db, mappingId: number) {
  return selectMappings(db).where('m.id', '=', mappingId).executeTakeFirstOrThrow(orNotFound('The mapping'));
}

function selectMappings(db: Db) {
  return db
    .selectFrom('mappings as m')
    .innerJoin('products as p', 'p.id', 'm.product_id')
    .innerJoin('connections as c', 'c.id', 'm.connection_id')
    .select(['m.id', 'm.connection_id', 'm.supplier_product_id', 'm.product_id', 'm.dropped_images', 'm.problem'])
    .select('m.problem_zh')
    .select(['m.created_at', 'c.name as connection_name', 'p.title', 'p.is_active', 'p.is_delisted'])
    .select((eb) =>
      eb
        .selectFrom('sku_sources as s')
        .select((each) => each.fn.max('s.synced_at').as('latest'))
        .whereRef('s.connection_id', '=', 'm.connection_id')
        .whereRef('s.supplier_product_id', '=', 'm.supplier_product_id')
        .as('synced_at'),
    );
}

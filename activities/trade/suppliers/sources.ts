import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, conflict, orNotFound, Refusal } from '../../platform/common/errors.js';
import { id } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import type { FormSchema } from '../../platform/forms/index.js';
import type { Site } from '../../platform/site.js';
import { refreshResoldProduct } from '../catalog/refresh.js';
import { resalePrice } from '../catalog/resale-price.js';
import { lockProduct } from '../catalog/skus.js';
import { findConnection } from './connections.js';
import { decideLabel, dropLabelChange, labelOf } from './labels.js';
import { noPrice, unreadableForm } from './problems.js';
import type { SupplierProduct } from './reader.js';
import { readyToSell } from './readiness.js';
import { askNow, fetchProduct, requireOnSale, unusableProduct } from './remote.js';

const MAX_SOURCES = 50;

export const newSource = z.strictObject({ connection_id: id, supplier_product_id: id, supplier_sku_id: id });

export const sourceSequence = z.strictObject({
  source_ids: z.array(id).max(1000).describe("All of the SKU's sources, the first choice first"),
});

export const sourceView = z.object({
  id,
  sku_id: id,
  connection_id: id,
  connection_name: z.string(),
  supplier_product_id: id,
  supplier_sku_id: id,
  position: z.int(),
  is_enabled: z.boolean().describe("The operator's switch"),
  is_listed: z.boolean().describe("The supplier's switch"),
  new_label: z
    .object({ sku_code: z.string(), spec_values: z.record(z.string(), z.unknown()) })
    .nullable()
    .describe('What the supplier now calls the SKU, while the source is unlisted until an operator decides'),
  is_stale: z.boolean().describe("Syncs have missed it for the connection's `stale_after_minutes`"),
  is_usable: z.boolean().describe('Both switches are on, the connection is enabled, and its prices can be converted'),
  price: z.string().describe("In the supplier's currency"),
  currency: z.string().nullable(),
  cost: z.string().nullable().describe("In the site's currency"),
  stock: z.int().nullable().describe('As of `synced_at`; null is unlimited'),
  synced_at: z.date(),
});

type SourceView = z.output<typeof sourceView>;

export async function listSources(site: Site, skuId: number): Promise<SourceView[]> {
  await findSku(site.db, skuId);
  const sources = await selectSources(site.db).where('s.sku_id', '=', skuId).execute();
  return sources.map((source) => viewOf(site, source));
}

/** Adds it last. Adding one that is there already changes nothing. */
export async function addSource(site: Site, skuId: number, fields: z.output<typeof newSource>): Promise<SourceView> {
  if ((await findSku(site.db, skuId)).supply !== 'supplier') {
    throw conflict(
      'sku_not_resold',
      both('only a SKU of a mapped product can have sources', '只有映射商品的规格才能添加货源'),
    );
  }

  const connection = await readyToSell(site, await findConnection(site.db, fields.connection_id));
  const askedAt = site.now();
  const product = requireOnSale(await askNow(() => fetchProduct(site, connection, fields.supplier_product_id)));
  const offer = product.skus.find((sku) => sku.id === fields.supplier_sku_id && sku.is_active);
  if (!offer)
    throw new Refusal(
      404,
      'supplier_sku_not_found',
      both("the supplier's product has no such SKU on sale", '供应商的该商品没有这个在售规格'),
    );

  const { price, stock } = offer;
  if (price === null) throw unusableProduct(noPrice(offer.id));

  const sourceId = await changeSources(site, skuId, async (trx, form) => {
    const siblings = await selectSources(trx).where('s.sku_id', '=', skuId).execute();
    const same = siblings.find((each) => each.connection_id === connection.id && each.supplier_sku_id === offer.id);
    if (same) return same.id;

    if (siblings.length >= MAX_SOURCES)
      throw conflict(
        'too_many_sources',
        both(`a SKU may have ${MAX_SOURCES} sources`, `一个规格最多只能有 ${MAX_SOURCES} 个货源`),
      );
    requireAnswerable(product, form);

    const position = (siblings.at(-1)?.position ?? -1) + 1;
    const label = JSON.stringify(labelOf(connection, offer));
    const created = await trx
      .insertInto('sku_sources')
      .values({ ...fields, sku_id: skuId, position, price, stock, label, synced_at: askedAt })
      .returning('id')
      .executeTakeFirstOrThrow();
    return created.id;
  });
  return readSource(site, sourceId);
}

export async function reorderSources(site: Site, skuId: number, sourceIds: number[]): Promise<SourceView[]> {
  await changeSources(site, skuId, async (trx) => {
    const sources = await trx.selectFrom('sku_sources').select('id').where('sku_id', '=', skuId).execute();
    if (sources.length !== sourceIds.length || !sources.every((source) => sourceIds.includes(source.id))) {
      throw badRequest(
        both("source_ids: must name each of the SKU's sources once", '须列出该规格的每个货源，且各列一次'),
      );
    }
    await trx
      .updateTable('sku_sources')
      .set({ position: sql`array_position(${sourceIds}::bigint[], id) - 1` })
      .where('sku_id', '=', skuId)
      .execute();
  });
  return listSources(site, skuId);
}

export async function switchSource(site: Site, sourceId: number, is_enabled: boolean): Promise<SourceView> {
  const { sku_id } = await readSource(site, sourceId);
  await changeSources(site, sku_id, (trx) =>
    trx.updateTable('sku_sources').set({ is_enabled }).where('id', '=', sourceId).execute(),
  );
  return readSource(site, sourceId);
}

/** A purchase that is open there goes on, since it keeps the supplier's ids itself. */
export async function removeSource(site: Site, sourceId: number): Promise<void> {
  const { sku_id } = await readSource(site, sourceId);
  await changeSources(site, sku_id, async (trx) => {
    await dropLabelChange(trx, sourceId);
    await trx.deleteFrom('sku_sources').where('id', '=', sourceId).execute();
  });
}

export async function settleLabel(site: Site, sourceId: number, choice: 'follow' | 'keep', operator: string) {
  const { sku_id } = await readSource(site, sourceId);
  await changeSources(site, sku_id, (trx) => decideLabel(trx, sourceId, choice, operator));
  return readSource(site, sourceId);
}

export async function unpinPrice(site: Site, skuId: number): Promise<void> {
  await changeSources(site, skuId, (trx) =>
    trx.updateTable('skus').set({ is_price_pinned: false }).where('id', '=', skuId).execute(),
  );
}

function changeSources<Result>(
  site: Site,
  skuId: number,
  change: (trx: Trx, form: FormSchema | null) => Promise<Result>,
): Promise<Result> {
  return inTransaction(site.db, async (trx) => {
    const product = await lockProduct(trx, (await findSku(trx, skuId)).product_id);
    const result = await change(trx, product.manual_form_schema);
    await refreshResoldProduct(trx, site.config.currency, product.id);
    return result;
  });
}

/** A source that needs an answer which our buyers are never asked for would refuse every purchase. */
function requireAnswerable({ form: theirs }: SupplierProduct, ours: FormSchema | null): void {
  if (theirs?.ok === false) throw unusableProduct(unreadableForm(theirs.reason));

  const unasked = theirs?.form?.fields.find(
    ({ key, required }) => required && !ours?.fields.some((field) => field.key === key),
  );
  if (unasked) {
    throw conflict(
      'form_mismatch',
      both(
        `the supplier requires "${unasked.key}", which our form does not ask for`,
        `供应商要求填写“${unasked.key}”，但本站的表单没有这一项`,
      ),
    );
  }
}

function findSku(db: Db, skuId: number) {
  return db
    .selectFrom('skus')
    .select(['product_id', 'supply'])
    .where('id', '=', skuId)
    .executeTakeFirstOrThrow(orNotFound('The SKU'));
}

async function readSource(site: Site, sourceId: number): Promise<SourceView> {
  const query = selectSources(site.db).where('s.id', '=', sourceId);
  return viewOf(site, await query.executeTakeFirstOrThrow(orNotFound('The source')));
}

function selectSources(db: Db) {
  return db
    .selectFrom('sku_sources as s')
    .innerJoin('connections as c', 'c.id', 's.connection_id')
    .selectAll('s')
    .select(['c.name as connection_name', 'c.status', 'c.currency', 'c.exchange_rate'])
    .select(['c.markup_percent', 'c.markup_fixed', 'c.rounding'])
    .orderBy('s.position')
    .orderBy('s.id');
}

type SourceRow = Awaited<ReturnType<ReturnType<typeof selectSources>['executeTakeFirstOrThrow']>>;

function viewOf(site: Site, source: SourceRow): SourceView {
  const cost = resalePrice(source.price, source, site.config.currency)?.cost ?? null;
  const is_usable = source.is_enabled && source.is_listed && source.status !== 'disabled' && cost !== null;
  return { ...source, cost, is_usable };
}

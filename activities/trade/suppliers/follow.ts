import { sql } from 'kysely';
import { messageOf } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { type Db, inTransaction, sqlStateOf, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import type { Site } from '../../platform/site.js';
import { refreshResoldProduct } from '../catalog/refresh.js';
import { lockProduct } from '../catalog/skus.js';
import { dropLabelChange, followLabel, isSameLabel, labelOf } from './labels.js';
import { addNewSkus } from './new-skus.js';
import { noPrice, problemColumns, unreadableForm } from './problems.js';
import type { SupplierProduct } from './reader.js';
import type { Connection, Mapping } from './tables.js';
import { type CopiedTexts, digestOf, digestsOf, formColumn, TEXT_FIELDS, textColumns } from './texts.js';

/** What a supplier said of one product, and when it was asked. */
export interface Sighting {
  connection: Connection;
  supplierProductId: number;
  /** Null where the supplier no longer sells it. */
  product: SupplierProduct | null;
  askedAt: Date;
  /** Given where the texts are to be brought up to date too. */
  copied?: CopiedTexts;
}

export function findMapping(db: Db, connectionId: number, supplierProductId: number) {
  return db
    .selectFrom('mappings')
    .selectAll()
    .where('connection_id', '=', connectionId)
    .where('supplier_product_id', '=', supplierProductId)
    .executeTakeFirst();
}

/** Changes to what we hold of one supplier's product take turns. Take it before any product's lock. */
export async function lockSupplierProduct(trx: Trx, connectionId: number, supplierProductId: number): Promise<void> {
  await lockName(trx, `supplier-product:${connectionId}:${supplierProductId}`);
}

/** Brings our sources, and the mapped product if there is one, into line. Returns what was wrong, if anything. */
export function followSupplier(site: Site, sighting: Sighting): Promise<Wording | null> {
  return inTransaction(site.db, async (trx) => {
    await lockSupplierProduct(trx, sighting.connection.id, sighting.supplierProductId);
    return applySighting(site, trx, sighting);
  }).catch(asProblem);
}

/** A value that the database refuses would be refused on every retry, and must not hold up the other products. */
export function asProblem(error: unknown): Wording {
  if (!/^(22|23|54)/.test(sqlStateOf(error) ?? '')) throw error;
  return both(`it cannot be stored (${excerpt(messageOf(error))})`, '商品数据无法保存');
}

export async function applySighting(site: Site, trx: Trx, sighting: Sighting): Promise<Wording | null> {
  const { connection, supplierProductId, product, askedAt } = sighting;
  const mapping = await findMapping(trx, connection.id, supplierProductId);
  const sources = await trx
    .selectFrom('sku_sources as s')
    .innerJoin('skus', 'skus.id', 's.sku_id')
    .select(['s.id', 's.supplier_sku_id', 's.is_listed', 's.label', 's.new_label', 's.synced_at'])
    .select('skus.product_id')
    .where('s.connection_id', '=', connection.id)
    .where('s.supplier_product_id', '=', supplierProductId)
    .execute();

  const productIds = [...new Set([...sources, ...(mapping ? [mapping] : [])].map((each) => each.product_id))];
  for (const productId of productIds.sort((one, other) => one - other)) await lockProduct(trx, productId);

  const offered = product?.is_active ? product.skus.filter((sku) => sku.is_active) : [];
  const problems = offered
    .filter((sku) => sku.price === null && (mapping || sources.some((source) => source.supplier_sku_id === sku.id)))
    .map((sku) => noPrice(sku.id));

  for (const source of sources.filter(({ synced_at }) => synced_at <= askedAt)) {
    const sku = offered.find(({ id }) => id === source.supplier_sku_id);
    if (!sku && source.new_label) await dropLabelChange(trx, source.id);

    const label = sku && labelOf(connection, sku);
    const isUnchanged = !label || (source.label && !source.new_label && isSameLabel(source.label, label));
    const isSameGoods = isUnchanged || (await followLabel(trx, source.id, label));

    // Without a price the last one stands, but it is no ground to put goods back on sale.
    const facts = sku
      ? {
          price: sku.price ?? undefined,
          stock: sku.stock,
          is_listed: isSameGoods && (sku.price !== null || source.is_listed),
        }
      : { is_listed: false };
    await trx
      .updateTable('sku_sources')
      .set({ ...facts, is_stale: false, synced_at: askedAt })
      .where('id', '=', source.id)
      .execute();
  }

  if (mapping && product?.is_active) {
    problems.push(...(await followForm(trx, connection, mapping, product)));
    problems.push(...(await addNewSkus(site, trx, sighting, mapping, offered)));
    if (sighting.copied) await followTexts(trx, mapping, product, sighting.copied);
  }
  for (const productId of productIds) await refreshResoldProduct(trx, site.config.currency, productId);

  const first = problems.slice(0, 5);
  const problem =
    first.length > 0 ? both(first.map(({ en }) => en).join('; '), first.map(({ zh }) => zh).join('；')) : null;
  const isNoted = mapping?.problem === (problem?.en ?? null) && mapping.problem_zh === (problem?.zh ?? null);
  if (mapping && !isNoted) await noteProblem(trx, connection.id, supplierProductId, problem);
  return problem;
}

export async function noteProblem(db: Db, connectionId: number, supplierProductId: number, problem: Wording | null) {
  await db
    .updateTable('mappings')
    .set(problemColumns(problem))
    .where('connection_id', '=', connectionId)
    .where('supplier_product_id', '=', supplierProductId)
    .execute();
}

/** A change at the supplier replaces even an edited form, because the supplier would refuse the old answers. */
async function followForm(trx: Trx, connection: Connection, mapping: Mapping, product: SupplierProduct) {
  const { form, fulfillment_type } = product;
  if (form && !form.ok) return [unreadableForm(form.reason)];

  const digest = digestOf([fulfillment_type, form ? form.form : 'not given']);
  if (digest === mapping.digests.form?.theirs) return [];

  const ownSku = await trx
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select('sku_code')
    .where('product_id', '=', mapping.product_id)
    .where('supply', '<>', 'supplier')
    .where('fulfillment_type', '<>', fulfillment_type)
    .executeTakeFirst();
  if (ownSku)
    return [
      both(
        `it is now ${fulfillment_type}, which our own SKU ${ownSku.sku_code} is not`,
        `供应商改了发货方式，与本站自有的规格 ${ownSku.sku_code} 不一致`,
      ),
    ];

  await trx
    .updateTable('products')
    .set({ fulfillment_type, manual_form_schema: form && formColumn(connection, form.form) })
    .where('id', '=', mapping.product_id)
    .execute();
  await mergeDigests(trx, mapping, { form: { theirs: digest, ours: digest } });
  return [];
}

/** A field that the operator has edited is theirs from then on. */
async function followTexts(trx: Trx, mapping: Mapping, product: SupplierProduct, copied: CopiedTexts): Promise<void> {
  const stored = trx.selectFrom('products').select(TEXT_FIELDS).where('id', '=', mapping.product_id);
  const texts = await stored.executeTakeFirstOrThrow();

  for (const field of TEXT_FIELDS) {
    const isUnedited = digestOf(texts[field]) === mapping.digests[field]?.ours;
    if (isUnedited) Object.assign(texts, { [field]: copied.texts[field] });
  }

  await trx.updateTable('products').set(textColumns(texts)).where('id', '=', mapping.product_id).execute();
  await trx
    .updateTable('mappings')
    .set({ dropped_images: copied.droppedImages })
    .where('id', '=', mapping.id)
    .execute();
  await mergeDigests(trx, mapping, digestsOf(product, copied.texts));
}

async function mergeDigests(trx: Trx, mapping: Mapping, digests: Mapping['digests']): Promise<void> {
  await trx
    .updateTable('mappings')
    .set({ digests: sql`digests || ${JSON.stringify(digests)}::jsonb` })
    .where('id', '=', mapping.id)
    .execute();
}

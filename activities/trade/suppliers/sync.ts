import { sql } from 'kysely';
import { both, type Wording } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { explain } from './diagnosis.js';
import { findMapping, followSupplier, noteProblem } from './follow.js';
import { pingConnection } from './ping.js';
import { notFetched, problemWith } from './problems.js';
import type { SupplierProduct } from './reader.js';
import { fetchProduct, fetchProductPage, isLastPage } from './remote.js';
import { afterFailure, endRun, nextPendingProduct, runStep, settleProduct, updateRun, type Work } from './run-step.js';
import { queueProducts } from './runs.js';
import { copyTexts, hasNewTexts } from './texts.js';

// The listing is only a cheap way to hear of many products at once. Whatever it leaves out or in doubt is asked for
// by id, so a listing that fails, shifts or lies about its length delists nothing.

export const pingForSync = runStep('ping', async (work) => {
  const { site, run } = work;
  const result = await pingConnection(site, work.connection);
  if (result.kind === 'refused') return endRun(work, explain(result));
  if (result.kind !== 'ok') return afterFailure(work, result, () => endRun(work, explain(result)));

  const total = (await unheardProducts(work)).length;
  if (total === 0) return endRun(work, null);
  return updateRun(site.db, run, { stage: 'listing', total, failures_in_a_row: 0 });
});

export const syncListingPage = runStep('listing', async (work) => {
  const { site, run, connection } = work;
  const askedAt = site.now();
  const result = await fetchProductPage(site, connection, run.next_page);
  if (result.kind !== 'ok') return afterFailure(work, result, () => turnToIds(work, { isListingWhole: false }));

  const page = result.value;
  const wanted = new Set((await unheardProducts(work)).map(({ id }) => id));
  for (const product of page.items) {
    if (product.id === null || !wanted.delete(product.id)) continue;

    if ('problem' in product || (await needsAskingById(work, product))) {
      await queueProducts(site.db, run, [product.id]);
    } else {
      const problem = await followSupplier(site, { connection, supplierProductId: product.id, product, askedAt });
      await noteHeard(work, product.id, problem);
    }
  }

  const listed = run.listed + page.items.length;
  const isListingWhole = isLastPage(page, listed);

  // With no total, as many pages are guessed to remain as were read, which also ends a listing that ignores `page`.
  const pagesLeft = page.total === null ? run.next_page : (page.total - listed) / page.items.length;
  const isCheaperById = wanted.size <= pagesLeft;
  await updateRun(site.db, run, { listed, next_page: run.next_page + 1, failures_in_a_row: 0 });
  return isListingWhole || isCheaperById ? turnToIds(work, { isListingWhole }) : undefined;
});

export const syncProductById = runStep('products', async (work) => {
  const { site, run, connection } = work;
  const supplierProductId = await nextPendingProduct(work);
  if (supplierProductId === undefined) return endRun(work, await whyNothingWasLearned(work));

  const report = async (problem: Wording) => {
    await noteProblem(site.db, connection.id, supplierProductId, problem);
    return settleProduct(work, supplierProductId, problem);
  };

  const askedAt = site.now();
  const result = await fetchProduct(site, connection, supplierProductId);
  if (result.kind !== 'ok') return afterFailure(work, result, () => report(notFetched(result.reason)));
  if (run.failures_in_a_row > 0) await updateRun(site.db, run, { failures_in_a_row: 0 });

  const product = result.value;
  if (product && 'problem' in product) return report(problemWith(product));

  const copied =
    product && (await hasTextsToCopy(work, product)) ? await copyTexts(site, connection, product) : undefined;
  const problem = await followSupplier(site, { connection, supplierProductId, product, askedAt, copied });
  return settleProduct(work, supplierProductId, problem);
});

/** The supplier's products that we sell or map, and that this run has neither dealt with nor queued. */
async function unheardProducts({ site, run }: Work) {
  const { rows } = await sql<{ id: number; is_listed: boolean }>`
    select supplier_product_id as id, bool_or(is_listed) as is_listed from (
      select supplier_product_id, is_listed from sku_sources where connection_id = ${run.connection_id}
      union all select supplier_product_id, false from mappings where connection_id = ${run.connection_id}
    ) followed
    where not exists (
      select from catalog_run_items where run_id = ${run.id} and supplier_product_id = followed.supplier_product_id)
    group by supplier_product_id`.execute(site.db);
  return rows;
}

async function noteHeard(work: Work, supplierProductId: number, problem: Wording | null): Promise<void> {
  await queueProducts(work.site.db, work.run, [supplierProductId]);
  await settleProduct(work, supplierProductId, problem);
}

/** A SKU that the entry lacks may not really be gone, and copying images is too slow to do for a whole page. */
async function needsAskingById(work: Work, product: SupplierProduct): Promise<boolean> {
  if (!product.is_active) return false;

  const listed = await work.site.db
    .selectFrom('sku_sources')
    .select('supplier_sku_id')
    .where('connection_id', '=', work.connection.id)
    .where('supplier_product_id', '=', product.id)
    .where('is_listed', '=', true)
    .execute();
  const lacksSku = listed.some((source) => !product.skus.some(({ id }) => id === source.supplier_sku_id));
  return lacksSku || hasTextsToCopy(work, product);
}

async function hasTextsToCopy({ site, connection }: Work, product: SupplierProduct): Promise<boolean> {
  const mapping = product.is_active && (await findMapping(site.db, connection.id, product.id));
  return mapping ? hasNewTexts(mapping.digests, product) : false;
}

/** Goods that are delisted already, and missing from a whole listing, need no request to stay so. */
async function turnToIds(work: Work, { isListingWhole }: { isListingWhole: boolean }): Promise<undefined> {
  const unheard = await unheardProducts(work);

  // Shuffled, so that a few products that always fail cannot keep every run from reaching the rest.
  const ids = unheard
    .filter(({ is_listed }) => is_listed || !isListingWhole)
    .map(({ id }) => ({ id, rank: Math.random() }))
    .sort((one, other) => one.rank - other.rank)
    .map(({ id }) => id);

  await inTransaction(work.site.db, async (trx) => {
    await queueProducts(trx, work.run, ids);
    const items = sql`from catalog_run_items where run_id = ${work.run.id}`;
    await sql`
      update catalog_runs set stage = 'products', total = (select count(*) ${items}) where id = ${work.run.id}
    `.execute(trx);
  });
}

/** A run in which not one product could be read has failed, even if the supplier answered its ping. */
async function whyNothingWasLearned({ site, run }: Work): Promise<Wording | null> {
  const { rows } = await sql<{ en: string | null; zh: string | null }>`
    select min(problem) as en, min(problem_zh) as zh from catalog_run_items where run_id = ${run.id}
    having count(problem) = count(*) and not exists (
      select from sku_sources where connection_id = ${run.connection_id} and synced_at >= ${run.started_at})
  `.execute(site.db);
  const { en, zh } = rows[0] ?? {};
  return en ? both(`no product could be synced; of one, ${en}`, `没有任何商品同步成功。其中一个：${zh ?? en}`) : null;
}

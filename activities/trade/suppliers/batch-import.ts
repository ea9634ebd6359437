import { Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { asProblem, findMapping } from './follow.js';
import { importProduct } from './mappings.js';
import { notFetched } from './problems.js';
import { fetchProduct, fetchProductPage, isLastPage, MAX_PAGES, requireOnSale } from './remote.js';
import { afterFailure, endRun, nextPendingProduct, runStep, settleProduct, updateRun } from './run-step.js';
import { queueProducts } from './runs.js';

/** Suppliers cannot filter by category, so the whole listing is read for the products that are wanted. */
export const findProductsToImport = runStep('listing', async (work) => {
  const { site, run, connection } = work;
  const result = await fetchProductPage(site, connection, run.next_page);
  if (result.kind !== 'ok') {
    return afterFailure(work, result, () =>
      endRun(
        work,
        both(
          `page ${run.next_page} cannot be read (${result.reason})`,
          `无法读取第 ${run.next_page} 页：${wordFailure(result.reason).zh}`,
        ),
      ),
    );
  }

  const page = result.value;
  const wanted = page.items
    .filter((product) => 'problem' in product || product.is_active)
    .filter((product) => run.options.wanted_category_ids?.includes(product.category_id ?? 0))
    .flatMap((product) => product.id ?? []);
  const listed = run.listed + page.items.length;

  await inTransaction(site.db, async (trx) => {
    await updateRun(trx, run, {
      total: run.total + (await queueProducts(trx, run, wanted)),
      listed,
      next_page: run.next_page + 1,
      failures_in_a_row: 0,
      stage: isLastPage(page, listed) || run.next_page >= MAX_PAGES ? 'products' : 'listing',
    });
  });
  return undefined;
});

export const importNextProduct = runStep('products', async (work) => {
  const { site, run, connection } = work;
  const productId = await nextPendingProduct(work);
  if (productId === undefined) return endRun(work, null);
  if (await findMapping(site.db, connection.id, productId)) return settleProduct(work, productId, null);

  const askedAt = site.now();
  const result = await fetchProduct(site, connection, productId);
  if (result.kind !== 'ok') {
    return afterFailure(work, result, () => settleProduct(work, productId, notFetched(result.reason)));
  }
  if (run.failures_in_a_row > 0) await updateRun(site.db, run, { failures_in_a_row: 0 });

  try {
    await importProduct(site, connection, requireOnSale(result.value), askedAt, run.options);
  } catch (error) {
    return settleProduct(work, productId, error instanceof Refusal ? error.wording : asProblem(error));
  }
  return settleProduct(work, productId, null);
});

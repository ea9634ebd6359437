import { sql } from 'kysely';
import { MINUTE_MS } from '../../platform/common/time.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { refreshResoldProduct } from '../catalog/refresh.js';
import { lockProduct } from '../catalog/skus.js';
import type { Connection } from './tables.js';

/** Fewer failed syncs in a row than this are a hiccup. */
export const SYNCS_TO_WORRY = 3;

/**
 * Stops selling from the sources that the latest syncs have all missed, once their figures are too old: an order would
 * take a buyer's money and then wait for a supplier that may be gone. They are sold out, not delisted.
 */
export async function pauseStaleSources(site: Site, connection: Connection): Promise<void> {
  if (connection.stale_after_minutes === 0) return;

  const oldestTrusted = new Date(site.now().getTime() - connection.stale_after_minutes * MINUTE_MS);
  const isNewlyStale = sql<boolean>`
    connection_id = ${connection.id} and is_listed and not is_stale and synced_at < ${oldestTrusted} and synced_at < (
      select started_at from catalog_runs
      where connection_id = ${connection.id} and kind = 'sync' and started_at is not null
      order by id desc offset ${SYNCS_TO_WORRY - 1} limit 1)`;

  const products = await site.db
    .selectFrom('sku_sources')
    .innerJoin('skus', 'skus.id', 'sku_id')
    .select('product_id')
    .distinct()
    .where(isNewlyStale)
    .execute();

  for (const { product_id } of products) {
    await inTransaction(site.db, async (trx) => {
      await lockProduct(trx, product_id);
      await trx
        .updateTable('sku_sources')
        .set({ is_stale: true })
        .where('sku_id', 'in', trx.selectFrom('skus').select('id').where('product_id', '=', product_id))
        .where(isNewlyStale)
        .execute();
      await refreshResoldProduct(trx, site.config.currency, product_id);
    });
  }
}

/** Counts only the sources that would otherwise be on sale. */
export async function countStaleSources(db: Db, connection: Connection): Promise<number> {
  if (connection.stale_after_minutes === 0) return 0;

  const { count } = await db
    .selectFrom('sku_sources')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where('connection_id', '=', connection.id)
    .where(sql<boolean>`is_stale and is_listed and is_enabled`)
    .executeTakeFirstOrThrow();
  return count;
}

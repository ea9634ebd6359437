import { sql } from 'kysely';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { monitorSettings } from '../monitor/watches.js';

const MOST_SHOWN = 10;

/** What is about to stop sales: our balances at suppliers, and our own stock. The most urgent come first. */
export async function readSupplies(site: Site) {
  return { suppliers: await supplierBalances(site), low_stock: await lowStock(site) };
}

function supplierBalances({ db }: Site) {
  return db
    .selectFrom('connections')
    .select(['id', 'name', 'balance', 'currency', 'pinged_at'])
    .select(sql<boolean>`coalesce(balance < low_balance_threshold, false)`.as('is_low'))
    .select(sql<boolean>`problem is not null`.as('has_problem'))
    .where('status', '<>', 'disabled')
    .orderBy('is_low', 'desc')
    .orderBy('has_problem', 'desc')
    .orderBy('id')
    .limit(MOST_SHOWN)
    .execute();
}

async function lowStock(site: Site) {
  const { low_stock_threshold: threshold } = await readSettings(site, monitorSettings);
  if (threshold === null) return [];

  return site.db
    .selectFrom('skus as s')
    .innerJoin('products as p', 'p.id', 's.product_id')
    .innerJoin('sku_stock', 'sku_stock.sku_id', 's.id')
    .select(['s.id as sku_id', 's.product_id', 's.sku_code', 's.spec_values', 'p.title'])
    .select([sql<number>`sku_stock.stock`.as('stock')])
    .where(sql<boolean>`s.is_active and p.is_active`)
    .where('s.supply', 'in', ['cards', 'manual'])
    .where('sku_stock.stock', '<=', threshold)
    .orderBy('sku_stock.stock')
    .orderBy('s.id')
    .limit(MOST_SHOWN)
    .execute();
}

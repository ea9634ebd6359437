import { sql } from 'kysely';
import { DAY_MS } from '../../platform/common/time.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { clearUnusedImages } from '../../trade/storefront/unused-images.js';
import { RETENTION_RULES } from './rules.js';
import { retentionSettings } from './settings.js';

export const BATCH_ROWS = 2000;

/** Deletes one batch from each table, passing over rows that are in use. `hasMore` says that a batch was full. */
export async function pruneBatch(site: Site): Promise<{ deleted: Record<string, number>; hasMore: boolean }> {
  const settings = await readSettings(site, retentionSettings);
  const deleted: Record<string, number> = {};

  for (const { table, setting, isSpent } of RETENTION_RULES) {
    const days = settings[setting];
    if (days === null) continue;

    const cutoff = new Date(site.now().getTime() - days * DAY_MS);
    const { numAffectedRows } = await sql`
      delete from ${sql.table(table)} where ctid = any (array(
        select ctid from ${sql.table(table)} as old where ${isSpent(cutoff)}
        limit ${sql.lit(BATCH_ROWS)} for update skip locked
      ))`.execute(site.db);
    deleted[table] = Number(numAffectedRows);
  }

  const hasMore = Object.values(deleted).includes(BATCH_ROWS);
  if (!hasMore) deleted.images = await clearUnusedImages(site);
  return { deleted, hasMore };
}

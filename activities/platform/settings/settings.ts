import type { Generated } from 'kysely';
import type { z } from 'zod';
import type { Db } from '../db/database.js';
import type { Site } from '../site.js';
import { forgetRecentSettings } from './recent.js';

export interface SettingsTables {
  settings: { name: string; sealed_value: Buffer; updated_at: Generated<Date> };
}

declare module '../db/schema.js' {
  interface Tables extends SettingsTables {}
}

/** A group of settings that operators change at run time. Its schema must accept `{}`, by giving defaults. */
export interface SettingsGroup<Schema extends z.ZodType> {
  name: string;
  schema: Schema;
}

/** Inside a transaction, pass it as `db`. */
export async function readSettings<Schema extends z.ZodType>(
  site: Site,
  group: SettingsGroup<Schema>,
  db: Db = site.db,
): Promise<z.output<Schema>> {
  const row = await db.selectFrom('settings').select('sealed_value').where('name', '=', group.name).executeTakeFirst();
  return group.schema.parse(row ? site.vault.openJson(row.sealed_value) : {});
}

export async function writeSettings<Schema extends z.ZodType>(
  site: Site,
  group: SettingsGroup<Schema>,
  value: z.output<Schema>,
): Promise<z.output<Schema>> {
  const stored = { sealed_value: site.vault.sealJson(value), updated_at: site.now() };
  await site.db
    .insertInto('settings')
    .values({ name: group.name, ...stored })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(stored))
    .execute();
  forgetRecentSettings(site);
  return value;
}

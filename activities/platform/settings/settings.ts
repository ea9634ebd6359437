import type { Generated } from 'kysely';
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import type { Db } from '../db/database.js';
import type { Site } from '../site.js';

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

const REMEMBERED_MS = 5000;

const remembered = new WeakMap<Site, LRUCache<string, object>>();

/** For a path that cannot afford a query each time. A change made by another process takes five seconds to show. */
export async function recentSettings<Schema extends z.ZodType<object>>(
  site: Site,
  group: SettingsGroup<Schema>,
  db: Db,
): Promise<z.output<Schema>> {
  const groups = remembered.get(site) ?? new LRUCache<string, object>({ max: 20, ttl: REMEMBERED_MS });
  remembered.set(site, groups);

  const known = groups.get(group.name);
  if (known) return known as z.output<Schema>;

  const fresh = await readSettings(site, group, db);
  groups.set(group.name, fresh);
  return fresh;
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
  remembered.delete(site);
  return value;
}

import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import type { Db } from '../db/database.js';
import type { Site } from '../site.js';
import { readSettings, type SettingsGroup } from './settings.js';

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

export function forgetRecentSettings(site: Site): void {
  remembered.delete(site);
}

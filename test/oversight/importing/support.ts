import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { importShop } from '../../../activities/oversight/importing/import-shop.js';
import { OldShop } from '../../../activities/oversight/importing/source/old-shop.js';
import { subjects } from '../../../activities/subjects.js';
import { createDatabase } from '../../support/site.js';
import { storeInPostgres, storeInSqlite } from './storing.js';

export async function importFrom(site, location, options = {}) {
  const shop = await OldShop.open(location);
  return importShop(site, subjects, shop, options).finally(() => shop.close());
}

/** Stores a built shop, and imports it into a running site. `statements` damage a SQLite one first. */
export async function moveIn(running, old, { driver = 'sqlite', statements = '', env = {}, ...options } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'waystation-old-shop-'));
  try {
    if (driver === 'sqlite') storeInSqlite(old, folder, statements);
    else await storeInPostgres(old, folder, await createDatabase());
    return await importFrom(running.site, { folder, env }, options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The English items of each kind of note. */
export const notesOf = (report) =>
  Object.fromEntries(report.notes.map(({ kind, items }) => [kind, items.map(({ en }) => en)]));

export const totalsOf = (report) =>
  Object.fromEntries(report.totals.map(({ name, before, after }) => [name, [before, after]]));

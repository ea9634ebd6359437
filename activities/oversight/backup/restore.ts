import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { applyMigrations } from '../../platform/db/migrate.js';
import { LONG_WORK } from '../../platform/db/time-limits.js';
import { copyTarget, listTables, type Manifest } from './format.js';
import type { BackupReader } from './reader.js';

/**
 * Loads a backup into an empty database, in one transaction, and returns the number of rows. It builds the schema that
 * the backup was taken from, which the next start brings up to date. It needs no superuser.
 */
export async function restoreBackup(client: pg.PoolClient, manifest: Manifest, reader: BackupReader): Promise<number> {
  await client.query(`begin; ${LONG_WORK}`);
  try {
    if ((await listTables(client)).length > 0) {
      throw new Error('The database is not empty. Restore into a new data folder or a new database.');
    }
    await applyMigrations(client, manifest.migrations);
    const rows = await withRulesLifted(client, manifest, () => loadTables(client, manifest, reader));
    for (const { name, value } of manifest.sequences) {
      await client.query('select setval(quote_ident($1), $2)', [name, value]);
    }
    await client.query('analyze; commit');
    return rows;
  } catch (error) {
    await client.query('rollback').catch(() => {});
    throw error;
  }
}

/** Triggers would count the rows a second time, and foreign keys would demand an order. Putting those back checks them. */
async function withRulesLifted(client: pg.ClientBase, { tables }: Manifest, load: () => Promise<number>) {
  const { rows: keys } = await client.query<{ lift: string; restore: string }>(`
    select
      format('alter table %s drop constraint %I', conrelid::regclass, conname) as lift,
      format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as restore
    from pg_constraint where contype = 'f' and connamespace = to_regnamespace(quote_ident(current_schema()))`);
  const triggers = tables.map(({ name }) => ({
    lift: `alter table ${pg.escapeIdentifier(name)} disable trigger user`,
    restore: `alter table ${pg.escapeIdentifier(name)} enable trigger user`,
  }));

  for (const rule of [...keys, ...triggers]) await client.query(rule.lift);
  const rows = await load();
  for (const rule of [...keys, ...triggers]) await client.query(rule.restore);
  return rows;
}

async function loadTables(client: pg.ClientBase, { tables }: Manifest, reader: BackupReader): Promise<number> {
  let rows = 0;
  for (const table of tables) {
    // A migration may have put rows there, which the backup has too.
    await client.query(`truncate ${pg.escapeIdentifier(table.name)}`);
    const copy = client.query(copyStreams.from(`copy ${copyTarget(table)} from stdin`));
    await pipeline(reader.table(), copy);
    rows += copy.rowCount;
  }
  await reader.finish();
  return rows;
}

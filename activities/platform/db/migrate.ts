import { readdir, readFile } from 'node:fs/promises';
import type { Pool } from 'pg';
import { LONG_WORK } from './time-limits.js';

const FOLDER = new URL('./migrations/', import.meta.url);

interface Session {
  query<Row extends object>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export async function knownMigrations(): Promise<string[]> {
  return (await readdir(FOLDER)).filter((name) => name.endsWith('.sql')).sort();
}

/** Applies the missing migrations in one transaction. */
export async function migrate(pool: Pool): Promise<void> {
  const client = await pool.connect();
  try {
    await client.query('begin');
    await applyMigrations(client);
    await client.query('commit');
    client.release();
  } catch (error) {
    // Closing the connection rolls the transaction back.
    client.release(true);
    throw error;
  }
}

/** Call it in a transaction. Copies that start together take turns on a lock. `only` rebuilds an older schema. */
export async function applyMigrations(client: Session, only?: string[]): Promise<void> {
  const known = await knownMigrations();

  await client.query(LONG_WORK);
  await client.query(`
    select pg_advisory_xact_lock(hashtext('waystation migrations'));
    create table if not exists migrations (name text primary key, applied_at timestamptz not null default now())`);
  const { rows } = await client.query<{ name: string }>('select name from migrations');
  const applied = rows.map((row) => row.name);

  const unknown = [...applied, ...(only ?? [])].find((name) => !known.includes(name));
  if (unknown) throw new Error(`the data was written by a newer Waystation (it has migration ${unknown})`);

  for (const name of known.filter((each) => !applied.includes(each) && (only?.includes(each) ?? true))) {
    await client.query(await readFile(new URL(name, FOLDER), 'utf8'));
    await client.query('insert into migrations (name) values ($1)', [name]);
  }
}

import pg from 'pg';
import type { Vault } from '../common/vault.js';
import { LONG_WORK } from '../db/time-limits.js';

const BATCH_ROWS = 1000;

/** Keyed digests, each with the sealed column of the same row that it is made from. */
const FINGERPRINTS = [
  { table: 'cards', column: 'fingerprint', of: 'sealed_secret' },
  { table: 'gift_cards', column: 'fingerprint', of: 'sealed_code' },
];

interface Keys {
  from: Vault;
  to: Vault;
}

/**
 * Seals every secret again under a new key, in one transaction: afterwards only the new key fits, or only the old.
 * Returns how many values each `table.column` had.
 */
export async function rotateKey(client: pg.ClientBase, keys: Keys): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  await client.query(`begin; ${LONG_WORK}`);
  try {
    for (const { table, columns } of await sealedColumns(client)) {
      // Nothing is changing but the encryption, so no trigger should refuse it or mark the row as updated.
      await client.query(`alter table ${pg.escapeIdentifier(table)} disable trigger user`);
      for (const column of columns) counts.set(`${table}.${column}`, await resealColumn(client, table, column, keys));
      await client.query(
        `set constraints all immediate; alter table ${pg.escapeIdentifier(table)} enable trigger user`,
      );
    }
    await client.query('commit');
    return counts;
  } catch (error) {
    await client.query('rollback').catch(() => {});
    throw error;
  }
}

/** A running site would go on writing with the old key. */
export async function countOtherConnections(client: pg.ClientBase): Promise<number> {
  const { rowCount } = await client.query(
    'select from pg_stat_activity where datname = current_database() and usename is not null and pid <> pg_backend_pid()',
  );
  return rowCount ?? 0;
}

async function sealedColumns(client: pg.ClientBase) {
  const { rows } = await client.query<{ table: string; columns: string[] }>(`
    select table_name as table, array_agg(column_name::text order by column_name) as columns
    from information_schema.columns join information_schema.tables using (table_schema, table_name)
    where table_schema = current_schema() and table_type = 'BASE TABLE'
      and data_type = 'bytea' and starts_with(column_name, 'sealed_')
    group by table_name order by table_name`);
  return rows;
}

async function resealColumn(client: pg.ClientBase, table: string, column: string, keys: Keys): Promise<number> {
  const [target, sealed] = [table, column].map(pg.escapeIdentifier);
  const fingerprint = FINGERPRINTS.find((each) => each.table === table && each.of === column)?.column;
  const update = `
    update ${target} set ${sealed} = fresh.value ${fingerprint ? `, ${fingerprint} = fresh.digest` : ''}
    from unnest($1::tid[], $2::bytea[], $3::bytea[]) as fresh (place, value, digest)
    where ${target}.ctid = any ($1::tid[]) and ${target}.ctid = fresh.place`;

  // A cursor sees the table as it was when declared, so no row comes twice.
  await client.query(
    `declare secrets cursor for select ctid, ${sealed} as value from ${target} where ${sealed} is not null`,
  );
  let count = 0;
  for (;;) {
    const { rows } = await client.query<{ ctid: string; value: Buffer }>(`fetch ${BATCH_ROWS} from secrets`);
    if (rows.length === 0) break;
    const texts = rows.map(({ value }) => openOrExplain(keys.from, value, `${table}.${column}`));
    await client.query(update, [
      rows.map((row) => row.ctid),
      texts.map((text) => keys.to.seal(text)),
      fingerprint ? texts.map((text) => keys.to.fingerprint(text)) : [],
    ]);
    count += rows.length;
  }
  await client.query('close secrets');
  return count;
}

function openOrExplain(vault: Vault, sealed: Buffer, place: string): string {
  try {
    return vault.open(sealed);
  } catch (cause) {
    throw new Error(`A value in ${place} does not open with the current key. Nothing was changed.`, { cause });
  }
}

import type { ClientBase, Pool } from 'pg';
import { Vault } from '../common/vault.js';

/** A value that every site seals at its first start, by which to recognise its key. Undefined before that start. */
export async function readKeyCheck(database: Pool | ClientBase): Promise<Buffer | undefined> {
  const table = await database.query("select 1 where to_regclass('settings') is not null");
  if (table.rowCount === 0) return undefined;
  const { rows } = await database.query<{ sealed_value: Buffer }>(
    "select sealed_value from settings where name = 'currency'",
  );
  return rows[0]?.sealed_value;
}

export function opens(key: Buffer, sealed: Buffer): boolean {
  try {
    new Vault(key).open(sealed);
    return true;
  } catch {
    return false;
  }
}

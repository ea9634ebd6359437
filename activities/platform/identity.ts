import type { Vault } from './common/vault.js';
import type { Config } from './config.js';
import type { Db } from './db/database.js';

/** The first start records the key and currency. Starting with others would garble secrets or relabel money. */
export async function requireSameIdentity(db: Db, vault: Vault, config: Config): Promise<void> {
  await db
    .insertInto('settings')
    .values({ name: 'currency', sealed_value: vault.seal(config.currency) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const stored = await db
    .selectFrom('settings')
    .select('sealed_value')
    .where('name', '=', 'currency')
    .executeTakeFirstOrThrow();

  let currency: string;
  try {
    currency = vault.open(stored.sealed_value);
  } catch {
    throw new Error('ENCRYPTION_KEY is not the key that this database was written with');
  }
  if (currency !== config.currency) {
    throw new Error(`CURRENCY is ${config.currency}, but this database keeps its books in ${currency}`);
  }
}

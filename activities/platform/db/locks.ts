import { sql } from 'kysely';
import type { Trx } from './database.js';

/** Transactions that give the same name take turns, each until it ends. For what has no row to lock. */
export async function lockName(trx: Trx, name: string): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`.execute(trx);
}

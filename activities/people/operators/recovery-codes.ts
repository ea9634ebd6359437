import { sql } from 'kysely';
import { randomHex } from '../../platform/common/ids.js';
import { hashToken } from '../../platform/common/vault.js';
import type { Db, Trx } from '../../platform/db/database.js';

const COUNT = 10;

/** 80 bits, too many to guess even from a stolen table, so a fast hash will do. */
const CODE_BYTES = 10;

/** Returns the new codes, which are shown only this once. */
export async function replaceRecoveryCodes(trx: Trx, operator_id: number): Promise<string[]> {
  const codes = Array.from({ length: COUNT }, () => randomHex(CODE_BYTES));
  await trx.selectFrom('operators').select('id').where('id', '=', operator_id).forNoKeyUpdate().execute();
  await deleteRecoveryCodes(trx, operator_id);
  await trx
    .insertInto('recovery_codes')
    .values(codes.map((code) => ({ operator_id, code_hash: hashToken(code) })))
    .execute();
  return codes.map((code) => code.replace(/(.{5})(?=.)/g, '$1-'));
}

export async function deleteRecoveryCodes(db: Db, operatorId: number): Promise<void> {
  await db.deleteFrom('recovery_codes').where('operator_id', '=', operatorId).execute();
}

/** `code` is in lower case, without its dashes. Returns whether it was one of the operator's. */
export async function spendRecoveryCode(db: Db, operatorId: number, code: string): Promise<boolean> {
  const spent = await db
    .deleteFrom('recovery_codes')
    .where('operator_id', '=', operatorId)
    .where('code_hash', '=', hashToken(code))
    .returning('operator_id')
    .executeTakeFirst();
  return spent !== undefined;
}

export function countRecoveryCodes(db: Db, operatorId: number): Promise<{ left: number }> {
  return db
    .selectFrom('recovery_codes')
    .select(sql<number>`count(*)`.as('left'))
    .where('operator_id', '=', operatorId)
    .executeTakeFirstOrThrow();
}

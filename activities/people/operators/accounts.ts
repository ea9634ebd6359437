import { sql } from 'kysely';
import { z } from 'zod';
import { hashPassword, newPassword } from '../../platform/access/passwords.js';
import { tryPassword, wrongPassword } from '../../platform/access/throttle.js';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { deleteRecoveryCodes } from './recovery-codes.js';
import { ROLES } from './tables.js';

const role = z.enum(ROLES);
const status = z.enum(['active', 'disabled']);

export const givenUsername = z.string().trim().toLowerCase().min(1).max(64);

export const newOperator = z.strictObject({
  username: givenUsername.regex(
    /^[\p{L}\p{N}][\p{L}\p{N}._@+-]*$/u,
    rule('must be letters and digits, with any of . _ @ + -', '只能包含字母、数字和 . _ @ + -'),
  ),
  password: newPassword,
  role,
});

export const operatorChanges = z.strictObject({ role, status }).partial();

export const passwordReset = z.strictObject({
  password: newPassword,
  remove_totp: z.boolean().default(false).describe('For someone who has lost their authenticator'),
});

export const operatorView = z.object({
  id: z.int(),
  username: z.string(),
  role,
  status,
  is_builtin: z.boolean().describe('True for ADMIN_TOKEN, which has no password, authenticator or tokens'),
  totp_enabled: z.boolean(),
  last_signed_in_at: z.date().nullable(),
  created_at: z.date(),
});

const people = (db: Db) => db.selectFrom('operators').selectAll().where('is_builtin', '=', sql.lit(false));

export const listOperators = (db: Db, page: PageQuery) => fetchPage(people(db), 'operators.id', page);

export const findOperator = (db: Db, username: string) =>
  people(db).where('username', '=', username).executeTakeFirst();

export function readOperator(db: Db, operatorId: number) {
  return db
    .selectFrom('operators')
    .selectAll()
    .where('id', '=', operatorId)
    .executeTakeFirstOrThrow(orNotFound('The operator'));
}

/** As `readOperator`, for what only a person's account has. */
export async function readPerson(db: Db, operatorId: number) {
  const operator = await readOperator(db, operatorId);
  if (operator.is_builtin) {
    throw conflict(
      'not_an_account',
      both(
        'ADMIN_TOKEN is not an account; use an operator of your own',
        'ADMIN_TOKEN 不是账号，请使用自己的操作员账号',
      ),
    );
  }
  return operator;
}

/** Asked before a change that a borrowed browser should not be enough for. */
export async function confirmPassword(site: Site, operatorId: number, password: string, address: string) {
  const operator = await readPerson(site.db, operatorId);
  const attempt = { realm: 'operator', account: operator.username, address } as const;
  if (!(await tryPassword(site, attempt, operator.password_hash, password))) throw wrongPassword();
  return operator;
}

export async function hasOwner(db: Db): Promise<boolean> {
  const owner = await people(db).where('role', '=', 'owner').where('status', '=', 'active').limit(1).executeTakeFirst();
  return owner !== undefined;
}

/** `check` runs just before the insert, while nobody else can change an operator. */
export async function createOperator(
  site: Site,
  { password, ...fields }: z.output<typeof newOperator>,
  check?: (trx: Trx) => Promise<void>,
) {
  const password_hash = await hashPassword(password);

  return changingOperators(site, async (trx) => {
    await check?.(trx);
    return trx
      .insertInto('operators')
      .values({ ...fields, password_hash })
      .onConflict((taken) => taken.doNothing())
      .returningAll()
      .executeTakeFirstOrThrow(() =>
        conflict('username_taken', both('another operator has this username', '该用户名已被使用')),
      );
  });
}

export function changeOperator(site: Site, operatorId: number, changes: z.output<typeof operatorChanges>) {
  return changingOperators(site, async (trx) => {
    const before = await readPerson(trx, operatorId);
    const after = await trx
      .updateTable('operators')
      .set({ role: changes.role ?? before.role, status: changes.status ?? before.status })
      .where('id', '=', operatorId)
      .returningAll()
      .executeTakeFirstOrThrow();

    if (before.role === 'owner' && !(await hasOwner(trx))) {
      throw conflict(
        'last_owner',
        both('this is the last owner; make another one first', '这是最后一位店主，请先指定另一位店主'),
      );
    }
    if (after.status === 'disabled') await revokeAllTokens(trx, operatorId);
    return after;
  });
}

/** Whoever knew the old password may have made tokens, so they all go. */
export async function resetOperatorPassword(site: Site, operatorId: number, reset: z.output<typeof passwordReset>) {
  await readPerson(site.db, operatorId);
  const password_hash = await hashPassword(reset.password);

  await inTransaction(site.db, async (trx) => {
    await trx
      .updateTable('operators')
      .set({ password_hash, ...(reset.remove_totp && { totp_enabled: false, sealed_totp_secret: null }) })
      .where('id', '=', operatorId)
      .execute();
    if (reset.remove_totp) await deleteRecoveryCodes(trx, operatorId);
    await revokeAllTokens(trx, operatorId);
  });
}

function revokeAllTokens(trx: Trx, operatorId: number) {
  return trx.deleteFrom('operator_tokens').where('operator_id', '=', operatorId).execute();
}

/** Changes take turns, or two owners could demote each other. The setup token ends with the first owner. */
function changingOperators<Result>(site: Site, change: (trx: Trx) => Promise<Result>): Promise<Result> {
  return inTransaction(site.db, async (trx) => {
    await lockName(trx, 'operators');
    const result = await change(trx);

    if (await hasOwner(trx)) {
      await trx.updateTable('operators').set({ setup_token_hash: null }).where('is_builtin', '=', true).execute();
    }
    return result;
  });
}

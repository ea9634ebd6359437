import type { Selectable } from 'kysely';
import { z } from 'zod';
import { givenPassword, hashPassword, isImportedHash, type passwordChange } from '../../platform/access/passwords.js';
import { daysFromNow, newToken } from '../../platform/access/sessions.js';
import { tryPassword, wrongPassword } from '../../platform/access/throttle.js';
import { Refusal } from '../../platform/common/errors.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { confirmPassword, findOperator, givenUsername } from './accounts.js';
import { audited } from './audit-log.js';
import type { OperatorTables } from './tables.js';
import { endOtherSessions, type Operator } from './tokens.js';
import { givenCode, spendCode } from './totp.js';

const SESSION_DAYS = 7;

export const signInRequest = z.strictObject({
  username: givenUsername,
  password: givenPassword,
  code: givenCode
    .optional()
    .describe("The authenticator's code, or a recovery code. When one is missing the refusal is `code_required`."),
});

const wrongAccount = () =>
  new Refusal(401, 'invalid_credentials', both('the username or password is wrong', '用户名或密码不正确'));

export async function signIn(
  site: Site,
  { username, password, code }: z.output<typeof signInRequest>,
  address: string,
) {
  const { operator, isRight } = await checkPassword(site, username, password, address);

  // An unknown name stays out of the audit log: it may be a password in the wrong field.
  if (!operator) throw wrongAccount();

  const by = { id: operator.id, username, via: 'password' } as const;
  return audited(site, { by, address, action: 'POST /sign-in', path: '/sign-in', details: {} }, async () => {
    if (!isRight) throw wrongAccount();
    if (operator.status !== 'active')
      throw new Refusal(403, 'account_disabled', both('an owner has disabled this account', '该账号已被店主停用'));

    if (operator.totp_enabled) {
      if (!code)
        throw new Refusal(
          401,
          'code_required',
          both("send your authenticator's code too", '请同时输入验证器中的动态码'),
        );
      await spendCode(site, operator, code, 401);
    }
    return openSession(site, operator, address);
  });
}

async function checkPassword(site: Site, username: string, password: string, address: string) {
  const operator = await findOperator(site.db, username);
  const attempt = { realm: 'operator', account: username, address } as const;
  const isRight = await tryPassword(site, attempt, operator?.password_hash, password);
  if (!isRight || !operator?.password_hash || !isImportedHash(operator.password_hash)) return { operator, isRight };

  await site.db
    .updateTable('operators')
    .set({ password_hash: await hashPassword(password) })
    .where('id', '=', operator.id)
    .where('password_hash', '=', operator.password_hash)
    .execute();

  // Another sign-in, or a reset, may have replaced the imported hash first.
  const current = await findOperator(site.db, username);
  return { operator: current, isRight: await tryPassword(site, attempt, current?.password_hash, password) };
}

/** Opens none if the account has changed since `checked` was read, as it may have while the password was hashed. */
export function openSession(site: Site, checked: Selectable<OperatorTables['operators']>, address: string) {
  return inTransaction(site.db, async (trx) => {
    const operator = await trx
      .updateTable('operators')
      .set({ last_signed_in_at: site.now() })
      .where('id', '=', checked.id)
      .where('password_hash', '=', checked.password_hash)
      .where('totp_enabled', '=', checked.totp_enabled)
      .where('status', '=', 'active')
      .returningAll()
      .executeTakeFirstOrThrow(wrongAccount);

    const token = newToken();
    const expires_at = daysFromNow(site, SESSION_DAYS);
    await trx
      .insertInto('operator_tokens')
      .values({ operator_id: operator.id, kind: 'session', token_hash: hashToken(token), address, expires_at })
      .execute();
    return { token, expires_at, operator };
  });
}

export async function signOut(db: Db, by: Operator): Promise<void> {
  await db.deleteFrom('operator_tokens').where('id', '=', by.tokenId).execute();
}

export async function changeOwnPassword(
  site: Site,
  by: Operator,
  change: z.output<typeof passwordChange>,
  address: string,
) {
  const checked = await confirmPassword(site, by.id, change.current_password, address);
  const password_hash = await hashPassword(change.new_password);

  await inTransaction(site.db, async (trx) => {
    await trx
      .updateTable('operators')
      .set({ password_hash })
      .where('id', '=', by.id)
      .where('password_hash', '=', checked.password_hash)
      .returning('id')
      .executeTakeFirstOrThrow(wrongPassword);
    await endOtherSessions(trx, by);
  });
}

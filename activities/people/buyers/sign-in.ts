import { sql } from 'kysely';
import { z } from 'zod';
import { givenPassword, hashPassword, newPassword, type passwordChange } from '../../platform/access/passwords.js';
import { daysFromNow, newToken } from '../../platform/access/sessions.js';
import { countAttempt, tryPassword, wrongPassword } from '../../platform/access/throttle.js';
import { Refusal } from '../../platform/common/errors.js';
import { hashToken } from '../../platform/common/vault.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import type { Site } from '../../platform/site.js';
import { buyerEmail, buyerName, insertBuyer, readBuyer } from './accounts.js';

const SESSION_DAYS = 30;

export interface SignedInBuyer {
  id: number;
  email: string;
  tokenHash: Buffer;
}

export const registration = z.strictObject({ email: buyerEmail, password: newPassword, name: buyerName.optional() });

export const signInRequest = z.strictObject({ email: buyerEmail, password: givenPassword });

const wrongAccount = () => new Refusal(401, 'invalid_credentials', 'the email or password is wrong');

export async function register(site: Site, fields: z.output<typeof registration>, address: string) {
  await countAttempt(site, { key: `register:${networkOf(address)}`, attempts: 20, minutes: 60 });
  return openSession(site, await insertBuyer(site.db, fields));
}

export async function signIn(site: Site, { email, password }: z.output<typeof signInRequest>, address: string) {
  const { member, isRight } = await checkPassword(site, email, password, address);
  if (!member || !isRight) throw wrongAccount();
  if (member.status !== 'active') throw new Refusal(403, 'account_disabled', 'the shop has disabled this account');
  return openSession(site, member);
}

export function findBuyerByToken(site: Site, token: string): Promise<SignedInBuyer | undefined> {
  return site.db
    .selectFrom('buyer_sessions')
    .innerJoin('buyers', 'buyers.id', 'buyer_id')
    .select(['id', 'email', 'token_hash as tokenHash'])
    .where('token_hash', '=', hashToken(token))
    .where('expires_at', '>', site.now())
    .where('status', '=', 'active')
    .$narrowType<{ email: string }>()
    .executeTakeFirst();
}

export async function signOut(db: Db, buyer: SignedInBuyer): Promise<void> {
  await db.deleteFrom('buyer_sessions').where('token_hash', '=', buyer.tokenHash).execute();
}

export async function changeOwnPassword(
  site: Site,
  buyer: SignedInBuyer,
  change: z.output<typeof passwordChange>,
  address: string,
): Promise<void> {
  const { member, isRight } = await checkPassword(site, buyer.email, change.current_password, address);
  if (!member || !isRight) throw wrongPassword();
  const password_hash = await hashPassword(change.new_password);

  await inTransaction(site.db, async (trx) => {
    await trx
      .updateTable('buyers')
      .set({ password_hash })
      .where('id', '=', buyer.id)
      .where('password_hash', '=', member.password_hash)
      .returning('id')
      .executeTakeFirstOrThrow(wrongPassword);
    await trx
      .deleteFrom('buyer_sessions')
      .where('buyer_id', '=', buyer.id)
      .where('token_hash', '<>', buyer.tokenHash)
      .execute();
  });
}

async function checkPassword(site: Site, email: string, password: string, address: string) {
  const account = email.toLowerCase();
  const member = await site.db
    .selectFrom('buyers')
    .select(['id', 'status', 'password_hash'])
    .where('kind', '=', sql.lit('member'))
    .where(sql`lower(email)`, '=', account)
    .executeTakeFirst();

  const isRight = await tryPassword(site, { realm: 'buyer', account, address }, member?.password_hash, password);
  return { member, isRight };
}

/** Opens none if the account has changed since `checked` was read, as it may have while the password was hashed. */
function openSession(site: Site, checked: { id: number; password_hash: string | null }) {
  return inTransaction(site.db, async (trx) => {
    await trx
      .selectFrom('buyers')
      .select('id')
      .where('id', '=', checked.id)
      .where('password_hash', '=', checked.password_hash)
      .where('status', '=', 'active')
      .forShare()
      .executeTakeFirstOrThrow(wrongAccount);

    const token = newToken();
    const expires_at = daysFromNow(site, SESSION_DAYS);
    await trx
      .insertInto('buyer_sessions')
      .values({ buyer_id: checked.id, token_hash: hashToken(token), expires_at })
      .execute();
    return { token, expires_at, buyer: await readBuyer(trx, checked.id) };
  });
}

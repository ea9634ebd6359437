import { z } from 'zod';
import {
  givenPassword,
  hashPassword,
  isImportedHash,
  newPassword,
  type passwordChange,
} from '../../platform/access/passwords.js';
import { daysFromNow, newToken } from '../../platform/access/sessions.js';
import { countAttempt, tryPassword, wrongPassword } from '../../platform/access/throttle.js';
import { Refusal } from '../../platform/common/errors.js';
import { language } from '../../platform/common/language.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import type { Site } from '../../platform/site.js';
import { requestLink } from './account-mail.js';
import { buyerEmail, buyerName, findMember, insertBuyer, readBuyer } from './accounts.js';
import { requiresVerifiedEmail } from './settings.js';

const SESSION_DAYS = 30;

export interface SignedInBuyer {
  id: number;
  email: string;
  tokenHash: Buffer;
}

export const mailLanguage = language.optional().describe('Of any mail that this sends');

export const registration = z.strictObject({
  email: buyerEmail,
  password: newPassword,
  name: buyerName.optional(),
  language: mailLanguage,
});

export const signInRequest = z.strictObject({ email: buyerEmail, password: givenPassword, language: mailLanguage });

const wrongAccount = () =>
  new Refusal(401, 'invalid_credentials', both('the email or password is wrong', '邮箱或密码不正确'));

type Registration = z.output<typeof registration>;

export async function register(site: Site, { email, name, password }: Registration, address: string) {
  await countRegistration(site, address);
  return openSession(site, await insertBuyer(site.db, { email, name, password }));
}

/** For a shop that requires verified addresses. It answers alike whether or not the address is taken. */
export async function registerByMail(site: Site, { password, ...fields }: Registration, address: string) {
  await countRegistration(site, address);
  await requestLink(site, { purpose: 'register', ...fields, password_hash: await hashPassword(password) }, address);
  return { verification_required: true } as const;
}

const countRegistration = (site: Site, address: string) =>
  countAttempt(site, { key: `register:${networkOf(address)}`, attempts: 20, minutes: 60 });

export async function signIn(site: Site, request: z.output<typeof signInRequest>, address: string) {
  const { email, password, language } = request;
  const { member, isRight } = await checkPassword(site, email, password, address);
  if (!member || !isRight) throw wrongAccount();
  if (member.status !== 'active')
    throw new Refusal(403, 'account_disabled', both('the shop has disabled this account', '该账户已被店铺停用'));

  if (!member.email_verified_at && (await requiresVerifiedEmail(site))) {
    await requestLink(site, { purpose: 'verify', email, language }, address);
    throw new Refusal(
      403,
      'email_unverified',
      both('confirm your email first; we have sent you a link', '请先验证邮箱，验证链接已发送到你的邮箱'),
    );
  }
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
    await trx.deleteFrom('account_links').where('buyer_id', '=', buyer.id).execute();
  });
}

async function checkPassword(site: Site, email: string, password: string, address: string) {
  const member = await findMember(site.db, email);
  const attempt = { realm: 'buyer', account: email.toLowerCase(), address } as const;
  const isRight = await tryPassword(site, attempt, member?.password_hash, password);
  if (!isRight || !member?.password_hash || !isImportedHash(member.password_hash)) return { member, isRight };

  await site.db
    .updateTable('buyers')
    .set({ password_hash: await hashPassword(password) })
    .where('id', '=', member.id)
    .where('password_hash', '=', member.password_hash)
    .execute();

  // Another sign-in, or a reset, may have replaced the imported hash first.
  const current = await findMember(site.db, email);
  return { member: current, isRight: await tryPassword(site, attempt, current?.password_hash, password) };
}

/** Opens none if the account has changed since `checked` was read, as it may have while the password was hashed. */
export function openSession(site: Site, checked: { id: number; password_hash: string | null }) {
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

import { sql } from 'kysely';
import { z } from 'zod';
import { givenPassword, hashPassword, newPassword } from '../../platform/access/passwords.js';
import { tryPassword, wrongPassword } from '../../platform/access/throttle.js';
import { Refusal } from '../../platform/common/errors.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { buyerEmail, endAccess, findMember } from './accounts.js';
import { mailLanguage, openSession } from './sign-in.js';

const token = z.string().trim().min(1).max(200).describe('What follows the # in the mailed link');

export const resetRequest = z.strictObject({ email: buyerEmail, language: mailLanguage });

export const passwordReset = z.strictObject({ token, password: newPassword });

export const emailConfirmation = z.strictObject({
  token,
  password: givenPassword.describe("The account's. A link alone could open an account that a stranger registered."),
});

const invalidLink = () =>
  new Refusal(
    400,
    'invalid_link',
    both('this link has expired or been used; ask for a new one', '链接已过期或已使用，请重新获取'),
  );

function findLink(site: Site, given: string) {
  return site.db
    .selectFrom('account_links')
    .selectAll()
    .where('token_hash', '=', hashToken(given))
    .where('expires_at', '>', site.now())
    .executeTakeFirstOrThrow(invalidLink);
}

/** A link works once, and ends every other one to its address. */
async function spendLink(trx: Trx, { id, email }: { id: number; email: string }): Promise<void> {
  const spent = await trx
    .deleteFrom('account_links')
    .where(sql`lower(email)`, '=', email.toLowerCase())
    .returning('id')
    .execute();
  if (!spent.some((link) => link.id === id)) throw invalidLink();
}

/** The member whom a link was mailed to, while the address is still theirs. */
function updateHolder(trx: Trx, link: { buyer_id: number | null; email: string }) {
  return trx
    .updateTable('buyers')
    .where('id', '=', link.buyer_id)
    .where(sql`lower(email)`, '=', link.email.toLowerCase())
    .where('status', '=', 'active')
    .returning(['id', 'password_hash']);
}

/** Ends the member's other sign-ins. Opening the link has also shown that the address is theirs. */
export async function resetPassword(site: Site, reset: z.output<typeof passwordReset>) {
  const link = await findLink(site, reset.token);
  if (link.purpose === 'verify' || link.buyer_id === null) throw invalidLink();
  const password_hash = await hashPassword(reset.password);

  const member = await inTransaction(site.db, async (trx) => {
    const holder = await updateHolder(trx, link)
      .set({ password_hash, email_verified_at: site.now() })
      .executeTakeFirstOrThrow(invalidLink);
    await spendLink(trx, link);
    await endAccess(trx, holder.id);
    return holder;
  });
  return openSession(site, member);
}

/** Confirms a member's address, or makes the account that a registration asked for. */
export async function confirmEmail(site: Site, given: z.output<typeof emailConfirmation>, address: string) {
  const link = await findLink(site, given.token);
  const isNew = link.purpose === 'register' && link.buyer_id === null;
  if (!isNew && link.purpose !== 'verify') throw invalidLink();

  const { email, name } = link;
  const password_hash = isNew ? link.password_hash : (await findMember(site.db, email))?.password_hash;
  const attempt = { realm: 'buyer', account: email.toLowerCase(), address } as const;
  if (!password_hash || !(await tryPassword(site, attempt, password_hash, given.password))) throw wrongPassword();

  const { id } = await inTransaction(site.db, async (trx) => {
    const email_verified_at = site.now();
    const change = isNew
      ? trx
          .insertInto('buyers')
          .values({ email, name: name ?? '', password_hash, email_verified_at })
          .onConflict((taken) => taken.doNothing())
          .returning('id')
      : updateHolder(trx, link).set({ email_verified_at });

    const member = await change.executeTakeFirstOrThrow(invalidLink);
    await spendLink(trx, link);
    return member;
  });
  return openSession(site, { id, password_hash });
}

import { sql } from 'kysely';
import { z } from 'zod';
import { hashPassword, newPassword } from '../../platform/access/passwords.js';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { id, idParameter, localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, isForeignKeyViolation, isUniqueViolation } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { startsWith } from '../../platform/db/search.js';
import { CREDENTIAL_STATUSES } from './tables.js';

const kind = z.enum(['member', 'guest']);
const status = z.enum(['active', 'disabled']);

export const buyerEmail = z.string().trim().max(254).check(z.email());
export const buyerName = z.string().trim().max(100);

export const newBuyer = z.strictObject({
  email: buyerEmail,
  name: buyerName.optional(),
  password: newPassword.optional().describe('Left out, the buyer cannot sign in'),
  level_id: id.nullable().optional(),
});

export const buyerChanges = newBuyer.omit({ password: true }).extend({ status }).partial();

export const buyerQuery = pageQuery.extend({
  search: z.string().trim().max(254).optional().describe('An id, or the start of an email or name'),
  kind: kind.default('member'),
  status: status.optional(),
  level_id: idParameter.optional(),
});

/** What buyers see of themselves. */
export const profileView = z.object({
  id: z.int(),
  email: z.string().nullable(),
  name: z.string(),
  balance: z.string(),
  level: z
    .object({ id: z.int(), slug: z.string(), name: localized, icon: z.string(), rate: z.string() })
    .nullable()
    .describe('Null also while the level is switched off'),
  created_at: z.date(),
});

export const buyerView = profileView.extend({
  kind,
  status,
  level_id: z.int().nullable(),
  email_verified_at: z.date().nullable(),
  has_password: z.boolean(),
  credential_id: z.int().nullable(),
  credential_status: z.enum(CREDENTIAL_STATUSES).nullable(),
});

function buyers(db: Db) {
  return db
    .selectFrom('buyers')
    .innerJoin('wallets', 'wallets.buyer_id', 'buyers.id')
    .leftJoin('credentials', 'credentials.buyer_id', 'buyers.id')
    .select(['buyers.id', 'kind', 'email', 'name', 'buyers.status', 'level_id', 'buyers.created_at', 'balance'])
    .select([
      'email_verified_at',
      'credentials.id as credential_id',
      'credentials.status as credential_status',
      sql<boolean>`password_hash is not null`.as('has_password'),
      sql<z.input<typeof profileView>['level']>`(
        select jsonb_build_object('id', l.id, 'slug', l.slug, 'name', l.name, 'icon', l.icon, 'rate', l.rate::text)
        from member_levels l where l.id = buyers.level_id and l.is_active)`.as('level'),
    ]);
}

export function readBuyer(db: Db, buyerId: number) {
  return buyers(db).where('buyers.id', '=', buyerId).executeTakeFirstOrThrow(orNotFound('The buyer'));
}

export function findMember(db: Db, email: string) {
  return db
    .selectFrom('buyers')
    .select(['id', 'status', 'password_hash', 'email_verified_at'])
    .where('kind', '=', sql.lit('member'))
    .where(sql`lower(email)`, '=', email.toLowerCase())
    .executeTakeFirst();
}

/** As `readBuyer`, for what a guest cannot have. */
export async function readMember(db: Db, buyerId: number) {
  const buyer = await readBuyer(db, buyerId);
  if (buyer.kind !== 'member')
    throw conflict('not_a_member', both('this buyer is a guest, and has no account', '该买家是游客，没有账户'));
  return buyer;
}

export function listBuyers(db: Db, query: z.output<typeof buyerQuery>) {
  const { search, status, level_id } = query;
  let found = buyers(db).where('kind', '=', query.kind);

  if (status) found = found.where('buyers.status', '=', sql.lit(status));
  if (level_id) found = found.where('level_id', '=', level_id);
  if (search) {
    found = found.where((eb) =>
      eb.or([
        startsWith(sql`lower(email)`, sql`lower(${search})`),
        startsWith(sql`lower(name)`, sql`lower(${search})`),
        eb('buyers.id', '=', /^\d{1,15}$/.test(search) ? Number(search) : 0),
      ]),
    );
  }
  return fetchPage(found, 'buyers.id', query);
}

export async function insertBuyer(db: Db, { password, ...fields }: z.output<typeof newBuyer>) {
  const password_hash = password === undefined ? null : await hashPassword(password);
  return db
    .insertInto('buyers')
    .values({ ...fields, password_hash })
    .returning(['id', 'password_hash'])
    .executeTakeFirstOrThrow()
    .catch(explainConstraint);
}

export async function createBuyer(db: Db, fields: z.output<typeof newBuyer>) {
  return readBuyer(db, (await insertBuyer(db, fields)).id);
}

export function changeBuyer(db: Db, buyerId: number, changes: z.output<typeof buyerChanges>) {
  return inTransaction(db, async (trx) => {
    const { level_id } = changes;
    const before = await readMember(trx, buyerId);
    const hasNewEmail = changes.email !== undefined && changes.email.toLowerCase() !== before.email?.toLowerCase();

    // Peers ask what has changed since a moment, and a new level changes every price.
    const level_changed_at =
      level_id === undefined
        ? sql<Date>`level_changed_at`
        : sql<Date>`case when level_id is distinct from ${level_id} then clock_timestamp() else level_changed_at end`;

    await trx
      .updateTable('buyers')
      .set({ ...changes, level_changed_at, ...(hasNewEmail && { email_verified_at: null }) })
      .where('id', '=', buyerId)
      .execute()
      .catch(explainConstraint);
    if (changes.status === 'disabled') await endAccess(trx, buyerId);
    return readBuyer(trx, buyerId);
  });
}

export async function resetBuyerPassword(db: Db, buyerId: number, password: string): Promise<void> {
  await readMember(db, buyerId);
  const password_hash = await hashPassword(password);

  await inTransaction(db, async (trx) => {
    await trx.updateTable('buyers').set({ password_hash }).where('id', '=', buyerId).execute();
    await endAccess(trx, buyerId);
  });
}

/** Ends a buyer's sign-ins and mailed links. */
export async function endAccess(db: Db, buyerId: number): Promise<void> {
  await db.deleteFrom('buyer_sessions').where('buyer_id', '=', buyerId).execute();
  await db.deleteFrom('account_links').where('buyer_id', '=', buyerId).execute();
}

function explainConstraint(error: unknown): never {
  if (isUniqueViolation(error))
    throw conflict('email_taken', both('an account with this email exists', '该邮箱已注册'));
  if (isForeignKeyViolation(error)) throw badRequest(both('level_id: there is no such level', '该会员等级不存在'));
  throw error;
}

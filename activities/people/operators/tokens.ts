import { z } from 'zod';
import { daysFromNow, newToken } from '../../platform/access/sessions.js';
import { orNotFound, Refusal } from '../../platform/common/errors.js';
import { sameSecret } from '../../platform/common/ids.js';
import { idParameter } from '../../platform/common/schemas.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { readPerson } from './accounts.js';
import { type Role, TOKEN_KINDS, type WayIn } from './tables.js';

const LAST_USE_PRECISION_MS = 60_000;

/** Who is calling, and with what. */
export interface Operator {
  id: number;
  username: string;
  role: Role;
  via: WayIn;
  tokenId: number | null;
}

export const newApiToken = z.strictObject({
  name: z.string().trim().min(1).max(100),
  expires_in_days: z.int().min(1).max(3650).optional().describe('Left out, it lasts until it is revoked'),
});

export const tokenQuery = pageQuery.extend({
  kind: z.enum(TOKEN_KINDS).optional(),
  operator_id: idParameter.optional().describe("Left out, your own. Only an owner sees another's."),
});

export const tokenView = z.object({
  id: z.int(),
  kind: z.enum(TOKEN_KINDS),
  name: z.string(),
  address: z.string().describe('Where it was made from'),
  is_current: z.boolean(),
  expires_at: z.date().nullable(),
  last_used_at: z.date().nullable(),
  created_at: z.date(),
});

/** The role and status are read each time, so a change holds from the next request. */
export async function findOperatorByToken(site: Site, token: string): Promise<Operator | undefined> {
  if (isAdminToken(site, token)) return findBuiltin(site, token);

  const found = await liveTokens(site)
    .innerJoin('operators', 'operators.id', 'operator_id')
    .select(['operators.id', 'username', 'role', 'kind as via', 'operator_tokens.id as tokenId', 'last_used_at'])
    .where('token_hash', '=', hashToken(token))
    .where('status', '=', 'active')
    .executeTakeFirst();
  if (!found) return findBuiltin(site, token);

  const { last_used_at, ...operator } = found;
  if (site.now().getTime() - (last_used_at?.getTime() ?? 0) >= LAST_USE_PRECISION_MS) {
    await site.db
      .updateTable('operator_tokens')
      .set({ last_used_at: site.now() })
      .where('id', '=', found.tokenId)
      .execute();
  }
  return operator;
}

/** For ADMIN_TOKEN, and for the setup token until there is an owner. */
export async function findBuiltin(site: Site, token: string): Promise<Operator | undefined> {
  const isConfigured = isAdminToken(site, token);
  const builtin = await site.db
    .selectFrom('operators')
    .select(['id', 'username', 'role'])
    .where('is_builtin', '=', true)
    .$if(!isConfigured, (query) => query.where('setup_token_hash', '=', hashToken(token)))
    .executeTakeFirst();
  return builtin && { ...builtin, via: isConfigured ? 'admin_token' : 'setup_token', tokenId: null };
}

export async function createApiToken(site: Site, by: Operator, fields: z.output<typeof newApiToken>, address: string) {
  await readPerson(site.db, by.id);
  if (by.via !== 'session') {
    throw new Refusal(
      403,
      'sign_in_required',
      both('a token cannot make another, which would outlive it; sign in first', '不能用令牌创建令牌，请先登录'),
    );
  }

  return inTransaction(site.db, async (trx) => {
    // A password reset takes this lock too, so it either finds the new token or has ended the sign-in by now.
    await trx.selectFrom('operators').select('id').where('id', '=', by.id).forShare().execute();
    await liveTokens(site, trx)
      .select('id')
      .where('id', '=', by.tokenId)
      .executeTakeFirstOrThrow(() => new Refusal(401, 'unauthorized', both('the sign-in has ended', '登录已失效')));

    const token = newToken();
    const stored = await trx
      .insertInto('operator_tokens')
      .values({
        operator_id: by.id,
        kind: 'api',
        name: fields.name,
        token_hash: hashToken(token),
        address,
        expires_at: fields.expires_in_days ? daysFromNow(site, fields.expires_in_days) : null,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    return { ...stored, is_current: false, token };
  });
}

export async function listTokens(site: Site, by: Operator, query: z.output<typeof tokenQuery>) {
  const { operator_id = by.id, kind } = query;
  if (operator_id !== by.id && by.role !== 'owner') {
    throw new Refusal(
      403,
      'forbidden',
      both("only an owner sees another operator's tokens", '只有店主可以查看他人的令牌'),
    );
  }

  let tokens = liveTokens(site).selectAll().where('operator_id', '=', operator_id);
  if (kind) tokens = tokens.where('kind', '=', kind);
  const page = await fetchPage(tokens, 'operator_tokens.id', query);
  return { ...page, items: page.items.map((token) => ({ ...token, is_current: token.id === by.tokenId })) };
}

/** An owner may revoke anyone's. */
export async function revokeToken(db: Db, by: Operator, tokenId: number): Promise<void> {
  let token = db.deleteFrom('operator_tokens').where('id', '=', tokenId);
  if (by.role !== 'owner') token = token.where('operator_id', '=', by.id);
  await token.returning('id').executeTakeFirstOrThrow(orNotFound('The token'));
}

export async function endOtherSessions(db: Db, by: Operator): Promise<void> {
  await db
    .deleteFrom('operator_tokens')
    .where('operator_id', '=', by.id)
    .where('kind', '=', 'session')
    .where('id', 'is distinct from', by.tokenId)
    .execute();
}

function liveTokens(site: Site, db: Db = site.db) {
  return db
    .selectFrom('operator_tokens')
    .where((eb) => eb.or([eb('expires_at', 'is', null), eb('expires_at', '>', site.now())]));
}

function isAdminToken({ config }: Site, token: string): boolean {
  return config.adminToken !== undefined && sameSecret(token, config.adminToken);
}

import { z } from 'zod';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { idParameter } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { readMember } from './accounts.js';
import { CREDENTIAL_STATUSES, type CredentialStatus } from './tables.js';

const REVIEWS = {
  approve: { from: ['pending', 'rejected'], to: 'approved' },
  reject: { from: ['pending'], to: 'rejected' },
  disable: { from: ['approved'], to: 'disabled' },
  enable: { from: ['disabled'], to: 'approved' },
} as const satisfies Record<string, { from: CredentialStatus[]; to: CredentialStatus }>;

const status = z.enum(CREDENTIAL_STATUSES);

export const credentialView = z.object({
  id: z.int(),
  api_key: z.string(),
  status: status.describe("The operators' decision"),
  reject_reason: z.string().nullable(),
  is_active: z.boolean().describe("The buyer's own switch. The key works when it is approved and active."),
  created_at: z.date(),
  updated_at: z.date(),
});

export const credentialWithSecret = credentialView.extend({ api_secret: z.string().describe('Shown only this once') });

export const credentialWithBuyer = credentialView.extend({
  buyer_id: z.int(),
  buyer_email: z.string().nullable(),
  buyer_name: z.string(),
});

export const credentialQuery = pageQuery.extend({
  status: status.optional(),
  buyer_id: idParameter.optional(),
  api_key: z.string().max(200).optional(),
});

export async function findCredentialOf(db: Db, buyerId: number) {
  return (await db.selectFrom('credentials').selectAll().where('buyer_id', '=', buyerId).executeTakeFirst()) ?? null;
}

/** Only a rejected credential is replaced, so applying again is no way round an operator's disabling. */
export async function issueCredential(site: Site, buyerId: number, status: 'pending' | 'approved') {
  await readMember(site.db, buyerId);
  const { api_secret, stored } = newSecret(site);
  const fields = { ...stored, api_key: randomHex(32), status, reject_reason: null, is_active: true };

  const credential = await site.db
    .insertInto('credentials')
    .values({ buyer_id: buyerId, ...fields })
    .onConflict((taken) => taken.column('buyer_id').doUpdateSet(fields).where('credentials.status', '=', 'rejected'))
    .returningAll()
    .executeTakeFirstOrThrow(() =>
      conflict(
        'credential_exists',
        both('a buyer has one credential; rotate its secret instead', '每位买家只能有一个凭证，如有需要请重置密钥'),
      ),
    );
  return { ...credential, api_secret };
}

/** The key stays, and with it the order numbers that it has used. */
export async function rotateSecret(site: Site, buyerId: number) {
  const { api_secret, stored } = newSecret(site);
  const credential = await site.db
    .updateTable('credentials')
    .set(stored)
    .where('buyer_id', '=', buyerId)
    .returningAll()
    .executeTakeFirstOrThrow(orNotFound('Your credential'));
  return { ...credential, api_secret };
}

export async function switchCredential(site: Site, buyerId: number, is_active: boolean) {
  const credential = await findCredentialOf(site.db, buyerId);
  if (is_active && credential?.status === 'disabled') {
    throw conflict(
      'disabled_by_operator',
      both(
        'the shop has disabled this credential, and only the shop can enable it',
        '该凭证已被店铺停用，只有店铺可以重新启用',
      ),
    );
  }

  return site.db
    .updateTable('credentials')
    .set({ is_active, updated_at: site.now() })
    .where('buyer_id', '=', buyerId)
    .returningAll()
    .executeTakeFirstOrThrow(orNotFound('Your credential'));
}

export function listCredentials(db: Db, query: z.output<typeof credentialQuery>) {
  let found = credentials(db);
  if (query.status) found = found.where('credentials.status', '=', query.status);
  if (query.buyer_id) found = found.where('buyer_id', '=', query.buyer_id);
  if (query.api_key) found = found.where('api_key', '=', query.api_key);
  return fetchPage(found, 'credentials.id', query);
}

/** A repeat changes nothing and succeeds. */
export async function reviewCredential(
  site: Site,
  credentialId: number,
  review: keyof typeof REVIEWS,
  reason?: string,
) {
  const { from, to } = REVIEWS[review];
  const changed = await site.db
    .updateTable('credentials')
    .set({ status: to, reject_reason: reason ?? null, updated_at: site.now() })
    .where('id', '=', credentialId)
    .where('status', 'in', from)
    .returning('id')
    .executeTakeFirst();

  const credential = await credentials(site.db)
    .where('credentials.id', '=', credentialId)
    .executeTakeFirstOrThrow(orNotFound('The credential'));
  if (!changed && credential.status !== to) {
    throw conflict(
      'wrong_status',
      both(`cannot ${review} a credential that is ${credential.status}`, '该凭证的状态已变化，无法执行此操作'),
    );
  }
  return credential;
}

function credentials(db: Db) {
  return db
    .selectFrom('credentials')
    .innerJoin('buyers', 'buyers.id', 'buyer_id')
    .selectAll('credentials')
    .select(['buyers.email as buyer_email', 'buyers.name as buyer_name']);
}

function newSecret(site: Site) {
  const api_secret = randomHex(64);
  return { api_secret, stored: { sealed_secret: site.vault.seal(api_secret), updated_at: site.now() } };
}

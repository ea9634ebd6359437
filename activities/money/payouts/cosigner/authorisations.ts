import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { evmAddress, isSameAddress, tronAddress } from '../../../platform/common/addresses.js';
import { conflict, orNotFound } from '../../../platform/common/errors.js';
import { rule } from '../../../platform/common/issues.js';
import { positiveDecimal } from '../../../platform/common/money.js';
import { id, idempotencyKey, idParameter } from '../../../platform/common/schemas.js';
import { HOUR_MS } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import type { Db, Trx } from '../../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../../platform/db/paging.js';
import type { Site } from '../../../platform/site.js';
import type { Actor } from '../decisions.js';
import { AUTHORISATION_STATUSES, type SignatureRequest } from '../tables.js';
import { askOperator, changingSignatures, withdrawApproval } from './decisions.js';
import { openCosigner } from './setup.js';

/** The gateway has other chains too, whose addresses we cannot check. */
const address = z
  .string()
  .trim()
  .regex(/^[A-Za-z0-9:_-]{10,128}$/, { error: rule('must be an address', '必须是有效的地址'), abort: true })
  .refine(
    (text) => !/^(T|0x)/.test(text) || tronAddress.or(evmAddress).safeParse(text).success,
    rule('has a wrong length or checksum, so it was probably mistyped', '长度或校验位不正确，可能输入有误'),
  );

export const newAuthorisation = z.strictObject({
  channel_id: id,
  from_address: address.optional(),
  to_address: address,
  amount: positiveDecimal,
  chain_id: z.string().trim().min(1).max(40).describe("As the gateway's list of pending signatures names the chain"),
  note: z.string().trim().max(500).default(''),
  valid_hours: z.int().min(1).max(720).default(24),
  idempotency_key: idempotencyKey,
});

export const authorisationFilter = pageQuery.extend({
  channel_id: idParameter.optional(),
  status: z.enum(AUTHORISATION_STATUSES).optional(),
});

const selectAuthorisations = (db: Db) => db.selectFrom('authorised_transfers').selectAll();

export async function authoriseTransfer(site: Site, request: z.output<typeof newAuthorisation>, operator: Actor) {
  const { valid_hours, idempotency_key, ...transfer } = request;
  const request_key = `${operator.id}:${idempotency_key}`;
  const expires_at = new Date(site.now().getTime() + valid_hours * HOUR_MS);
  await openCosigner(site, transfer.channel_id);

  await site.db
    .insertInto('authorised_transfers')
    .values({ ...transfer, request_key, expires_at, authorised_by: operator.username })
    .onConflict((clash) => clash.column('request_key').doNothing())
    .execute();

  const stored = await selectAuthorisations(site.db).where('request_key', '=', request_key).executeTakeFirstOrThrow();
  const fields = ['channel_id', 'from_address', 'to_address', 'chain_id'] as const;
  if (
    !new Big(stored.amount).eq(transfer.amount) ||
    fields.some((field) => stored[field] !== (transfer[field] ?? null))
  ) {
    throw conflict(
      'idempotency_key_reused',
      both('this idempotency key was already used for a different transfer', '该请求已用于另一笔转账，请刷新后重试'),
    );
  }
  return stored;
}

export function listAuthorisations(db: Db, filter: z.output<typeof authorisationFilter>) {
  let found = selectAuthorisations(db);
  if (filter.channel_id) found = found.where('channel_id', '=', filter.channel_id);
  if (filter.status) found = found.where('status', '=', filter.status);
  return fetchPage(found, 'id', filter);
}

/** One that has matched a transfer can be taken back until that is signed. The transfer then becomes a case. */
export function revokeAuthorisation(site: Site, id: number) {
  return changingSignatures(site, async (trx) => {
    const matched = await trx
      .selectFrom('signature_requests')
      .selectAll()
      .where('authorisation_id', '=', id)
      .executeTakeFirst();
    if (matched?.status === 'signed')
      throw conflict('wrong_status', both('this authorisation has been used', '该授权已使用'));
    if (matched) await withdrawApproval(trx, matched, 'revoked', site.now());
    if (matched?.status === 'pending') await askOperator(trx, matched);

    return trx
      .updateTable('authorised_transfers')
      .set({ status: 'revoked' })
      .where('id', '=', id)
      .returningAll()
      .executeTakeFirstOrThrow(orNotFound('The authorised transfer'));
  });
}

/** The gateway can list a rejected transfer under a new id, so a rejection overrules all that was authorised before. */
async function lastRejectedAt(trx: Trx, request: SignatureRequest): Promise<Date> {
  const rejections = await trx
    .selectFrom('signature_requests')
    .select(['to_address', 'decided_at'])
    .where((row) => row.and({ channel_id: request.channel_id, chain_id: request.chain_id, decision: 'reject' }))
    .where(sql`amount::numeric`, '=', request.amount)
    .orderBy('decided_at', 'desc')
    .execute();
  return rejections.find(({ to_address }) => isSameAddress(to_address, request.to_address))?.decided_at ?? new Date(0);
}

/** Spends the oldest open authorisation that covers the request, if there is one. */
export async function useAuthorisation(trx: Trx, request: SignatureRequest, now: Date) {
  const candidates = await selectAuthorisations(trx)
    .where('channel_id', '=', request.channel_id)
    .where('status', '=', 'open')
    .where('expires_at', '>', now)
    .where('chain_id', '=', request.chain_id)
    .where('amount', '=', request.amount)
    .where('created_at', '>', await lastRejectedAt(trx, request))
    .orderBy('id')
    .execute();

  const match = candidates.find(
    ({ from_address, to_address }) =>
      isSameAddress(to_address, request.to_address) &&
      (from_address === null || isSameAddress(from_address, request.from_address)),
  );
  if (match) await trx.updateTable('authorised_transfers').set({ status: 'used' }).where('id', '=', match.id).execute();
  return match;
}

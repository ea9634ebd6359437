import { sql } from 'kysely';
import { closeCases, openCase } from '../../../platform/cases/cases.js';
import { conflict, orNotFound } from '../../../platform/common/errors.js';
import { DAY_MS } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../../platform/db/database.js';
import { lockName } from '../../../platform/db/locks.js';
import type { Site } from '../../../platform/site.js';
import { channelName } from '../channel.js';
import { facts } from '../facts.js';
import type { SignatureRequest } from '../tables.js';
import { coSignNow, findSetup } from './setup.js';

type Decision = NonNullable<SignatureRequest['decision']>;

const APPROVAL_LASTS_MS = DAY_MS;

/** A decision touches several requests and an authorisation, so all changes to them take turns. */
export function changingSignatures<Result>({ db }: Site, change: (trx: Trx) => Promise<Result>): Promise<Result> {
  return inTransaction(db, async (trx) => {
    await lockName(trx, 'signatures');
    return change(trx);
  });
}

export function readRequest(trx: Trx, id: number): Promise<SignatureRequest> {
  return trx
    .selectFrom('signature_requests')
    .selectAll()
    .where('id', '=', id)
    .executeTakeFirstOrThrow(orNotFound('The signature request'));
}

/** Every form in which the gateway has listed this request's transfer. */
export function listingsOf(trx: Trx, { channel_id, transfer_id }: SignatureRequest): Promise<SignatureRequest[]> {
  return trx
    .selectFrom('signature_requests')
    .selectAll()
    .where((row) => row.and({ channel_id, transfer_id }))
    .orderBy('id')
    .execute();
}

export function approveSignature(site: Site, id: number, by: string): Promise<SignatureRequest> {
  return changingSignatures(site, async (trx) => {
    const request = await readRequest(trx, id);
    if (request.decision === 'approve') return request;

    const rejected = (await listingsOf(trx, request)).find(({ decision }) => decision === 'reject');
    if (rejected) throw alreadyDecided(rejected);
    if (request.status === 'gone') throw noLongerAsked();

    await coSignNow(trx, request.channel_id);
    const expires_at = new Date(site.now().getTime() + APPROVAL_LASTS_MS);
    return recordDecision(trx, request, 'approve', by, { expires_at });
  });
}

/** Rejects the transfer in every form that it was listed in, and overrules an approval that is not signed yet. */
export function rejectSignature(site: Site, id: number, by: string): Promise<SignatureRequest> {
  return changingSignatures(site, async (trx) => {
    const request = await readRequest(trx, id);
    if (request.decision === 'reject') return request;
    if (request.status === 'signed') throw alreadyDecided(request);
    if (request.status === 'gone' && !request.decision) throw noLongerAsked();

    for (const listing of await listingsOf(trx, request)) {
      if (listing.status === 'signed' || listing.decision === 'reject') continue;
      if (listing.decision) await withdrawApproval(trx, listing, 'revoked', site.now());
      await recordDecision(trx, listing, 'reject', by);
    }

    if ((await findSetup(trx, request.channel_id))?.signs) await coSignNow(trx, request.channel_id);
    return readRequest(trx, id);
  });
}

const alreadyDecided = ({ decided_by, decision }: SignatureRequest) =>
  conflict(
    'already_decided',
    both(
      `${decided_by} has chosen to ${decision} it`,
      `${decided_by} 已${decision === 'approve' ? '批准' : '拒绝'}该转账`,
    ),
  );

const noLongerAsked = () =>
  conflict('wrong_status', both('the gateway no longer asks for this signature', '网关已不再请求该签名'));

/** `grant` is the authorisation behind an approval, or only its expiry. */
export async function recordDecision(
  trx: Trx,
  { id }: SignatureRequest,
  decision: Decision,
  by: string | null,
  grant?: { id?: number; expires_at: Date },
): Promise<SignatureRequest> {
  const resolution = decision === 'approve' ? facts.approved() : facts.rejected();
  await closeCases(trx, ['signature_requested'], String(id), resolution, by ?? undefined);
  return trx
    .updateTable('signature_requests')
    .set({
      decision,
      decided_by: by,
      decided_at: sql`now()`,
      authorisation_id: grant?.id,
      approval_expires_at: grant?.expires_at,
    })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export const isBeingSigned = ({ sending_until }: SignatureRequest, now: Date) =>
  sending_until !== null && sending_until > now;

export const hasExpired = ({ decision, approval_expires_at }: SignatureRequest, now: Date) =>
  decision === 'approve' && Number(approval_expires_at) <= now.getTime();

/** Makes an unsigned request undecided again. An authorisation is left `open` only when it has expired anyway. */
export async function withdrawApproval(
  trx: Trx,
  request: SignatureRequest,
  authorisationBecomes: 'open' | 'revoked',
  now: Date,
): Promise<SignatureRequest> {
  if (isBeingSigned(request, now))
    throw conflict('being_signed', both('the signature is on its way to the gateway', '签名正在提交，请稍后再查看'));

  await trx
    .updateTable('authorised_transfers')
    .set({ status: authorisationBecomes })
    .where('id', '=', request.authorisation_id)
    .execute();
  if (request.status === 'gone') await reportIfSent(trx, request);

  return trx
    .updateTable('signature_requests')
    .set({ decision: null, decided_by: null, decided_at: null, authorisation_id: null, approval_expires_at: null })
    .where('id', '=', request.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

function detailsOf({ channel_id, transfer_id, from_address, to_address, amount, chain_id }: SignatureRequest) {
  return { channel_id, transfer_id, from_address, to_address, amount, chain_id };
}

export async function askOperator(trx: Trx, request: SignatureRequest): Promise<void> {
  const { id, channel_id, to_address, amount, chain_id } = request;
  await openCase(trx, {
    kind: 'signature_requested',
    subject: String(id),
    reason: {
      en: `Channel ${channel_id} asks us to sign a transfer of ${amount} to ${to_address} on chain ${chain_id}, which nobody has authorised.`,
      zh: `渠道“${await channelName(trx, channel_id)}”请求签名一笔未经授权的转账：链 ${chain_id}，金额 ${amount}，收款地址 ${to_address}。`,
    },
    details: detailsOf(request),
    actions: (['approve', 'reject'] as const).map((name) => ({ name, path: `/signature-requests/${id}/${name}` })),
  });
}

/** For a transfer that left the list, and whose approval was withdrawn: a signature whose reply was lost may count. */
export async function reportIfSent(trx: Trx, request: SignatureRequest): Promise<void> {
  const { id, transfer_id, to_address, amount } = request;
  if (!request.approval_sent_at) return;

  await openCase(trx, {
    kind: 'payout_contradicted',
    subject: `signature:${id}`,
    reason: {
      en: `The approval of transfer ${transfer_id} (${amount} to ${to_address}) was withdrawn, but an earlier signature may have reached the gateway. Look in its console for whether the transfer was sent.`,
      zh: `转账 ${transfer_id}（金额 ${amount}，收款地址 ${to_address}）的批准已撤回，但此前的签名可能已送达网关。请在网关后台核实是否已转出。`,
    },
    details: detailsOf(request),
  });
}

import { closeCases } from '../../../platform/cases/cases.js';
import { closeRecurringCase, openUnlessDismissed } from '../../../platform/cases/recurring.js';
import type { Fact } from '../../../platform/common/wording.js';
import type { Trx } from '../../../platform/db/database.js';
import type { Site } from '../../../platform/site.js';
import type { Cosigner, PendingTransfer } from '../../gateways/index.js';
import { callGateway } from '../../payments/channel.js';
import { channelName } from '../channel.js';
import { facts, failureFact } from '../facts.js';
import type { SignatureRequest } from '../tables.js';
import { useAuthorisation } from './authorisations.js';
import {
  askOperator,
  changingSignatures,
  hasExpired,
  isBeingSigned,
  listingsOf,
  recordDecision,
  reportIfSent,
  withdrawApproval,
} from './decisions.js';
import { findSetup, noteRun, openCosigner } from './setup.js';

const PAGE_SIZE = 20;
const MAX_PAGES = 250;
const MAX_SIGNATURES_PER_RUN = 200;

interface Listing {
  transfers: PendingTransfer[];
  unreadable: { id?: string; reason: string }[];
}

/** Records what the gateway waits for us to sign. Returns the requests that have a decision and lack a signature. */
export async function reviewSignatureRequests(site: Site, channelId: number): Promise<number[]> {
  if (!(await findSetup(site.db, channelId))?.signs) return [];
  const { cosigner, channel } = await openCosigner(site, channelId);

  const startedAt = site.now();
  const listed = await callGateway(site, channel, () => readEveryPage(cosigner));
  if (listed === 'busy') return [];
  if ('problem' in listed) {
    await noteRun(site, channelId, 'signing', listed.problem);
    return [];
  }

  const toSign = new Set<number>();
  for (const transfer of listed.transfers) {
    const request = await changingSignatures(site, (trx) => review(trx, channelId, transfer, site.now()));
    if (request.status === 'pending' && request.decision) toSign.add(request.id);
  }
  await changingSignatures(site, async (trx) => {
    await forgetUnlisted(trx, channelId, startedAt);
    await reportUnreadable(trx, channelId, listed.unreadable);
  });

  // Otherwise the signatures say whether this run worked.
  if (toSign.size === 0) await noteRun(site, channelId, 'signing', null);
  return [...toSign].slice(0, MAX_SIGNATURES_PER_RUN);
}

async function readEveryPage(cosigner: Cosigner): Promise<Listing | { problem: Fact }> {
  const listing: Listing = { transfers: [], unreadable: [] };
  for (let number = 1; number <= MAX_PAGES; number += 1) {
    const page = await cosigner.pending(number, PAGE_SIZE);
    if (page.kind !== 'ok') return { problem: failureFact(page) };

    const { total, transfers, unreadable = [] } = page.value;
    listing.transfers.push(...transfers);
    listing.unreadable.push(...unreadable);
    if (transfers.length + unreadable.length === 0 || listing.transfers.length + listing.unreadable.length >= total) {
      return listing;
    }
  }
  return { problem: facts.too_many_pages({ most: MAX_PAGES }) };
}

async function review(trx: Trx, channelId: number, transfer: PendingTransfer, now: Date): Promise<SignatureRequest> {
  const { id: transfer_id, from: from_address, to: to_address, amount, chainId: chain_id } = transfer;
  const request = await trx
    .insertInto('signature_requests')
    .values({ channel_id: channelId, transfer_id, from_address, to_address, amount, chain_id, seen_at: now })
    .onConflict((clash) =>
      clash
        .columns(['channel_id', 'transfer_id', 'from_address', 'to_address', 'amount', 'chain_id'])
        .doUpdateSet((eb) => ({
          seen_at: now,
          // A list that shifts while it is read can hide a transfer for one run.
          status: eb
            .case()
            .when('signature_requests.status', '=', 'signed')
            .then('signed' as const)
            .else('pending' as const)
            .end(),
        })),
    )
    .returningAll()
    .executeTakeFirstOrThrow();
  return decide(trx, request, now);
}

async function decide(trx: Trx, request: SignatureRequest, now: Date): Promise<SignatureRequest> {
  if (request.status === 'signed' || request.decision === 'reject' || isBeingSigned(request, now)) return request;

  const rejected = (await listingsOf(trx, request)).find(({ decision }) => decision === 'reject');
  if (request.decision && !rejected && !hasExpired(request, now)) return request;

  const undecided = request.decision
    ? await withdrawApproval(trx, request, rejected ? 'revoked' : 'open', now)
    : request;
  if (rejected) return recordDecision(trx, undecided, 'reject', rejected.decided_by);

  const authorisation = await useAuthorisation(trx, undecided, now);
  if (authorisation) return recordDecision(trx, undecided, 'approve', authorisation.authorised_by, authorisation);

  await askOperator(trx, undecided);
  return undecided;
}

async function forgetUnlisted(trx: Trx, channelId: number, listedAt: Date): Promise<void> {
  const gone = await trx
    .updateTable('signature_requests')
    .set({ status: 'gone' })
    .where('channel_id', '=', channelId)
    .where('status', '=', 'pending')
    .where('seen_at', '<', listedAt)
    .returningAll()
    .execute();
  for (const request of gone) {
    await closeCases(trx, ['signature_requested'], String(request.id), facts.no_longer_asked());
    if (request.decision !== 'approve') await reportIfSent(trx, request);
  }
}

/** Each is a case for as long as the gateway lists it so. */
async function reportUnreadable(trx: Trx, channelId: number, unreadable: Listing['unreadable']): Promise<void> {
  const prefix = `${channelId}:`;
  const subjects = new Set<string>();

  for (const { id = '?', reason } of unreadable) {
    subjects.add(prefix + id);
    await openUnlessDismissed(trx, {
      kind: 'signature_requested',
      subject: prefix + id,
      reason: {
        en: `Channel ${channelId} asks us to sign transfer ${id}, whose details cannot be read, so it stays unsigned. Look it up in the gateway's console.`,
        zh: `渠道“${await channelName(trx, channelId)}”请求签名转账 ${id}，但其内容无法解析，因此不会签名。请在网关后台核实。`,
      },
      details: { channel_id: channelId, transfer_id: id, problem: reason },
    });
  }

  const open = await trx
    .selectFrom('cases')
    .select('subject')
    .where((row) => row.and({ kind: 'signature_requested', status: 'open' }))
    .where('subject', 'like', `${prefix}%`)
    .execute();
  for (const { subject } of open) {
    if (!subjects.has(subject)) await closeRecurringCase(trx, 'signature_requested', subject, facts.no_longer_asked());
  }
}

import { closeCases, openCase } from '../../../platform/cases/cases.js';
import { inTransaction, type Trx } from '../../../platform/db/database.js';
import type { Site } from '../../../platform/site.js';
import type { Cosigner, Outcome, PendingTransfer } from '../../gateways/index.js';
import { callGateway } from '../../payments/channel.js';
import type { SignatureRequest } from '../tables.js';
import { useAuthorisation } from './authorisations.js';
import { findSetup, noteRun, openCosigner } from './setup.js';
import { recordDecision } from './sign.js';

const PAGE_SIZE = 20;
const MAX_PAGES = 250;
const MAX_SIGNATURES_PER_RUN = 200;

/** Records what the gateway waits for us to sign. Returns the requests that have a decision and lack a signature. */
export async function reviewSignatureRequests(site: Site, channelId: number): Promise<number[]> {
  if (!(await findSetup(site.db, channelId))?.signs) return [];
  const { cosigner, channel } = await openCosigner(site, channelId);

  const startedAt = site.now();
  const listed = await callGateway(site, channel, () => readEveryPage(cosigner));
  if (listed === 'busy') return [];
  if (listed.kind !== 'ok') {
    await noteRun(site, channelId, 'signing', listed.reason);
    return [];
  }

  const toSign = new Set<number>();
  for (const transfer of listed.value) {
    const request = await inTransaction(site.db, (trx) => review(trx, channelId, transfer, site.now()));
    if (request.status === 'pending' && request.decision) toSign.add(request.id);
  }
  await inTransaction(site.db, (trx) => forgetUnlisted(trx, channelId, startedAt));

  // Otherwise the signatures say whether this run worked.
  if (toSign.size === 0) await noteRun(site, channelId, 'signing', null);
  return [...toSign].slice(0, MAX_SIGNATURES_PER_RUN);
}

async function readEveryPage(cosigner: Cosigner): Promise<Outcome<PendingTransfer[]>> {
  const transfers: PendingTransfer[] = [];
  for (let number = 1; number <= MAX_PAGES; number += 1) {
    const page = await cosigner.pending(number, PAGE_SIZE);
    if (page.kind !== 'ok') return page;
    transfers.push(...page.value.transfers);
    if (page.value.transfers.length === 0 || transfers.length >= page.value.total) {
      return { kind: 'ok', value: transfers };
    }
  }
  return { kind: 'unknown', reason: `the list of pending signatures has more than ${MAX_PAGES} pages` };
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
  if (request.decision) return request;

  const authorisation = await useAuthorisation(trx, request, now);
  if (authorisation) return recordDecision(trx, request, 'approve', authorisation.authorised_by, authorisation.id);

  await askOperator(trx, request);
  return request;
}

async function askOperator(trx: Trx, request: SignatureRequest): Promise<void> {
  const { id, channel_id, transfer_id, from_address, to_address, amount, chain_id } = request;
  await openCase(trx, {
    kind: 'signature_requested',
    subject: String(id),
    reason: {
      en: `Channel ${channel_id} asks us to sign a transfer of ${amount} to ${to_address} on chain ${chain_id}, which nobody has authorised.`,
      zh: `渠道 ${channel_id} 请求签名一笔未经授权的转账：链 ${chain_id}，金额 ${amount}，收款地址 ${to_address}。`,
    },
    details: { channel_id, transfer_id, from_address, to_address, amount, chain_id },
    actions: ['approve', 'reject'].map((name) => ({ name, path: `/signature-requests/${id}/${name}` })),
  });
}

async function forgetUnlisted(trx: Trx, channelId: number, listedAt: Date): Promise<void> {
  const gone = await trx
    .updateTable('signature_requests')
    .set({ status: 'gone' })
    .where('channel_id', '=', channelId)
    .where('status', '=', 'pending')
    .where('seen_at', '<', listedAt)
    .returning('id')
    .execute();
  for (const { id } of gone) {
    await closeCases(trx, ['signature_requested'], String(id), 'The gateway no longer asks for this signature');
  }
}

import { z } from 'zod';
import { idParameter } from '../../../platform/common/schemas.js';
import { MINUTE_MS } from '../../../platform/common/time.js';
import type { Db, Trx } from '../../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../../platform/db/paging.js';
import type { Site } from '../../../platform/site.js';
import type { Cosigner } from '../../gateways/index.js';
import { callGateway } from '../../payments/channel.js';
import { facts, failureFact } from '../facts.js';
import { SIGNATURE_STATUSES, type SignatureRequest } from '../tables.js';
import { changingSignatures, hasExpired, isBeingSigned, readRequest } from './decisions.js';
import { findSetup, noteRun, openCosigner } from './setup.js';

/** Longer than one request can take. */
const SENDING_LEASE_MS = MINUTE_MS;

export const signatureFilter = pageQuery.extend({
  channel_id: idParameter.optional(),
  status: z.enum(SIGNATURE_STATUSES).optional(),
});

const selectRequests = (db: Db) => db.selectFrom('signature_requests').selectAll();

export function listSignatureRequests(db: Db, filter: z.output<typeof signatureFilter>) {
  let requests = selectRequests(db);
  if (filter.channel_id) requests = requests.where('channel_id', '=', filter.channel_id);
  if (filter.status) requests = requests.where('status', '=', filter.status);
  return fetchPage(requests, 'id', filter);
}

/** A signature names one transfer of the gateway's, so sending it again after a lost reply moves nothing twice. */
export async function signTransfer(site: Site, requestId: number): Promise<boolean> {
  const { channel_id } = await selectRequests(site.db).where('id', '=', requestId).executeTakeFirstOrThrow();
  if (!(await findSetup(site.db, channel_id))?.signs) return false;

  const { cosigner, channel } = await openCosigner(site, channel_id);
  return (await callGateway(site, channel, () => sendDecision(site, cosigner, requestId))) === true;
}

async function sendDecision(site: Site, cosigner: Cosigner, requestId: number): Promise<boolean> {
  const request = await changingSignatures(site, (trx) => claim(trx, requestId, site.now()));
  if (!request?.decision) return false;

  const { channel_id, decision, transfer_id, from_address, to_address, amount, chain_id } = request;
  const transfer = { id: transfer_id, from: from_address, to: to_address, amount, chainId: chain_id };
  const outcome = await cosigner.sign(transfer, decision);

  await site.db
    .updateTable('signature_requests')
    .set({
      sending_until: null,
      ...(outcome.kind === 'ok' && { status: 'signed' }),
      ...(outcome.kind === 'refused' && { approval_sent_at: request.approval_sent_at }),
    })
    .where('id', '=', requestId)
    .execute();

  const problem = outcome.kind === 'ok' ? null : facts.not_signed({ transfer: transfer_id, why: failureFact(outcome) });
  await noteRun(site, channel_id, 'signing', problem);
  return outcome.kind === 'ok';
}

/** Fixes the decision while it is sent, so that a withdrawal that succeeds is never followed by a signature. */
async function claim(trx: Trx, requestId: number, now: Date): Promise<SignatureRequest | undefined> {
  const request = await readRequest(trx, requestId);
  if (request.status !== 'pending' || !request.decision) return undefined;
  if (hasExpired(request, now) || isBeingSigned(request, now)) return undefined;

  await trx
    .updateTable('signature_requests')
    .set({
      sending_until: new Date(now.getTime() + SENDING_LEASE_MS),
      ...(request.decision === 'approve' && { approval_sent_at: now }),
    })
    .where('id', '=', requestId)
    .execute();
  return request;
}

import { z } from 'zod';
import { closeCases } from '../../../platform/cases/cases.js';
import { conflict, orNotFound } from '../../../platform/common/errors.js';
import { idParameter } from '../../../platform/common/schemas.js';
import { type Db, inTransaction, type Trx } from '../../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../../platform/db/paging.js';
import { tellWorkflow } from '../../../platform/outbox/outbox.js';
import type { Site } from '../../../platform/site.js';
import { callGateway } from '../../payments/channel.js';
import { SIGNATURE_STATUSES, type SignatureRequest } from '../tables.js';
import { findSetup, noteRun, openCosigner } from './setup.js';

type Decision = NonNullable<SignatureRequest['decision']>;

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

export async function coSignNow(db: Db, channelId: number): Promise<void> {
  if (!(await findSetup(db, channelId))?.signs) throw conflict('cosigner_off', 'co-signing is off for this channel');
  await tellWorkflow(db, { workflow: 'coSigning', key: String(channelId), signal: 'decided' });
}

export function decideSignature({ db }: Site, id: number, decision: Decision, by: string): Promise<SignatureRequest> {
  return inTransaction(db, async (trx) => {
    const request = await selectRequests(trx)
      .where('id', '=', id)
      .forNoKeyUpdate()
      .executeTakeFirstOrThrow(orNotFound('The signature request'));
    if (request.decision === decision) return request;
    if (request.decision) {
      throw conflict('already_decided', `${request.decided_by} has chosen to ${request.decision} it`);
    }
    if (request.status === 'gone') throw conflict('wrong_status', 'the gateway no longer asks for this signature');

    await coSignNow(trx, request.channel_id);
    return recordDecision(trx, request, decision, by);
  });
}

export async function recordDecision(
  trx: Trx,
  { id }: SignatureRequest,
  decision: Decision,
  by: string,
  authorisationId?: number,
): Promise<SignatureRequest> {
  await closeCases(trx, ['signature_requested'], String(id), decision === 'approve' ? 'Approved' : 'Rejected', by);
  return trx
    .updateTable('signature_requests')
    .set({ decision, decided_by: by, authorisation_id: authorisationId })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** A signature names one transfer of the gateway's, so sending it again after a lost reply moves nothing twice. */
export async function signTransfer(site: Site, requestId: number): Promise<boolean> {
  const request = await selectRequests(site.db).where('id', '=', requestId).executeTakeFirstOrThrow();
  const { channel_id, decision, transfer_id, from_address, to_address, amount, chain_id } = request;
  if (request.status !== 'pending' || !decision || !(await findSetup(site.db, channel_id))?.signs) return false;

  const { cosigner, channel } = await openCosigner(site, channel_id);
  const transfer = { id: transfer_id, from: from_address, to: to_address, amount, chainId: chain_id };
  const outcome = await callGateway(site, channel, () => cosigner.sign(transfer, decision));
  if (outcome === 'busy') return false;

  if (outcome.kind === 'ok') {
    await site.db.updateTable('signature_requests').set({ status: 'signed' }).where('id', '=', requestId).execute();
  }
  await noteRun(
    site,
    channel_id,
    'signing',
    outcome.kind === 'ok' ? null : `transfer ${transfer_id}: ${outcome.reason}`,
  );
  return outcome.kind === 'ok';
}

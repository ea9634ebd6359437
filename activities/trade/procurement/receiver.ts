import { z } from 'zod';
import { badRequest, describeIssues } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { verbatim } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { parseMessage } from '../../platform/protocol/reply.js';
import {
  CALLBACK_PATH,
  type HeaderProblem,
  isSignedWith,
  readSignatureHeaders,
} from '../../platform/protocol/signing.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import { facts } from './facts.js';
import { lockJob, purchaseById, tellProcurement } from './job.js';
import { applyReport } from './reports.js';
import { supplierOrderFields, toSupplierOrder } from './supplier-order.js';

/** A larger delivery comes by a poll. */
const MAX_CALLBACK_BYTES = 32 * 1024 * 1024;

type BodyReader = (maxBytes: number) => Promise<Buffer>;

const HEADER_PROBLEMS: Record<HeaderProblem, string> = {
  missing_auth_headers: 'missing authentication headers',
  invalid_timestamp: 'invalid timestamp',
  timestamp_expired: 'timestamp expired',
};

const callbackBody = supplierOrderFields.extend({
  downstream_order_no: z
    .string()
    .min(1)
    .transform((text) => excerpt(text, 100)),
  status: z
    .string()
    .min(1)
    .transform((text) => excerpt(text, 100)),
});

/** Only the supplier's program reads these. */
const refuse = (message: string) => badRequest(verbatim(message));

/** Stores what a supplier's callback says and signals the procurement, in one commit. Throws a refusal otherwise. */
export async function receiveCallback(
  site: Site,
  headers: Record<string, unknown>,
  readBody: BodyReader,
): Promise<void> {
  const { connectionIds, body } = await readSigned(site, headers, readBody);

  const parsed = callbackBody.safeParse(parseMessage(body));
  if (!parsed.success) throw refuse(`invalid request body: ${describeIssues(parsed.error)}`);
  const report = toSupplierOrder(parsed.data);

  const found = await site.db
    .selectFrom('purchases')
    .innerJoin('procurements', 'procurements.id', 'purchases.procurement_id')
    .select(['purchases.id', 'purchases.connection_id', 'line_id'])
    .where('number', '=', parsed.data.downstream_order_no)
    .executeTakeFirst();
  // Checked here, or the planner may search all of a connection's purchases for the number.
  if (!found || !connectionIds.includes(found.connection_id)) throw refuse('procurement order not found');

  const isTaken = await inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, found.line_id);
    const purchase = purchaseById(job, found.id);
    const before = purchase.status;
    const isSameOrder = (purchase.supplier_order_id ?? report.id) === report.id;
    const theirs = { order: report.number ?? String(report.id), status: report.status };

    await recordEvent(trx, job.line, {
      kind: 'callback_in',
      outcome: isSameOrder ? 'received' : 'refused',
      detail: isSameOrder ? facts.called_back(theirs) : facts.other_order_called_back(theirs),
    });
    await applyReport(site, trx, job, purchase, report);
    if (!isSameOrder) return false;

    // News that could not be acted on, such as a delivery with no content, makes the workflow ask.
    const isOpen = purchase.status === 'unknown' || purchase.status === 'accepted';
    const needsAsking = isOpen && (report.lacksContent || report.state !== 'open');
    const isComplete = purchase.status === 'delivered' && purchase.cost !== null;
    if (purchase.status !== before || needsAsking) {
      await tellProcurement(trx, job, isComplete ? 'supplierDelivered' : 'supplierReported');
    }
    return true;
  });
  if (!isTaken) throw refuse('order_id is not the order that was placed under this number');
}

export async function isCallbackPath({ db }: Site, apiKey: string, path: string): Promise<boolean> {
  const connections = await db.selectFrom('connections').select('callback_url').where('api_key', '=', apiKey).execute();
  return connections.some(({ callback_url }) => URL.parse(callback_url ?? '')?.pathname === path);
}

/** Only a caller who knows a connection's key gets a body read. Several connections may share a credential. */
async function readSigned(site: Site, given: Record<string, unknown>, readBody: BodyReader) {
  const headers = readSignatureHeaders(given, site.now());
  if (typeof headers === 'string') throw refuse(HEADER_PROBLEMS[headers]);

  const connections = await site.db
    .selectFrom('connections')
    .select(['id', 'sealed_api_secret'])
    .where('api_key', '=', headers.apiKey)
    .execute();
  if (connections.length === 0) throw refuse('invalid api key');

  const body = await readBody(MAX_CALLBACK_BYTES);
  const request = { method: 'POST', path: CALLBACK_PATH, body };
  const signers = connections.filter((each) => isSignedWith(site.vault.open(each.sealed_api_secret), request, headers));
  if (signers.length === 0) throw refuse('signature verification failed');
  return { connectionIds: signers.map(({ id }) => id), body };
}

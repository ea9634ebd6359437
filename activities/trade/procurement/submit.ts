import { inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { callSupplier } from '../suppliers/supplier-call.js';
import { recordAttempt } from './attempts.js';
import { raiseException } from './cases.js';
import { type Claim, claimPurchase, type Pause, SUBMIT_TIMEOUT_MS } from './claim.js';
import { livePurchase, lockJob } from './job.js';
import { sendReceiptSoon } from './receipts.js';
import { dropIfRelabeled, startNextPurchase } from './sources.js';
import { callbackUrlFor, loadProcurement, type ProcurementState } from './state.js';
import { supplierOrder } from './supplier-order.js';
import { closeUnpaidOrder, maxReplyBytesFor } from './supplier-requests.js';

export interface SubmitOutcome {
  state: ProcurementState;
  pause?: Pause;
  /** The supplier says that it has delivered, but its reply held no goods. */
  shouldFetch?: boolean;
}

/** A workflow's first step. Most workflows start for a new line, and one step costs half as much as two. */
export function loadAndSubmit(site: Site, lineNo: string): Promise<SubmitOutcome> {
  return submitPurchase(site, lineNo).catch(async (error) => {
    // For a line that is not ours to buy, this throws the failure that ends the workflow.
    await loadProcurement(site, lineNo);
    throw error;
  });
}

/** One attempt at buying: with the live purchase's number if there is one, or else from the next source. */
export async function submitPurchase(site: Site, lineNo: string): Promise<SubmitOutcome> {
  const claim = await inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineNo);
    if (job.procurement.status !== 'pending' || job.cancellation) return undefined;

    await dropIfRelabeled(trx, job);
    const purchase = livePurchase(job) ?? (await startNextPurchase(site, trx, job));
    if ('number' in purchase) return claimPurchase(site, trx, job, purchase);

    await raiseException(trx, job, purchase);
    return undefined;
  });

  const outcome = claim && 'purchase' in claim ? await sendPurchase(site, claim) : { pause: claim };
  const state = await loadProcurement(site, lineNo);
  if (state.status === 'exception') {
    site.log.warn({ line_no: lineNo, reason: state.problem }, 'a purchase needs an operator');
  }
  return { ...outcome, state };
}

/** Sends a claimed purchase and records what came of it. */
export async function sendPurchase(site: Site, claim: Claim): Promise<Omit<SubmitOutcome, 'state'>> {
  const { line, procurement } = claim.job;
  const { connection } = claim;
  const callbackUrl = callbackUrlFor(site, connection);

  const reply = await callSupplier(site, connection, {
    method: 'POST',
    path: '/orders',
    body: {
      sku_id: claim.purchase.supplier_sku_id,
      quantity: line.quantity,
      manual_form_data: line.sealed_form_data ? site.vault.openJson(line.sealed_form_data) : undefined,
      downstream_order_no: claim.purchase.number,
      trace_id: procurement.trace_id,
      callback_url: callbackUrl,
    },
    headers: { Prefer: 'return=representation, receipt, wait=3' },
    reply: supplierOrder,
    timeoutMs: SUBMIT_TIMEOUT_MS,
    maxBytes: maxReplyBytesFor(line.quantity),
    hasTurn: true,
  });

  const unpaid = reply.kind === 'ok' && reply.value.state === 'unpaid' ? reply.value : undefined;
  const closed = unpaid && (await closeUnpaidOrder(site, { connection, id: unpaid.id, quantity: line.quantity }));
  const result = closed ? { kind: 'ok' as const, value: closed } : reply;

  const pause = await inTransaction(site.db, (trx) => recordAttempt(site, trx, claim, { result, callbackUrl, unpaid }));
  if (result.kind === 'ok' && result.value.awaitsReceipt && result.value.state === 'delivered') {
    sendReceiptSoon(site, connection, result.value.id);
  }
  return { pause, shouldFetch: result.kind === 'ok' && result.value.lacksContent };
}

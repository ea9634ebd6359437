import { z } from 'zod';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import { callSupplier, type SupplierFailure, type SupplierResult } from '../suppliers/supplier-call.js';
import type { Connection } from '../suppliers/tables.js';
import { raiseException } from './cases.js';
import { type Claim, claimPurchase, type Pause, SUBMIT_TIMEOUT_MS } from './claim.js';
import { type Job, livePurchase, lockJob, purchaseById, updatePurchase } from './job.js';
import { applyReport } from './reports.js';
import { startNextPurchase } from './sources.js';
import { callbackUrlFor, loadProcurement, type ProcurementState } from './state.js';
import { type SupplierOrder, supplierOrder } from './supplier-order.js';
import type { Purchase } from './tables.js';

/** A supplier whose connection broke may still be at work on the request. */
const SETTLING_MS = 1000;

const RECEIPT_TIMEOUT_MS = 3000;

/** Providers give these only after finding no order under our number, so they also settle an unknown outcome. */
const REFUSALS_AFTER_REPLAY_CHECK = [
  'bad_request',
  'insufficient_balance',
  'insufficient_stock',
  'payment_failed',
  'product_not_found',
  'product_out_of_stock',
  'product_unavailable',
  'sku_unavailable',
];

export interface SubmitOutcome {
  state: ProcurementState;
  pause?: Pause;
  /** The supplier says that it has delivered, but its reply held no goods. */
  shouldFetch?: boolean;
}

/** A workflow's first step. Most workflows start for a new line, and one step costs half as much as two. */
export async function loadAndSubmit(site: Site, lineNo: string): Promise<SubmitOutcome> {
  const state = await loadProcurement(site, lineNo);
  return state.status === 'pending' && !state.isBeingCanceled ? submitPurchase(site, lineNo) : { state };
}

/** One attempt at buying: with the live purchase's number if there is one, or else from the next source. */
export async function submitPurchase(site: Site, lineNo: string): Promise<SubmitOutcome> {
  const claim = await inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineNo);
    if (job.procurement.status !== 'pending' || job.cancellation) return undefined;

    const purchase = livePurchase(job) ?? (await startNextPurchase(site, trx, job));
    if (typeof purchase !== 'string') return claimPurchase(site, trx, job, purchase);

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
  const result = await callSupplier(site, claim.connection, {
    method: 'POST',
    path: '/orders',
    body: {
      sku_id: claim.purchase.supplier_sku_id,
      quantity: line.quantity,
      manual_form_data: line.sealed_form_data ? site.vault.openJson(line.sealed_form_data) : undefined,
      downstream_order_no: claim.purchase.number,
      trace_id: procurement.trace_id,
      callback_url: callbackUrlFor(site, claim.connection),
    },
    headers: { Prefer: 'return=representation, receipt' },
    reply: supplierOrder,
    timeoutMs: SUBMIT_TIMEOUT_MS,
    hasTurn: true,
  });

  const pause = await inTransaction(site.db, (trx) => recordResult(site, trx, claim, result));
  if (result.kind === 'ok' && result.value.awaitsReceipt && result.value.state === 'delivered') {
    await sendReceipt(site, claim.connection, result.value.id);
  }
  return { pause, shouldFetch: result.kind === 'ok' && result.value.lacksContent };
}

/** Only once the goods are committed here. Its result does not matter: without it, the supplier calls back. */
async function sendReceipt(site: Site, connection: Connection, supplierOrderId: number): Promise<void> {
  const path = `/orders/${supplierOrderId}/receipt`;
  await callSupplier(site, connection, { method: 'POST', path, reply: z.unknown(), timeoutMs: RECEIPT_TIMEOUT_MS });
}

async function recordResult(site: Site, trx: Trx, claim: Claim, result: SupplierResult<SupplierOrder>) {
  const job = await lockJob(trx, claim.job.line.id);
  const purchase = purchaseById(job, claim.purchase.id);
  const isStillOurs =
    purchase.status === 'unknown' && purchase.in_flight_until?.getTime() === claim.purchase.in_flight_until?.getTime();

  const record = (outcome: string, detail: string) =>
    recordEvent(trx, job.line, {
      kind: 'purchase',
      outcome,
      detail: `${purchase.number} at ${claim.connection.name}: ${detail}`,
    });

  if (result.kind === 'ok' && !(result.value.state === 'canceled' && purchase.status === 'unknown')) {
    await record('accepted', `order ${result.value.number ?? result.value.id} is ${result.value.status}`);
    await applyReport(site, trx, job, purchase, result.value);
    return undefined;
  }

  // Real providers answer the repeat of a number whose payment failed with `ok` and a canceled order.
  const failure: SupplierFailure =
    result.kind === 'ok'
      ? { kind: 'refused', status: 200, code: 'payment_failed', reason: 'the order under this number is canceled' }
      : result;
  await record(failure.kind, failure.reason);

  return isStillOurs ? recordFailure(site, trx, { ...claim, job, purchase }, failure) : undefined;
}

async function recordFailure(site: Site, trx: Trx, claim: Claim, failure: SupplierFailure): Promise<Pause | undefined> {
  const { job, purchase, connection, wasUnknown } = claim;

  if (failure.kind === 'refused' && isDefinite(failure.code, wasUnknown)) {
    await refuse(
      trx,
      purchase,
      failure.code === 'payment_failed' ? `${failure.reason} (is our wallet there empty?)` : failure.reason,
    );
    return undefined;
  }

  const mayBeTaken = wasUnknown || failure.kind === 'unknown' || failure.kind === 'refused';
  await updatePurchase(trx, purchase, {
    status: mayBeTaken ? 'unknown' : 'unsent',
    in_flight_until: failure.kind === 'unknown' ? new Date(site.now().getTime() + SETTLING_MS) : null,
    ...(failure.kind !== 'later' && { failures: purchase.failures + 1, last_error: failure.reason }),
  });
  if (failure.kind === 'later') return { waitMs: failure.waitMs, reason: failure.reason };

  // A cancellation goes on asking by its own clock.
  if (purchase.failures <= connection.max_retries || job.cancellation) {
    const { retry_intervals: intervals } = connection;
    return { waitMs: 1000 * (intervals[purchase.failures - 1] ?? intervals.at(-1) ?? 60), reason: failure.reason };
  }

  await giveUp(trx, job, purchase, connection.name);
  return undefined;
}

function isDefinite(code: string, wasUnknown: boolean): boolean {
  // `duplicate_order` says that the number has bought something already.
  return wasUnknown ? REFUSALS_AFTER_REPLAY_CHECK.includes(code) : code !== 'duplicate_order';
}

function refuse(trx: Trx, purchase: Purchase, reason: string): Promise<void> {
  return updatePurchase(trx, purchase, { status: 'refused', last_error: reason, in_flight_until: null });
}

/** A supplier that was never reached has sold us nothing, so the next may be asked. An unknown outcome stops here. */
async function giveUp(trx: Trx, job: Job, purchase: Purchase, supplier: string): Promise<void> {
  const problem = `${purchase.failures} attempts failed, the last with ${purchase.last_error}`;
  if (purchase.status === 'unsent') await refuse(trx, purchase, problem);
  else await raiseException(trx, job, `${supplier}: ${problem}.`);
}

import type { Fact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import type { SupplierFailure, SupplierResult } from '../suppliers/supplier-call.js';
import { raiseException } from './cases.js';
import type { Claim, Pause } from './claim.js';
import { facts } from './facts.js';
import { type Job, lockJob, purchaseById, tellCancellation, updatePurchase } from './job.js';
import { applyReport } from './reports.js';
import type { SupplierOrder } from './supplier-order.js';
import type { Purchase } from './tables.js';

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

/**
 * A real provider's answer to a hidden quantity limit, or to resold goods that ran out. It comes after the replay check
 * and before any charge. One could hide a fault that left an order behind, but the repeat would find that order.
 */
const FAILED_TO_CREATE = 'HTTP 500 internal_error: failed to create order';

/** Refusals that we conclude from a supplier's answers, and that no supplier states. */
const CONCLUDED_REFUSALS = ['left_unpaid', 'failed_to_create'];

/** What came of one request to buy. */
export interface Attempt {
  result: SupplierResult<SupplierOrder>;
  callbackUrl: string;
  /** The reply, if it showed an unpaid order. `result` is then that order after we tried to cancel it. */
  unpaid?: SupplierOrder;
}

/** Decides what an attempt means for its purchase. Returns how long to wait before the next, if at all. */
export async function recordAttempt(site: Site, trx: Trx, claim: Claim, attempt: Attempt): Promise<Pause | undefined> {
  const { result, callbackUrl, unpaid } = attempt;
  const job = await lockJob(trx, claim.job.line.id);
  const purchase = purchaseById(job, claim.purchase.id);
  const isStillOurs =
    purchase.status === 'unknown' && purchase.in_flight_until?.getTime() === claim.purchase.in_flight_until?.getTime();

  // A cancellation that was asked for meanwhile is waiting for this.
  if (job.cancellation && !claim.job.cancellation) await tellCancellation(trx, job);

  const about = { number: purchase.number, supplier: claim.connection.name };
  const record = (outcome: string, detail: Fact) => recordEvent(trx, job.line, { kind: 'purchase', outcome, detail });

  if (result.kind === 'ok' && (purchase.status !== 'unknown' || !boughtNothing(result.value))) {
    const { number, id, status } = result.value;
    await record('accepted', facts.answered({ ...about, order: number ?? String(id), status }));
    await applyReport(site, trx, job, purchase, result.value);
    return undefined;
  }

  const failure = result.kind === 'ok' ? failureIn(result.value, unpaid) : asRepeated(result, purchase);
  await record(failure.kind, facts.attempt_failed({ ...about, reason: failure.reason }));
  if (!isStillOurs) return undefined;

  if (unpaid && failure.kind === 'refused') {
    await updatePurchase(trx, purchase, { was_left_unpaid: true, supplier_order_no: unpaid.number });
  }
  if (failure.kind === 'refused' && failure.code === 'invalid_callback_url' && callbackUrl) {
    await stopAskingForCallbacks(trx, { ...claim, job, purchase }, callbackUrl);
    return undefined;
  }
  return recordFailure(trx, { ...claim, job, purchase }, failure);
}

const boughtNothing = ({ state }: SupplierOrder) => state === 'canceled' || state === 'unpaid';

const refusal = (code: string, reason: string): SupplierFailure => ({ kind: 'refused', status: 200, code, reason });

function failureIn(order: SupplierOrder, unpaid: SupplierOrder | undefined): SupplierFailure {
  if (order.state === 'unpaid') return { kind: 'unknown', reason: 'the order is unpaid, and could not be canceled' };
  if (unpaid) return refusal('left_unpaid', 'the order was left unpaid, and is now canceled');

  // Real providers answer the repeat of a number whose payment failed with `ok` and a canceled order.
  return refusal('payment_failed', 'the order under this number is canceled');
}

function asRepeated(failure: SupplierFailure, { last_error }: Purchase): SupplierFailure {
  const isRepeated = failure.reason === FAILED_TO_CREATE && last_error === FAILED_TO_CREATE;
  return isRepeated ? refusal('failed_to_create', failure.reason) : failure;
}

/**
 * The same number goes again at once, and no retry is used up. Providers check the URL before they look for a replay,
 * so the refusal proves nothing of an earlier request.
 */
async function stopAskingForCallbacks(trx: Trx, { purchase, connection, wasUnknown }: Claim, url: string) {
  await trx.updateTable('connections').set({ refused_callback_url: url }).where('id', '=', connection.id).execute();
  await updatePurchase(trx, purchase, { status: wasUnknown ? 'unknown' : 'unsent', in_flight_until: null });
}

async function recordFailure(trx: Trx, claim: Claim, failure: SupplierFailure): Promise<Pause | undefined> {
  const { job, purchase, connection, wasUnknown } = claim;

  if (failure.kind === 'refused' && isDefinite(failure.code, wasUnknown)) {
    await refuse(
      trx,
      purchase,
      failure.code === 'payment_failed' ? `${failure.reason} (is our wallet there empty?)` : failure.reason,
    );
    return undefined;
  }

  // Behind a time-out, a proxy's error or a cut connection, the supplier may still be at work, so the lease stands.
  const mayBeRunning = failure.kind === 'unknown' && failure.reason !== FAILED_TO_CREATE;
  const mayBeTaken = wasUnknown || failure.kind === 'unknown' || failure.kind === 'refused';
  await updatePurchase(trx, purchase, {
    status: mayBeTaken ? 'unknown' : 'unsent',
    ...(!mayBeRunning && { in_flight_until: null }),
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
  if (CONCLUDED_REFUSALS.includes(code)) return true;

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
  else await raiseException(trx, job, facts.gave_up({ supplier, reason: problem }));
}

import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import { callOff, denyCancellation } from './call-off.js';
import { reportStuckCancellation } from './cases.js';
import { awaitTurn, claimPurchase } from './claim.js';
import { facts } from './facts.js';
import { connectionOf, isOpenAtSupplier, type Job, livePurchase, lockJob } from './job.js';
import { recordPoll } from './poll.js';
import { sendPurchase } from './submit.js';
import { cancelSupplierOrder, fetchSupplierOrder } from './supplier-requests.js';

export type CancellationStage = 'ended' | 'outcome_unknown' | 'open_at_supplier' | 'free';

/** Why a step got no answer. `waitMs` is set where that is no fault, but a queue. */
export interface Obstacle {
  reason: string;
  waitMs?: number;
}

/** Runs `work` under the order's lock, unless the cancellation has ended meanwhile. */
function whilePending<Result>(site: Site, lineNo: string, work: (trx: Trx, job: Job) => Promise<Result>) {
  return inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineNo);
    return job.cancellation ? work(trx, job) : undefined;
  });
}

export async function loadCancellation(site: Site, lineNo: string): Promise<CancellationStage> {
  const stage = await whilePending(site, lineNo, async (_, job): Promise<CancellationStage> => {
    const status = livePurchase(job)?.status;
    if (status === 'unknown') return 'outcome_unknown';
    return status === 'accepted' ? 'open_at_supplier' : 'free';
  });
  return stage ?? 'ended';
}

/** The protocol has no look-up by our number. Repeating the purchase is the only way to learn the supplier's id. */
export async function learnOutcome(site: Site, lineNo: string): Promise<Obstacle | undefined> {
  const claim = await whilePending(site, lineNo, async (trx, job) => {
    const purchase = livePurchase(job);
    return purchase?.status === 'unknown' ? claimPurchase(site, trx, job, purchase) : undefined;
  });
  if (!claim || 'waitMs' in claim) return claim;

  const { pause } = await sendPurchase(site, claim);
  return pause && { reason: pause.reason };
}

/** Asks the supplier to cancel. Its yes cancels and refunds the line; its no ends the cancellation as denied. */
export async function cancelAtSupplier(site: Site, lineNo: string): Promise<Obstacle | undefined> {
  const target = await whilePending(site, lineNo, async (trx, job) => {
    const purchase = livePurchase(job);
    if (purchase?.status !== 'accepted' || !purchase.supplier_order_id) return undefined;

    const connection = await connectionOf(trx, purchase);
    const found = { line: job.line, purchaseId: purchase.id, orderId: purchase.supplier_order_id, connection };
    return (await awaitTurn(site, trx, job, connection)) ?? found;
  });
  if (!target || 'waitMs' in target) return target;
  const { line, purchaseId, orderId, connection } = target;

  const order = { connection, id: orderId, quantity: line.quantity };
  const result = await cancelSupplierOrder(site, order);
  if (result.kind === 'later') return { reason: result.reason, waitMs: result.waitMs };
  if (result.kind === 'ok') return recordPoll(site, lineNo, purchaseId, result.value).then(() => undefined);

  const { reason } = result;
  const failure = { supplier: connection.name, reason };
  if (result.kind !== 'refused') {
    await recordEvent(site.db, line, {
      kind: 'cancellation',
      outcome: 'unknown',
      detail: facts.cancel_unanswered(failure),
    });
    return { reason };
  }

  // Real providers also refuse to cancel an order that is canceled already.
  const current = await fetchSupplierOrder(site, order);
  if (current.kind === 'ok') await recordPoll(site, lineNo, purchaseId, current.value);

  await whilePending(site, lineNo, (trx, job) => denyCancellation(trx, job, facts.cancel_refused(failure)));
  return undefined;
}

export async function cancelLocally(site: Site, lineNo: string): Promise<void> {
  await whilePending(site, lineNo, async (trx, job) => {
    if (!isOpenAtSupplier(livePurchase(job))) await callOff(trx, job);
  });
}

export async function flagCancellation(site: Site, lineNo: string, problem: string): Promise<void> {
  await whilePending(site, lineNo, (trx, job) => reportStuckCancellation(trx, job, problem));
}

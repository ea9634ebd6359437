import { z } from 'zod';
import { excerpt } from '../../platform/common/json.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import { callSupplier } from '../suppliers/supplier-call.js';
import { callOff, denyCancellation } from './call-off.js';
import { reportStuckCancellation } from './cases.js';
import { awaitTurn, claimPurchase } from './claim.js';
import { connectionOf, isOpenAtSupplier, type Job, livePurchase, lockJob } from './job.js';
import { fetchSupplierOrder, recordPoll } from './poll.js';
import { sendPurchase } from './submit.js';
import { toSupplierOrder } from './supplier-order.js';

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
  const pause = claim && 'purchase' in claim ? (await sendPurchase(site, claim)).pause : claim;
  return pause && { reason: pause.reason };
}

const cancelReply = z.object({ status: z.string().nullish() });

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

  const path = `/orders/${orderId}/cancel`;
  const result = await callSupplier(site, connection, { method: 'POST', path, reply: cancelReply, hasTurn: true });
  if (result.kind === 'later') return { reason: result.reason, waitMs: result.waitMs };

  const answer = result.kind === 'ok' ? orderWithStatus(orderId, result.value.status ?? 'canceled') : undefined;
  if (answer?.state === 'canceled') return recordPoll(site, lineNo, purchaseId, answer).then(() => undefined);

  const reason = result.kind === 'ok' ? `it agreed, but says that the order is ${answer?.status}` : result.reason;
  if (result.kind !== 'refused') {
    await recordEvent(site.db, line, {
      kind: 'cancellation',
      outcome: 'unknown',
      detail: `${connection.name}: ${reason}`,
    });
    return { reason };
  }

  // Real providers also refuse to cancel an order that is canceled already.
  const current = await fetchSupplierOrder(site, connection, orderId);
  if (current.kind === 'ok') await recordPoll(site, lineNo, purchaseId, current.value);

  await whilePending(site, lineNo, (trx, job) => denyCancellation(trx, job, `${connection.name} refused: ${reason}`));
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

function orderWithStatus(order_id: number, status: string) {
  const unstated = { order_no: null, amount: null, refunded_amount: null, currency: null, fulfillment: null };
  return toSupplierOrder({ order_id, status: excerpt(status, 100), ...unstated });
}

import { inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { recordEvent } from '../orders/state.js';
import { type PollTurn, takePollTurn } from '../suppliers/pacing.js';
import type { Pause } from './claim.js';
import { facts } from './facts.js';
import { connectionOf, lockJob, purchaseById, tellProcurement } from './job.js';
import { applyReport } from './reports.js';
import { loadProcurement, type ProcurementState } from './state.js';
import type { SupplierOrder } from './supplier-order.js';
import { fetchSupplierOrder } from './supplier-requests.js';

/** Asks the supplier how the latest purchase stands, and acts on the answer. */
export async function pollSupplier(
  site: Site,
  lineNo: string,
  turn: PollTurn = { isUrgent: true, hasBooked: false },
): Promise<{ state: ProcurementState; pause?: Pause }> {
  const purchase = await site.db
    .selectFrom('purchases')
    .innerJoin('procurements', 'procurements.id', 'purchases.procurement_id')
    .innerJoin('order_lines', 'order_lines.id', 'procurements.line_id')
    .select(['purchases.id', 'purchases.connection_id', 'supplier_order_id'])
    .select(['line_id', 'procurements.order_id', 'quantity'])
    .where('procurements.line_no', '=', lineNo)
    .orderBy('purchases.id', 'desc')
    .executeTakeFirst();
  if (!purchase?.supplier_order_id) return { state: await loadProcurement(site, lineNo) };

  const connection = await connectionOf(site.db, purchase);
  const waitMs = await takePollTurn(site.db, connection, turn);
  if (waitMs > 0) {
    const pause = { waitMs, reason: `waiting for the rate limit of ${connection.name}` };
    return { state: await loadProcurement(site, lineNo), pause };
  }

  const result = await fetchSupplierOrder(
    site,
    {
      connection,
      id: purchase.supplier_order_id,
      quantity: purchase.quantity,
    },
    { hasTurn: true },
  );
  if (result.kind === 'ok') {
    await recordPoll(site, lineNo, purchase.id, result.value);
  } else if (result.kind !== 'later') {
    const line = { id: purchase.line_id, order_id: purchase.order_id };
    await recordEvent(site.db, line, {
      kind: 'poll',
      outcome: result.kind,
      detail: facts.poll_failed({ reason: result.reason }),
    });
  }

  const pause = result.kind === 'later' ? { waitMs: result.waitMs, reason: result.reason } : undefined;
  return { state: await loadProcurement(site, lineNo), pause };
}

/** Acts on what a look-up found. With `wake`, for callers outside the procurement's workflow, a change signals it. */
export function recordPoll(
  site: Site,
  lineNo: string,
  purchaseId: number,
  report: SupplierOrder,
  { wake = false } = {},
) {
  return inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineNo);
    const purchase = purchaseById(job, purchaseId);
    const before = purchase.status;

    await applyReport(site, trx, job, purchase, report);
    if (purchase.status === before) return;

    await recordEvent(trx, job.line, {
      kind: 'poll',
      outcome: purchase.status,
      detail: facts.polled({ status: report.status }),
    });
    if (wake) await tellProcurement(trx, job, 'supplierReported');
  });
}

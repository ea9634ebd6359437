import { closeCases } from '../../platform/cases/cases.js';
import type { Fact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { cancelLine, refundLine } from '../orders/lines.js';
import { recordEvent } from '../orders/state.js';
import { raiseException } from './cases.js';
import { facts, ownReason } from './facts.js';
import { isOpenAtSupplier, type Job, livePurchase, tellProcurement, updateProcurement, updatePurchase } from './job.js';

/**
 * The local half of a cancellation, once nothing is open at any supplier: cancels the line and refunds it.
 * With no cancellation pending, it was the supplier that canceled.
 */
export async function callOff(trx: Trx, job: Job): Promise<void> {
  const purchase = livePurchase(job);
  if (isOpenAtSupplier(purchase)) throw new Error(`line ${job.line.line_no} is still open at its supplier`);
  if (purchase) await updatePurchase(trx, purchase, { status: 'canceled' });

  const { cancellation } = job;
  const reason = cancellation?.reason ?? facts.canceled_by_supplier().en;
  const repayment = { reason, fact: ownReason(reason), by: cancellation?.requested_by ?? 'supplier' };
  await endCancellation(trx, job, 'canceled');
  await recordEvent(trx, job.line, { kind: 'cancellation', outcome: 'canceled', detail: repayment.fact ?? reason });

  if (cancellation?.refund_amount) {
    await refundLine(trx, job, `refund:cancellation-${cancellation.id}`, cancellation.refund_amount, repayment);
    await raiseException(trx, job, facts.called_off_for_part());
  } else {
    await updateProcurement(trx, job, { status: 'canceled' });
    await cancelLine(trx, job, repayment);
  }
}

export async function denyCancellation(trx: Trx, job: Job, denial: Fact): Promise<void> {
  if (!job.cancellation) return;
  await endCancellation(trx, job, 'denied', denial.en);
  await recordEvent(trx, job.line, { kind: 'cancellation', outcome: 'denied', detail: denial });
}

export async function endCancellation(trx: Trx, job: Job, status: 'canceled' | 'denied', denial?: string) {
  if (!job.cancellation) return;

  await trx
    .updateTable('cancellations')
    .set({ status, denial })
    .where('id', '=', job.cancellation.id)
    .where('status', '=', 'pending')
    .execute();
  job.cancellation = undefined;

  await closeCases(trx, ['cancellation_stuck'], job.line.line_no, facts.cancellation_ended());
  await tellProcurement(trx, job, 'cancellationEnded');
}

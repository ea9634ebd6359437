import { closeCases } from '../../platform/cases/cases.js';
import type { Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { deliverLine } from '../orders/lines.js';
import { callOff, denyCancellation } from './call-off.js';
import { raiseException, reportSurprise } from './cases.js';
import { noteCorrection } from './corrections.js';
import { bookCharge, bookLateLoss, bookSupplierRefund, isNothingBought, noteRefundsOutsideWallet } from './costs.js';
import { facts } from './facts.js';
import { type Job, tellCancellation, updateProcurement, updatePurchase } from './job.js';
import { checkCount } from './short-delivery.js';
import { isPaidFor, type SupplierOrder } from './supplier-order.js';
import type { Purchase } from './tables.js';

/**
 * The one place where a supplier's word changes our facts, be it a reply, a poll or a callback.
 * These come early, twice and out of order, so each step looks at where the purchase stands.
 */
export async function applyReport(site: Site, trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder) {
  // Nothing was charged for an unpaid order, so nothing follows from it.
  if (report.state === 'unpaid') return;

  if (purchase.supplier_order_id !== null && purchase.supplier_order_id !== report.id) {
    if (report.state !== 'canceled') await reportSurprise(trx, job, purchase, 'duplicate_purchase', report);
    return;
  }

  // An order that we never saw accepted may be canceled because its payment failed. That is for its attempt to judge.
  if (purchase.status === 'unknown' && report.state !== 'canceled') await accept(site, trx, job, purchase, report);

  await followStatus(site, trx, job, purchase, report);
  await noteRefundsOutsideWallet(trx, purchase, report);
}

async function followStatus(site: Site, trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder) {
  switch (purchase.status) {
    case 'accepted':
      return advance(site, trx, job, purchase, report);
    case 'delivered':
      return noteAfterDelivery(site, trx, job, purchase, report);
    case 'written_off':
      return noteAfterWriteOff(trx, job, purchase, report);
    case 'refused':
      return noteAfterRefusal(trx, job, purchase, report);
    case 'unknown':
      return;
    case 'unsent':
    case 'canceled':
      if (claimsDelivery(report)) await reportSurprise(trx, job, purchase, 'unwanted_delivery', report);
  }
}

async function accept(site: Site, trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  await updatePurchase(trx, purchase, {
    status: 'accepted',
    supplier_order_id: report.id,
    supplier_order_no: report.number,
    accepted_at: site.now(),
    in_flight_until: null,
    last_error: null,
  });
  // It may be waiting out the lease.
  if (job.cancellation) await tellCancellation(trx, job);
  if (job.procurement.status === 'exception') {
    await closeCases(trx, ['purchase_failed'], job.line.line_no, facts.taken_after_all());
  }
  await updateProcurement(trx, job, { status: 'accepted', failure_reason: null, failure_fact: null });
}

async function advance(site: Site, trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  await bookCharge(trx, job, purchase, report);

  if (report.state === 'canceled' || report.state === 'refunded') {
    await bookSupplierRefund(trx, job, purchase, purchase.amount);
    await updatePurchase(trx, purchase, { status: 'canceled' });

    if (report.state === 'canceled' || job.cancellation) return callOff(trx, job);
    return raiseException(trx, job, facts.refunded_instead());
  }

  if (await bookSupplierRefund(trx, job, purchase, report.refundedAmount)) {
    await reportSurprise(trx, job, purchase, 'supplier_refund', report);
  }

  if (report.state === 'delivered' && report.delivery) {
    await updatePurchase(trx, purchase, { status: 'delivered' });
    await updateProcurement(trx, job, { status: 'delivered' });
    await denyCancellation(trx, job, facts.delivered_first());
    await deliverLine(site, trx, job, report.delivery);
    await checkCount(trx, job, purchase, report.delivery);
    site.log.info({ order_no: job.order.order_no, line_no: job.line.line_no }, 'a supplier delivered');
  }
}

/** The first delivery stands. Money that comes back after it, or other goods, are the operator's to pass on. */
async function noteAfterDelivery(
  site: Site,
  trx: Trx,
  job: Job,
  purchase: Purchase,
  report: SupplierOrder,
): Promise<void> {
  await bookCharge(trx, job, purchase, report);
  if (report.state === 'delivered' && report.delivery) await noteCorrection(site, trx, job, purchase, report.delivery);
  if (await bookSupplierRefund(trx, job, purchase, refundedIn(report, purchase))) {
    await reportSurprise(trx, job, purchase, 'supplier_refund', report);
  }
}

async function noteAfterWriteOff(trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  const wasBoughtAfterAll = isPaidFor(report) && isNothingBought(purchase);
  if (wasBoughtAfterAll) await bookLateLoss(trx, job, purchase, report);
  if (!isNothingBought(purchase)) await keepSupplierOrder(trx, purchase, report);

  await bookSupplierRefund(trx, job, purchase, refundedIn(report, purchase));
  if (wasBoughtAfterAll || claimsDelivery(report))
    await reportSurprise(trx, job, purchase, 'unwanted_delivery', report);
}

/** The supplier contradicts its own refusal, and the line may since have been bought elsewhere. */
async function noteAfterRefusal(trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  if (!isPaidFor(report)) return;
  await keepSupplierOrder(trx, purchase, report);
  await reportSurprise(trx, job, purchase, 'unwanted_delivery', report);
}

/** With its id, reconciliation can watch the order. */
async function keepSupplierOrder(trx: Trx, purchase: Purchase, report: SupplierOrder): Promise<void> {
  if (purchase.supplier_order_id !== null) return;
  await updatePurchase(trx, purchase, { supplier_order_id: report.id, supplier_order_no: report.number });
}

/** With or without the goods: nobody polls for a purchase that we have given up on, so no better word will come. */
function claimsDelivery(report: SupplierOrder): boolean {
  return report.state === 'delivered' || report.lacksContent;
}

function refundedIn(report: SupplierOrder, purchase: Purchase): string | null {
  return report.state === 'canceled' || report.state === 'refunded' ? purchase.amount : report.refundedAmount;
}

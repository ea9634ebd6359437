import { type NewCase, openCase } from '../../platform/cases/cases.js';
import type { CaseActionName } from '../../platform/cases/kinds.js';
import { textIn } from '../../platform/common/language.js';
import { type Fact, storeFact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { recordEvent } from '../orders/state.js';
import { connectionOf, isOpenAtSupplier, type Job, livePurchase, updateProcurement } from './job.js';
import type { SupplierOrder } from './supplier-order.js';
import type { Purchase } from './tables.js';

export const actionOn = (job: Job, name: CaseActionName) => ({
  name,
  path: `/procurements/${job.procurement.id}/${name.replace('_', '-')}`,
});

/** Parks a procurement for an operator. Nothing is canceled or refunded. */
export async function raiseException(trx: Trx, job: Job, why: Fact): Promise<void> {
  const { order, line } = job;
  const goods = `${textIn('zh', line.title)}（${line.line_no}）`;
  const isUnknown = isOpenAtSupplier(livePurchase(job));

  await updateProcurement(trx, job, { status: 'exception', failure_reason: why.en, failure_fact: storeFact(why) });
  await recordEvent(trx, line, { kind: 'purchase', outcome: 'exception', detail: why });
  await openCase(trx, {
    kind: 'purchase_failed',
    subject: line.line_no,
    orderId: order.id,
    reason: isUnknown
      ? {
          en: `We do not know whether the supplier took the purchase for ${line.line_no}. A retry asks again under the same number. ${why.en}`,
          zh: `无法确认供应商是否已受理 ${goods}的采购。重试会使用同一单号，不会重复扣款。${why.zh}`,
        }
      : {
          en: `The goods for ${line.line_no} could not be bought. ${why.en}`,
          zh: `${goods}采购失败。${why.zh}`,
        },
    actions: (['retry', 'cancel', isUnknown ? 'write_off' : 'switch_source'] as const).map((name) =>
      actionOn(job, name),
    ),
  });
}

export async function reportStuckCancellation(trx: Trx, job: Job, problem: string): Promise<void> {
  const { line_no } = job.line;
  await openCase(trx, {
    kind: 'cancellation_stuck',
    subject: line_no,
    orderId: job.order.id,
    reason: {
      en: `The supplier does not answer the cancellation of ${line_no}. We keep asking. Last problem: ${problem}`,
      zh: `供应商未回应 ${line_no} 的取消请求，系统会继续询问。最近的问题：${wordFailure(problem).zh}`,
    },
    actions: [actionOn(job, 'write_off')],
  });
}

const SURPRISES = {
  supplier_overcharge: {
    en: 'charged more than it listed, or in another currency',
    zh: '的扣款高于其标价，或币种不符',
  },
  supplier_refund: { en: 'refunded us, and the buyer has not been refunded', zh: '已向我们退款，但买家尚未获得退款' },
  unwanted_delivery: {
    en: 'charged for or delivered goods that we had given up on; they were not passed to the buyer',
    zh: '对我们已放弃的采购扣款或发货，货物未转交买家',
  },
  duplicate_purchase: { en: 'has two orders under one number of ours', zh: '对同一个单号生成了两笔订单' },
};

/** Suppliers repeat their callbacks, and a repeat must not bring back a case that an operator has dealt with. */
export async function wasClosedAlready(trx: Trx, about: Pick<NewCase, 'kind' | 'subject'>, gist: string) {
  const closed = await trx
    .selectFrom('cases')
    .select('details')
    .where((row) => row.and({ ...about, status: 'closed' }))
    .execute();
  return closed.some(({ details }) => details.gist === gist);
}

/** Something that a supplier did which changes nothing by itself, and that an operator should know. */
export async function reportSurprise(
  trx: Trx,
  job: Job,
  purchase: Purchase,
  kind: keyof typeof SURPRISES,
  report: SupplierOrder,
): Promise<void> {
  // A wrong price repeats with every order until the next sync, so its case is the source's.
  const subject = kind === 'supplier_overcharge' ? `source-${purchase.source_id}` : purchase.number;
  const gist = [purchase.number, report.id, report.state, purchase.refunded_amount].join(' ');
  if (await wasClosedAlready(trx, { kind, subject }, gist)) return;

  const { name } = await connectionOf(trx, purchase);
  const { en, zh } = SURPRISES[kind];

  await openCase(trx, {
    kind,
    subject,
    orderId: job.order.id,
    reason: { en: `${name} ${en} (purchase ${purchase.number}).`, zh: `${name} ${zh}（采购单 ${purchase.number}）。` },
    details: {
      purchase: purchase.number,
      supplier_order_id: report.id,
      recorded_supplier_order_id: purchase.supplier_order_id,
      supplier_order_no: report.number,
      supplier_status: report.status,
      listed_amount: purchase.listed_amount,
      charged_amount: purchase.amount,
      refunded_amount: purchase.refunded_amount,
      currency: purchase.currency,
      gist,
    },
  });
}

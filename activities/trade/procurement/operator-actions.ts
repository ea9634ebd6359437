import { closeCases } from '../../platform/cases/cases.js';
import { conflict, notFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { cancelLine, type Repayment } from '../orders/lines.js';
import { recordEvent } from '../orders/state.js';
import { endCancellation } from './call-off.js';
import { cancelPaidLine, type Verdict } from './cancel.js';
import { bookWriteOff, NOTHING_BOUGHT } from './costs.js';
import { facts } from './facts.js';
import {
  isOpenAtSupplier,
  lineOfProcurement,
  livePurchase,
  lockJob,
  tellProcurement,
  updateProcurement,
  updatePurchase,
} from './job.js';

export interface Retry {
  operator: string;
  /** Buy from this source alone. */
  sourceId?: number;
  acceptsLoss: boolean;
}

/** Sends an exception back to be bought. A purchase whose outcome is unknown keeps its number and its supplier. */
export async function retryProcurement(site: Site, procurementId: number, retry: Retry): Promise<void> {
  const lineId = await lineOfProcurement(site.db, procurementId);

  await inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineId);
    const { status, round, sku_id } = job.procurement;
    if (status !== 'exception') {
      throw conflict(
        'not_an_exception',
        both(`only an exception can be retried, and this is ${status}`, '只有异常的采购单才能重试'),
      );
    }
    if (job.cancellation)
      throw conflict(
        'being_canceled',
        both('a cancellation of this line is waiting for the supplier', '该子订单的取消正在等待供应商答复'),
      );

    const purchase = livePurchase(job);
    if (retry.sourceId !== undefined) {
      if (purchase)
        throw conflict(
          'outcome_unknown',
          both('the supplier may have taken this purchase; retry it first', '供应商可能已受理这笔采购，请先重试'),
        );
      await requireSource(trx, sku_id, retry.sourceId);
    }

    if (purchase) await updatePurchase(trx, purchase, { failures: 0, round: round + 1 });
    await updateProcurement(trx, job, {
      status: 'pending',
      failure_reason: null,
      failure_fact: null,
      round: round + 1,
      chosen_source_id: retry.sourceId ?? null,
      accepts_loss: retry.acceptsLoss,
    });
    await closeCases(trx, ['purchase_failed'], job.line.line_no, facts.retried(), retry.operator);
    await recordEvent(trx, job.line, {
      kind: 'operator',
      outcome: retry.sourceId === undefined ? 'retry' : 'switch_source',
      detail: retry.operator,
    });
    await tellProcurement(trx, job, 'retryRequested');
  });
}

export async function cancelProcurement(site: Site, procurementId: number, repayment: Repayment): Promise<Verdict> {
  return cancelPaidLine(site, await lineOfProcurement(site.db, procurementId), repayment);
}

export interface WriteOff extends Repayment {
  /** The operator has learnt that an unknown purchase made no order, so there is no loss. */
  nothingBought: boolean;
}

/** For a supplier that will neither deliver nor cancel: books our loss and repays the buyer. A repeat does nothing. */
export async function writeOffProcurement(
  site: Site,
  procurementId: number,
  { nothingBought, ...repayment }: WriteOff,
): Promise<void> {
  const lineId = await lineOfProcurement(site.db, procurementId);

  await inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineId);
    if (job.procurement.status === 'written_off') return;

    const purchase = livePurchase(job);
    if (!isOpenAtSupplier(purchase)) {
      throw conflict(
        'nothing_to_write_off',
        both(
          'no supplier holds an open purchase for this line; cancel or refund it instead',
          '该子订单在供应商处没有未完成的采购，请改用取消或退款',
        ),
      );
    }

    if (nothingBought && purchase.status === 'accepted') {
      throw conflict(
        'purchase_accepted',
        both(
          'the supplier has accepted this purchase, so something was bought',
          '供应商已受理这笔采购，不能按未成交处理',
        ),
      );
    }

    const memo = `${repayment.by}: ${repayment.reason}`;
    await (nothingBought ? updatePurchase(trx, purchase, NOTHING_BOUGHT) : bookWriteOff(trx, job, purchase, memo));
    await updatePurchase(trx, purchase, { status: 'written_off' });
    await updateProcurement(trx, job, { status: 'written_off' });
    await endCancellation(trx, job, 'canceled');
    await recordEvent(trx, job.line, { kind: 'operator', outcome: 'write_off', detail: memo });
    await cancelLine(trx, job, repayment);
    await tellProcurement(trx, job, 'writtenOff');
  });
}

async function requireSource(db: Db, skuId: number, sourceId: number): Promise<void> {
  const source = await db.selectFrom('sku_sources').select('sku_id').where('id', '=', sourceId).executeTakeFirst();
  if (source?.sku_id !== skuId) throw notFound(`Source ${sourceId} of this SKU`);
}

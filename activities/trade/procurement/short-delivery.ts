import Big from 'big.js';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { conflict } from '../../platform/common/errors.js';
import { textIn } from '../../platform/common/language.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { Delivery } from '../orders/delivery.js';
import { refundableAmount, refundLine } from '../orders/lines.js';
import { actionOn } from './cases.js';
import { facts } from './facts.js';
import { connectionOf, type Job, lineOfProcurement, lockJob } from './job.js';
import type { Purchase } from './tables.js';

const SHORT_CASE = 'short_delivery';

/** A card is one line. The buyer gets what came, and an operator decides on the rest, since one line may be worth several. */
export async function checkCount(trx: Trx, job: Job, purchase: Purchase, { payload }: Delivery): Promise<void> {
  const { line_no, quantity, fulfillment_type, title } = job.line;
  if (fulfillment_type !== 'auto' || quantity === 1) return;

  const delivered = payload.split(/[\r\n]+/).filter((card) => card.trim()).length;
  const left = new Big(refundableAmount(job.line));
  const owed = toMoney(new Big(job.line.amount).times(delivered).div(quantity));
  const amount = toMoney(left.minus(owed));
  if (new Big(amount).lte(0)) return closeCases(trx, [SHORT_CASE], line_no, facts.all_units_came());

  const { name } = await connectionOf(trx, purchase);
  await openCase(trx, {
    kind: SHORT_CASE,
    subject: line_no,
    orderId: job.order.id,
    reason: both(
      `${name} sent ${delivered} of the ${quantity} units of ${textIn('en', title)} (${line_no}). The buyer has what came, and paid ${amount} for the rest.`,
      `${textIn('zh', title)}（${line_no}）采购了 ${quantity} 件，${name} 只发来 ${delivered} 件。已发来的已交给买家，其余部分的货款为 ${amount}。`,
    ),
    details: { purchase: purchase.number, quantity, delivered, amount, buyer_owes: owed },
    actions: [actionOn(job, 'refund_missing'), DISMISS],
  });
}

/** Refunds down to the price of what came, so refunds made by hand meanwhile count. Returns what it refunded. */
export async function refundMissingUnits(site: Site, procurementId: number, operator: string): Promise<Money> {
  const lineId = await lineOfProcurement(site.db, procurementId);

  return inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineId);
    const { line_no } = job.line;
    const { id, details } = await trx
      .selectFrom('cases')
      .select(['id', 'details'])
      .where((row) => row.and({ kind: SHORT_CASE, subject: line_no, status: 'open' }))
      .executeTakeFirstOrThrow(() =>
        conflict('nothing_missing', both('no units of this line wait for a refund', '该子订单没有待退款的缺货部分')),
      );

    const due = new Big(refundableAmount(job.line)).minus(String(details.buyer_owes));
    const amount = toMoney(due.gt(0) ? due : '0');
    if (due.gt(0)) {
      const fact = facts.units_missing({ delivered: Number(details.delivered), quantity: job.line.quantity });
      await refundLine(trx, job, `refund:missing-${id}`, amount, { reason: fact.en, fact, by: operator });
    }
    await closeCases(trx, [SHORT_CASE], line_no, facts.missing_refunded({ amount }), operator);
    return amount;
  });
}

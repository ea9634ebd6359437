import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { conflict } from '../../platform/common/errors.js';
import type { Money } from '../../platform/common/money.js';
import { asWording, both, type Wording, wordFact } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { cancelLine, type Repayment, refundableAmount, refundLine, requireRefundable } from '../orders/lines.js';
import { type LockedLine, lockLine, recordEvent } from '../orders/state.js';
import { callOff } from './call-off.js';
import { facts } from './facts.js';
import { isOpenAtSupplier, jobOf, livePurchase, tellCancellation } from './job.js';

/** How long a request waits for a supplier's answer. The cancellation carries on after that. */
const PATIENCE_MS = 10_000;

export type Verdict = { status: 'done' | 'pending' } | { status: 'denied'; denial: Wording };

/** A verdict, or the id of the cancellation that will give it. */
type Started = Verdict | number;

const DONE: Verdict = { status: 'done' };

/** Cancels a paid line and refunds it, upstream first. A repeat succeeds. */
export async function cancelPaidLine(site: Site, lineId: number, repayment: Repayment): Promise<Verdict> {
  const started = await inTransaction(site.db, async (trx) => startCancel(trx, await lockLine(trx, lineId), repayment));
  return awaitVerdict(site, started);
}

export interface RefundRequest extends Repayment {
  /** All that is left, unless given. */
  amount?: Money;
  idempotencyKey: string;
}

/** Refunds some or all of a line. While its purchase is open, that is canceled upstream first. */
export async function requestRefund(site: Site, lineId: number, request: RefundRequest): Promise<Verdict> {
  const started = await inTransaction(site.db, async (trx) => startRefund(trx, await lockLine(trx, lineId), request));
  return awaitVerdict(site, started);
}

async function startRefund(trx: Trx, locked: LockedLine, request: RefundRequest): Promise<Started> {
  const { order, line } = locked;
  const key = `refund:${line.line_no}:${request.idempotencyKey}`;
  const earlier = await findEarlier(trx, key, request.amount);
  if (earlier) return earlier;

  if (!order.paid_at) throw conflict('not_paid', both('this order was never paid', '该订单尚未付款'));
  const amount = request.amount ?? refundableAmount(line);
  requireRefundable(line, amount);

  if (line.status === 'fulfilling') {
    if (new Big(amount).eq(refundableAmount(line))) return startCancel(trx, locked, request, { key });

    const job = line.supply === 'supplier' ? await jobOf(trx, locked) : undefined;
    if (job && (job.cancellation || isOpenAtSupplier(livePurchase(job)))) {
      return startCancel(trx, locked, request, { key, partAmount: amount });
    }
  }

  await refundLine(trx, locked, key, amount, request);
  return DONE;
}

async function findEarlier(trx: Trx, key: string, amount: Money | undefined): Promise<Started | undefined> {
  const refund = await trx.selectFrom('refunds').select('amount').where('key', '=', key).executeTakeFirst();
  if (refund && amount && amount !== refund.amount) {
    throw conflict(
      'idempotency_key_reused',
      both(`this idempotency key already refunded ${refund.amount}`, `这个请求已经退款 ${refund.amount}`),
    );
  }
  if (refund) return DONE;

  return (await trx.selectFrom('cancellations').select('id').where('request_key', '=', key).executeTakeFirst())?.id;
}

async function startCancel(
  trx: Trx,
  locked: LockedLine,
  repayment: Repayment,
  { key, partAmount }: { key?: string; partAmount?: Money } = {},
): Promise<Started> {
  const { line } = locked;
  if (line.status === 'canceled') return DONE;
  if (line.status === 'delivered')
    return { status: 'denied', denial: both('the goods are delivered', '已经发货，无法取消') };
  if (line.status === 'pending_payment')
    throw conflict(
      'not_paid',
      both('this order is not paid; cancel the whole order', '该订单尚未付款，请取消整个订单'),
    );

  const job = line.supply === 'supplier' ? await jobOf(trx, locked) : undefined;
  if (job?.cancellation) {
    if (!partAmount && !job.cancellation.refund_amount) return job.cancellation.id;
    return {
      status: 'denied',
      denial: both('another refund of this line is waiting for the supplier', '该子订单的另一笔退款正在等待供应商答复'),
    };
  }

  const cancellation = await trx
    .insertInto('cancellations')
    .values({
      line_id: line.id,
      request_key: key,
      status: job ? 'pending' : 'canceled',
      refund_amount: partAmount,
      reason: repayment.reason,
      requested_by: repayment.by,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  const { en, zh } = asWording(repayment.fact ?? repayment.reason);
  await recordEvent(trx, line, {
    kind: 'cancellation',
    outcome: 'requested',
    detail: facts.cancel_asked({ by: repayment.by, reason: both(en, zh) }),
  });

  if (job && isOpenAtSupplier(livePurchase(job))) {
    await tellCancellation(trx, job);
    await recordEvent(trx, line, { kind: 'cancellation', outcome: 'asking_supplier' });
    return cancellation.id;
  }

  // The order's lock keeps any purchase from being claimed meanwhile, so there is nobody upstream to ask.
  await (job ? callOff(trx, { ...job, cancellation }) : cancelLine(trx, locked, repayment));
  return DONE;
}

async function awaitVerdict({ db, now }: Site, started: Started): Promise<Verdict> {
  if (typeof started !== 'number') return started;
  const deadline = now().getTime() + PATIENCE_MS;

  for (let pauseMs = 20; now().getTime() < deadline; pauseMs = Math.min(pauseMs * 1.5, 250)) {
    const { status, denial, line_id } = await db
      .selectFrom('cancellations')
      .select(['status', 'denial', 'line_id'])
      .where('id', '=', started)
      .executeTakeFirstOrThrow();
    if (status !== 'pending')
      return status === 'canceled' ? DONE : { status, denial: await wordDenial(db, line_id, denial ?? '') };
    await sleep(pauseMs);
  }
  return { status: 'pending' };
}

/** The line's timeline has the fact behind the text. */
async function wordDenial(db: Db, lineId: number, denial: string): Promise<Wording> {
  const event = await db
    .selectFrom('order_events')
    .select('fact')
    .where('order_id', '=', db.selectFrom('order_lines').select('order_id').where('id', '=', lineId))
    .where((row) => row.and({ line_id: lineId, kind: 'cancellation', outcome: 'denied' }))
    .orderBy('id', 'desc')
    .executeTakeFirst();
  return wordFact(event?.fact ?? null, denial);
}

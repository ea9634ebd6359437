import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { conflict } from '../../platform/common/errors.js';
import { textIn } from '../../platform/common/language.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { Delivery } from '../orders/delivery.js';
import { changeDelivery } from '../orders/lines.js';
import { recordEvent } from '../orders/state.js';
import { askNow } from '../suppliers/remote.js';
import { actionOn, wasClosedAlready } from './cases.js';
import { facts } from './facts.js';
import { connectionOf, type Job, lineOfProcurement, livePurchase, lockJob } from './job.js';
import { checkCount } from './short-delivery.js';
import { fetchSupplierOrder } from './supplier-requests.js';
import type { Purchase } from './tables.js';

export const CORRECTION_CASE = 'delivery_changed';

/**
 * A supplier shows other goods than the buyer got. It may have replaced a bad card, but callbacks come out of order and
 * a fault could wipe out good ones, so an operator decides.
 */
export async function noteCorrection(site: Site, trx: Trx, job: Job, purchase: Purchase, { payload }: Delivery) {
  const { sealed_payload, line_no, title } = job.line;
  if (!sealed_payload || site.vault.open(sealed_payload).trim() === payload.trim()) return;

  const about = { kind: CORRECTION_CASE, subject: purchase.number } as const;
  const gist = site.vault.fingerprint(payload.trim()).toString('hex', 0, 8);
  if (await wasClosedAlready(trx, about, gist)) return;

  const { name } = await connectionOf(trx, purchase);
  await openCase(trx, {
    ...about,
    orderId: job.order.id,
    reason: both(
      `${name} now shows other goods for ${textIn('en', title)} (${line_no}) than the buyer got. It may have replaced a bad card.`,
      `${name} 更改了 ${textIn('zh', title)}（${line_no}）的发货内容，可能是更换了问题卡密。买家看到的仍是原来的内容。`,
    ),
    details: { purchase: purchase.number, gist },
    actions: [actionOn(job, 'take_correction'), DISMISS],
  });
}

/** Gives the buyer what the supplier shows now. Returns whether that differs from what they had. */
export async function takeCorrection(site: Site, procurementId: number, operator: string): Promise<boolean> {
  const lineId = await lineOfProcurement(site.db, procurementId);
  const notDelivered = () =>
    conflict('not_delivered', both('the supplier shows no delivery for this line', '供应商处没有该子订单的发货内容'));

  const before = await inTransaction(site.db, (trx) => lockJob(trx, lineId));
  const purchase = livePurchase(before);
  if (purchase?.status !== 'delivered' || !purchase.supplier_order_id) throw notDelivered();

  const connection = await connectionOf(site.db, purchase);
  const order = { connection, id: purchase.supplier_order_id, quantity: before.line.quantity };
  const { state, delivery } = await askNow(() => fetchSupplierOrder(site, order));
  if (state !== 'delivered' || !delivery) throw notDelivered();

  return inTransaction(site.db, async (trx) => {
    const job = await lockJob(trx, lineId);
    const isChanged = await changeDelivery(site, trx, job, delivery);
    if (isChanged) {
      await recordEvent(trx, job.line, { kind: 'operator', outcome: 'replaced', detail: operator });
      await checkCount(trx, job, purchase, delivery);
    }
    await closeCases(trx, [CORRECTION_CASE], purchase.number, facts.correction_taken(), operator);
    return isChanged;
  });
}

import { sql, type Updateable } from 'kysely';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { statusesBefore } from '../../platform/db/transitions.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { type LineReference, type LockedLine, lockLine } from '../orders/state.js';
import type { Cancellation } from '../orders/tables.js';
import type { Connection } from '../suppliers/tables.js';
import {
  PROCUREMENT_TRANSITIONS,
  type Procurement,
  type ProcurementStatus,
  type ProcurementTables,
  PURCHASE_TRANSITIONS,
  type Purchase,
  type PurchaseStatus,
} from './tables.js';

/** Everything about one resold line, read under its order's lock. The functions that change it keep it up to date. */
export interface Job extends LockedLine {
  procurement: Procurement;
  /** Oldest first. Only the last can be live. */
  purchases: Purchase[];
  /** The one that is pending, if any. */
  cancellation: Cancellation | undefined;
}

export async function lineOfProcurement(db: Db, procurementId: number): Promise<number> {
  const { line_id } = await db
    .selectFrom('procurements')
    .select('line_id')
    .where('id', '=', procurementId)
    .executeTakeFirstOrThrow(orNotFound('The procurement'));
  return line_id;
}

export async function lockJob(trx: Trx, reference: LineReference): Promise<Job> {
  return jobOf(trx, await lockLine(trx, reference));
}

export async function jobOf(trx: Trx, locked: LockedLine): Promise<Job> {
  const lineId = locked.line.id;
  const pendingCancellation = trx
    .selectFrom('cancellations')
    .where('line_id', '=', lineId)
    .where('status', '=', 'pending');

  // Few lines are ever canceled, and a new one has no purchase, so those round trips are spared.
  const { isBeingCanceled, hasPurchases, ...procurement } = await trx
    .selectFrom('procurements')
    .selectAll()
    .select(({ exists }) => exists(pendingCancellation.select('id')).as('isBeingCanceled'))
    .select(sql<boolean>`exists (select from purchases where procurement_id = procurements.id)`.as('hasPurchases'))
    .where('line_id', '=', lineId)
    .executeTakeFirstOrThrow(() =>
      conflict('not_procured', both('this line is not being bought from a supplier', '该子订单不是向供应商采购的')),
    );
  const purchases = hasPurchases
    ? await trx.selectFrom('purchases').selectAll().where('procurement_id', '=', procurement.id).orderBy('id').execute()
    : [];
  const cancellation = isBeingCanceled ? await pendingCancellation.selectAll().executeTakeFirst() : undefined;

  return { ...locked, procurement, purchases, cancellation };
}

/** The purchase that has not definitely ended with nothing bought. */
export function livePurchase({ purchases }: Pick<Job, 'purchases'>): Purchase | undefined {
  return purchases.findLast(({ status }) => status !== 'refused' && status !== 'canceled');
}

/** Whether the supplier has, or may have, an order of ours that is not yet delivered. */
export function isOpenAtSupplier(purchase: Purchase | undefined): purchase is Purchase {
  return purchase?.status === 'unknown' || purchase?.status === 'accepted';
}

export function purchaseById(job: Job, purchaseId: number): Purchase {
  const purchase = job.purchases.find(({ id }) => id === purchaseId);
  if (!purchase) throw new Error(`purchase ${purchaseId} is not for line ${job.line.line_no}`);
  return purchase;
}

type Changes<Table extends keyof ProcurementTables, Status> = Updateable<ProcurementTables[Table]> & {
  status?: Status;
};

export async function updatePurchase(trx: Trx, purchase: Purchase, changes: Changes<'purchases', PurchaseStatus>) {
  const { status = purchase.status } = changes;
  const updated = await trx
    .updateTable('purchases')
    .set(changes)
    .where('id', '=', purchase.id)
    .where('status', 'in', [status, ...statusesBefore(PURCHASE_TRANSITIONS, status)])
    .returningAll()
    .executeTakeFirstOrThrow(() => new Error(`purchase ${purchase.number} cannot become ${status}`));
  Object.assign(purchase, updated);
}

export async function updateProcurement(trx: Trx, job: Job, changes: Changes<'procurements', ProcurementStatus>) {
  const { status = job.procurement.status } = changes;
  job.procurement = await trx
    .updateTable('procurements')
    .set(changes)
    .where('id', '=', job.procurement.id)
    .where('status', 'in', [status, ...statusesBefore(PROCUREMENT_TRANSITIONS, status)])
    .returningAll()
    .executeTakeFirstOrThrow(() => new Error(`procurement ${job.line.line_no} cannot become ${status}`));
}

export type ProcurementSignal =
  'supplierDelivered' | 'supplierReported' | 'retryRequested' | 'cancellationEnded' | 'writtenOff';

export function tellProcurement(trx: Trx, { order, line }: LockedLine, signal: ProcurementSignal): Promise<void> {
  return tellWorkflow(trx, { workflow: 'procurement', key: line.line_no, signal, order_no: order.order_no });
}

export function tellCancellation(db: Db, { order, line }: LockedLine): Promise<void> {
  const message = { workflow: 'cancellation', key: line.line_no, signal: 'cancelRequested' };
  return tellWorkflow(db, { ...message, order_no: order.order_no });
}

export function connectionOf(db: Db, purchase: Pick<Purchase, 'connection_id'>): Promise<Connection> {
  return db.selectFrom('connections').selectAll().where('id', '=', purchase.connection_id).executeTakeFirstOrThrow();
}

import { sql, type Updateable } from 'kysely';
import { orNotFound } from '../../platform/common/errors.js';
import { asWording, both, storeFact, type Wording } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { lockOrder, recordEvent } from '../../trade/orders/state.js';
import type { Order } from '../../trade/orders/tables.js';
import { facts } from './facts.js';
import { PAYMENT_TRANSITIONS, type Payment, type PaymentStatus, type PaymentTables } from './tables.js';

export type PaymentSignal = 'webhookReceived' | 'operatorActed' | 'buyerReturned';

export interface LockedPayment {
  /** Kept up to date by `updatePayment`. */
  payment: Payment;
  order: Order | undefined;
}

export function readPayment(db: Db, id: number): Promise<Payment> {
  return db.selectFrom('payments').selectAll().where('id', '=', id).executeTakeFirstOrThrow(orNotFound('The payment'));
}

export function findPayment(db: Db, reference: string): Promise<Payment | undefined> {
  return db.selectFrom('payments').selectAll().where('reference', '=', reference).executeTakeFirst();
}

export async function isGatewayIdTaken(
  db: Db,
  { channel_id }: Payment,
  gatewayId: string | undefined,
): Promise<boolean> {
  if (gatewayId === undefined) return false;
  const holder = await db
    .selectFrom('payments')
    .select('id')
    .where('channel_id', '=', channel_id)
    .where('gateway_id', '=', gatewayId)
    .executeTakeFirst();
  return holder !== undefined;
}

/** The order is locked first, as everywhere, which also makes its attempts take turns. */
export async function lockPayment(
  trx: Trx,
  { id, order_id }: Pick<Payment, 'id' | 'order_id'>,
): Promise<LockedPayment> {
  const order = order_id === null ? undefined : await lockOrder(trx, order_id);
  const payment = await trx
    .selectFrom('payments')
    .selectAll()
    .where('id', '=', id)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow();
  return { payment, order };
}

export async function updatePayment(
  trx: Trx,
  locked: LockedPayment,
  changes: Omit<Updateable<PaymentTables['payments']>, 'status'>,
): Promise<void> {
  locked.payment = await trx
    .updateTable('payments')
    .set(changes)
    .where('id', '=', locked.payment.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Does nothing where the table forbids the move: gateways' reports come in any order. */
export async function movePayment(trx: Trx, locked: LockedPayment, status: PaymentStatus): Promise<boolean> {
  if (!PAYMENT_TRANSITIONS[locked.payment.status].includes(status)) return false;
  await trx.updateTable('payments').set({ status }).where('id', '=', locked.payment.id).execute();
  locked.payment = { ...locked.payment, status };
  return true;
}

/** Adds to the timeline of the payment's order, if it has one. */
export async function recordPaymentEvent(db: Db, payment: Payment, outcome: string, said: Wording | string) {
  if (payment.order_id === null) return;
  const { en, zh } = asWording(said);
  const detail = facts.about({ reference: payment.reference, said: both(en, zh) });
  await recordEvent(db, { order_id: payment.order_id }, { kind: 'payment', outcome, detail });
}

/** The columns for the last trouble with the gateway, or for none. */
export function problemColumns(said?: Wording) {
  return { problem: said?.en ?? null, problem_fact: storeFact(said && facts.gateway_said(said)) };
}

/** Call it in the transaction of the news. With no signal it only starts the workflow. */
export async function tellPayment(trx: Db, paymentId: number, signal: PaymentSignal | null): Promise<void> {
  await sql`
    insert into outbox (workflow, key, signal, order_no, counterparty)
    select 'payment', reference, ${signal}, order_no, channels.name
    from payments join channels on channels.id = channel_id left join orders on orders.id = order_id
    where payments.id = ${paymentId}`.execute(trx);
}

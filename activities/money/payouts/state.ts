import type { Updateable } from 'kysely';
import { orNotFound } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { asWording, type Fact, storeFact } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import { statusesBefore } from '../../platform/db/transitions.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import type { Site } from '../../platform/site.js';
import {
  PAYOUT_TRANSITIONS,
  type Payout,
  type PayoutEventKind,
  type PayoutStatus,
  type PayoutTables,
} from './tables.js';

export type PayoutChanges = Omit<Updateable<PayoutTables['payouts']>, 'status'>;

export type PayoutSignal =
  'decided' | 'confirmationApproved' | 'confirmationRefused' | 'gatewayReported' | 'checkRequested' | 'resolved';

/** What happened, for the payout's timeline. */
export interface PayoutEvent {
  /** A plain text is a person's own words. */
  detail?: Fact | string;
  by?: string;
}

/** By id or by reference. */
function selectPayout(db: Db, key: number | string) {
  const payouts = db.selectFrom('payouts').selectAll();
  return typeof key === 'number' ? payouts.where('id', '=', key) : payouts.where('reference', '=', key);
}

export function findPayout(db: Db, key: number | string): Promise<Payout> {
  return selectPayout(db, key).executeTakeFirstOrThrow(orNotFound('The payout'));
}

/** Every change to a payout holds this lock, and takes it before the wallet's. */
export function lockPayout(trx: Trx, key: number | string): Promise<Payout> {
  return selectPayout(trx, key).forNoKeyUpdate().executeTakeFirstOrThrow(orNotFound('The payout'));
}

export function updatePayout(trx: Trx, { id }: Payout, changes: PayoutChanges): Promise<Payout> {
  return trx.updateTable('payouts').set(changes).where('id', '=', id).returningAll().executeTakeFirstOrThrow();
}

/** Throws if the table of transitions does not allow it. */
export async function movePayout(
  trx: Trx,
  payout: Payout,
  status: PayoutStatus,
  changes: PayoutChanges = {},
  event: PayoutEvent = {},
): Promise<Payout> {
  const moved = await trx
    .updateTable('payouts')
    .set({ ...changes, status })
    .where('id', '=', payout.id)
    .where('status', 'in', statusesBefore(PAYOUT_TRANSITIONS, status))
    .returningAll()
    .executeTakeFirstOrThrow(() => new Error(`payout ${payout.reference} cannot become ${status}`));
  await recordPayoutEvent(trx, payout, status, event);
  return moved;
}

export async function recordPayoutEvent(
  trx: Db,
  { id }: Payout,
  kind: PayoutEventKind,
  event: PayoutEvent,
): Promise<void> {
  await trx
    .insertInto('payout_events')
    .values({
      payout_id: id,
      kind,
      detail: excerpt(asWording(event.detail ?? '').en, 1000),
      fact: storeFact(event.detail),
      actor: event.by,
    })
    .execute();
}

export function tellPayout(trx: Db, reference: string, signal?: PayoutSignal): Promise<void> {
  return tellWorkflow(trx, { workflow: 'payout', key: reference, signal, order_no: reference });
}

/** All that a workflow learns. A gateway's own words stay out of it, since they may quote the payee. */
export interface PayoutState {
  status: PayoutStatus;
  channel: string;
  needsOperator: boolean;
}

export function loadPayout({ db }: Pick<Site, 'db'>, reference: string): Promise<PayoutState> {
  return db
    .selectFrom('payouts')
    .innerJoin('channels', 'channels.id', 'payouts.channel_id')
    .select(['payouts.status', 'channels.name as channel'])
    .select(({ exists, selectFrom }) =>
      exists(
        selectFrom('cases')
          .select('cases.id')
          .where('cases.kind', '=', 'payout_unresolved')
          .where('cases.subject', '=', reference)
          .where('cases.status', '=', 'open'),
      )
        .$castTo<boolean>()
        .as('needsOperator'),
    )
    .where('payouts.reference', '=', reference)
    .executeTakeFirstOrThrow();
}

export function payeeOf({ vault }: Site, { sealed_payee }: Payout): Record<string, string> | undefined {
  return sealed_payee ? vault.openJson(sealed_payee) : undefined;
}

/** The gateway may have it, and has not said how it ended. */
export const isWithGateway = (payout: Payout) => payout.submitted_at !== null && payout.ended_at === null;

/** Longer than the requests of one submit can take. After it, whoever recorded the intent has died. */
const SUBMIT_WINDOW_MS = 150_000;

export function isBeingSubmitted({ status, submitted_at }: Payout, now: Date): boolean {
  return status === 'submitting' && now.getTime() - Number(submitted_at) < SUBMIT_WINDOW_MS;
}

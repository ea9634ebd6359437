import { type Generated, sql } from 'kysely';
import { asWording, type Fact, type StoredFact, storeFact, type Wording } from '../common/wording.js';
import type { Db, Json, JsonOrNull, JsonWithDefault } from '../db/database.js';
import { announceCase } from './announce.js';
import type { CaseActionName, CaseKind } from './kinds.js';

/** A button in the inbox: a POST to `path` under `/api/v1/admin`. The route's schema says what else to ask for. */
export interface CaseAction {
  name: CaseActionName;
  path: string;
}

/** Lets an operator dismiss a case that has other actions too. */
export const DISMISS: CaseAction = { name: 'dismiss', path: '' };

export type CaseDetails = Record<string, string | number | boolean | null>;

export interface CaseTables {
  cases: {
    id: Generated<number>;
    kind: string;
    subject: string;
    status: Generated<'open' | 'closed'>;
    reason: string;
    reason_zh: string;
    details: JsonWithDefault<CaseDetails>;
    actions: JsonWithDefault<CaseAction[]>;
    order_id: number | null;
    opened_at: Generated<Date>;
    closed_at: Date | null;
    closed_by: string | null;
    resolution: string | null;
    resolution_fact: JsonOrNull<StoredFact>;
  };
  dismissals: { kind: string; subject: string; details: Json<CaseDetails> };
}

declare module '../db/schema.js' {
  interface Tables extends CaseTables {}
}

export interface NewCase {
  kind: CaseKind;
  /** What it is about, such as a line number. A kind and subject have at most one open case. */
  subject: string;
  /** In plain words, with no secret: alerts carry it out of the site. */
  reason: Wording;
  details?: CaseDetails;
  /** A case with no actions can be dismissed. One with actions stays until its cause is gone. */
  actions?: CaseAction[];
  orderId?: number | null;
}

/** Opens a case, or brings the open one up to date. Only a new one raises an alert. Returns whether it is new. */
export async function openCase(
  trx: Db,
  { kind, subject, reason, details, actions, orderId }: NewCase,
): Promise<boolean> {
  const content = {
    reason: reason.en,
    reason_zh: reason.zh,
    details: JSON.stringify(details ?? {}),
    actions: JSON.stringify(actions ?? []),
  };
  const opened = await trx
    .insertInto('cases')
    .values({ kind, subject, order_id: orderId, ...content })
    .onConflict((conflict) =>
      conflict.columns(['kind', 'subject']).where('status', '=', sql.lit('open')).doUpdateSet(content),
    )
    .returning(['id', sql<boolean>`xmax = 0`.as('is_new')])
    .executeTakeFirstOrThrow();

  if (opened.is_new) await announceCase(trx, opened.id);
  return opened.is_new;
}

/** Closes whichever of these cases are open, because their cause is gone. */
export async function closeCases(
  trx: Db,
  kinds: CaseKind[],
  subject: string,
  resolution: Fact | string,
  closedBy = 'system',
): Promise<void> {
  await trx
    .updateTable('cases')
    .set({
      status: 'closed',
      closed_at: sql`now()`,
      closed_by: closedBy,
      resolution: asWording(resolution).en,
      resolution_fact: storeFact(resolution),
    })
    .where('kind', 'in', kinds)
    .where('subject', '=', subject)
    .where('status', '=', 'open')
    .execute();
}

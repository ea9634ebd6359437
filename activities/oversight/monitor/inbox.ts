import { type Selectable, sql } from 'kysely';
import { z } from 'zod';
import { type CaseAction, type CaseTables, DISMISS } from '../../platform/cases/cases.js';
import { CASE_KINDS } from '../../platform/cases/kinds.js';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { idParameter } from '../../platform/common/schemas.js';
import { both, wordFact } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';

export const caseKind = z.enum(CASE_KINDS);

export const caseFilter = pageQuery.extend({
  status: z.enum(['open', 'closed', 'all']).default('open'),
  kind: caseKind.optional(),
  subject: z.string().max(200).optional(),
  order_id: idParameter.optional(),
});

function selectCases(db: Db) {
  return db
    .selectFrom('cases')
    .leftJoin('orders', 'orders.id', 'cases.order_id')
    .selectAll('cases')
    .select('orders.order_no');
}

export async function listCases(db: Db, filter: z.output<typeof caseFilter>) {
  let cases = selectCases(db);
  if (filter.status !== 'all') cases = cases.where('cases.status', '=', filter.status);
  if (filter.kind) cases = cases.where('kind', '=', filter.kind);
  if (filter.subject) cases = cases.where('subject', '=', filter.subject);
  if (filter.order_id) cases = cases.where('order_id', '=', filter.order_id);

  const page = await fetchPage(cases, 'cases.id', filter);
  return { ...page, items: page.items.map(asShown) };
}

export async function countOpenCases(db: Db) {
  const kinds = await db
    .selectFrom('cases')
    .select(['kind', sql<number>`count(*)`.as('open')])
    .where('status', '=', sql.lit('open'))
    .groupBy('kind')
    .orderBy('kind')
    .execute();
  return { open: kinds.reduce((sum, { open }) => sum + open, 0), kinds };
}

export async function readCase(db: Db, id: number) {
  const found = await selectCases(db).where('cases.id', '=', id).executeTakeFirstOrThrow(orNotFound('The case'));
  const alerts = await db
    .selectFrom('alerts')
    .innerJoin('alert_destinations', 'alert_destinations.id', 'alerts.destination_id')
    .select([
      'destination_id',
      'name as destination',
      'status',
      'attempts',
      'alerts.last_error',
      'alerts.last_error_zh',
    ])
    .where('case_id', '=', id)
    .orderBy('destination_id')
    .execute();
  return { ...asShown(found), alerts };
}

/** A case that is closed already stays as it was closed. */
export async function dismissCase(db: Db, id: number, note: string, by: string): Promise<void> {
  await inTransaction(db, async (trx) => {
    const { kind, subject, status, actions, details } = await trx
      .selectFrom('cases')
      .selectAll()
      .where('id', '=', id)
      .forNoKeyUpdate()
      .executeTakeFirstOrThrow(orNotFound('The case'));
    if (status === 'closed') return;

    if (actions.length > 0 && !actions.some(isDismiss)) {
      const names = actions.map((action) => action.name).join(', ');
      throw conflict(
        'not_dismissable',
        both(`this case stays until it is resolved; its actions are: ${names}`, '请使用该事项上的按钮处理'),
      );
    }

    await trx
      .updateTable('cases')
      .set({ status: 'closed', closed_at: sql`now()`, closed_by: by, resolution: note })
      .where('id', '=', id)
      .execute();

    const seen = { details: JSON.stringify(details) };
    await trx
      .insertInto('dismissals')
      .values({ kind, subject, ...seen })
      .onConflict((clash) => clash.columns(['kind', 'subject']).doUpdateSet(seen))
      .execute();
  });
}

const isDismiss = (action: CaseAction) => action.name === DISMISS.name;

/** Words the resolution, and leaves exactly the buttons that work now. */
function asShown<Case extends Selectable<CaseTables['cases']>>(found: Case) {
  const offered = found.actions.length > 0 ? found.actions : [DISMISS];
  const actions = offered.map((action) =>
    isDismiss(action) ? { ...action, path: `/cases/${found.id}/dismiss` } : action,
  );
  const resolution_zh = found.resolution && wordFact(found.resolution_fact, found.resolution).zh;
  return { ...found, resolution_zh, actions: found.status === 'open' ? actions : [] };
}

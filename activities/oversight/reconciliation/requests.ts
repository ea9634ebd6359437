import { type Insertable, sql } from 'kysely';
import { z } from 'zod';
import { readChannel } from '../../money/payments/channel.js';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { id, timeParameter } from '../../platform/common/schemas.js';
import { HOUR_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inLongTransaction, inTransaction, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { RUN_TYPES } from './comparison.js';
import { readRun } from './reports.js';
import { reconciliationSettings } from './settings.js';
import type { ReconciliationTables } from './tables.js';

const MAX_OPEN_RUNS = 3;

const moment = timeParameter.refine((time) => time.getTime() >= 0, rule('must not be before 1970', '不能早于 1970 年'));

export const runRequest = z.strictObject({
  type: z.enum(RUN_TYPES).default('full'),
  from: moment.optional().describe('The default is a day before `to`'),
  to: moment.optional().describe('Not included. The default is now.'),
  connection_id: id.optional().describe('Only this supplier'),
  channel_id: id.optional().describe('Only this payment channel'),
});

export const openRuns = (db: Db) => db.selectFrom('reconciliations').where('status', 'in', ['queued', 'running']);

export async function requestReconciliation(site: Site, request: z.output<typeof runRequest>, by: string) {
  const { type, connection_id, channel_id, to = site.now(), from = new Date(to.getTime() - 24 * HOUR_MS) } = request;
  if (from >= to) throw badRequest(both('from: must be before to', '开始时间须早于结束时间'));
  await requireCounterparties(site.db, request);

  return inTransaction(site.db, async (trx) => {
    await lockName(trx, 'reconciliation-requests');
    const open = await openRuns(trx).select('id').where('requested_by', 'is not', null).execute();
    if (open.length >= MAX_OPEN_RUNS) {
      throw conflict(
        'too_many_runs',
        both(
          `${open.length} reconciliations are under way: wait for one, or cancel it`,
          `已有 ${open.length} 个对账在进行，请等待或先停止一个`,
        ),
      );
    }

    const run = { type, period_from: from, period_to: to, connection_id, channel_id, requested_by: by };
    return readRun(trx, await startRun(trx, run));
  });
}

export async function requireCounterparties(
  db: Db,
  { connection_id, channel_id }: { connection_id?: number; channel_id?: number },
) {
  if (connection_id) {
    const connection = db.selectFrom('connections').select('id').where('id', '=', connection_id);
    await connection.executeTakeFirstOrThrow(orNotFound('The connection'));
  }
  if (channel_id) await readChannel(db, channel_id);
}

/** Starts the scheduled run, unless the last one is still going. After an outage it reaches back to that one. */
export async function requestScheduledReconciliation(site: Site): Promise<void> {
  const { type, look_back_hours, keep_days } = await readSettings(site, reconciliationSettings);
  const now = site.now();

  await inTransaction(site.db, async (trx) => {
    if (await openRuns(trx).select('id').where('requested_by', 'is', null).executeTakeFirst()) return;

    const last = await trx
      .selectFrom('reconciliations')
      .select('period_to')
      .where('requested_by', 'is', null)
      .where('status', '=', 'completed')
      .orderBy('id', 'desc')
      .limit(1)
      .executeTakeFirst();
    const from = Math.min(now.getTime() - look_back_hours * HOUR_MS, (last?.period_to ?? now).getTime());
    await startRun(trx, { type, period_from: new Date(from), period_to: now });
  });
  await inLongTransaction(site.db, (trx) => forgetRunsBefore(trx, new Date(now.getTime() - keep_days * 24 * HOUR_MS)));
}

/** What was found so far stays in the report. A run that has ended stays as it is. */
export function cancelReconciliation(site: Site, runId: number) {
  return inLongTransaction(site.db, async (trx) => {
    await trx
      .updateTable('reconciliations')
      .set({ status: 'canceled', finished_at: site.now() })
      .where('id', '=', runId)
      .where('finished_at', 'is', null)
      .execute();
    const parts = trx.selectFrom('reconciliation_parts').select('id').where('run_id', '=', runId);
    await trx.deleteFrom('reconciliation_queue').where('part_id', 'in', parts).execute();
    return readRun(trx, runId);
  });
}

async function startRun(trx: Trx, values: Insertable<ReconciliationTables['reconciliations']>): Promise<number> {
  const run = await trx.insertInto('reconciliations').values(values).returning('id').executeTakeFirstOrThrow();
  await tellWorkflow(trx, { workflow: 'reconciliation', key: String(run.id) });
  return run.id;
}

/** Keeps the reports that tell the next scheduled run what is left over. */
async function forgetRunsBefore(db: Db, cutOff: Date): Promise<void> {
  await sql`
    delete from reconciliations where finished_at < ${cutOff} and id not in (
      select max(run_id) from reconciliation_findings f join cases c on c.id = f.case_id
      where c.status = 'open' group by c.id
      union
      select coalesce(max(id), 0) from reconciliations where requested_by is null and status = 'completed'
    )`.execute(db);
}

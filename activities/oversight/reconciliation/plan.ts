import { sql } from 'kysely';
import { withHeartbeat } from '../../platform/common/heartbeat.js';
import { inLongTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { isCompared } from './comparison.js';
import { type PartState, stateOfPart } from './progress.js';
import { runWithCounts } from './reports.js';
import type { Source } from './source.js';
import { isAtSupplier, SOURCES } from './sources.js';
import { type Run, SCOPES, type Scope } from './tables.js';

/** Queues a run's records the first time, and says where each of its parts stands. */
export function beginReconciliation(site: Site, runId: number): Promise<PartState[]> {
  return withHeartbeat(() =>
    inLongTransaction(site.db, async (trx) => {
      const run = await trx
        .selectFrom('reconciliations')
        .selectAll()
        .where('id', '=', runId)
        .forNoKeyUpdate()
        .executeTakeFirst();
      if (!run || run.finished_at) return [];

      if (run.status === 'queued') {
        await plan(trx, run);
        await trx
          .updateTable('reconciliations')
          .set({ status: 'running', started_at: site.now() })
          .where('id', '=', runId)
          .execute();
      }

      const parts = await trx
        .selectFrom('reconciliation_parts')
        .selectAll()
        .where('run_id', '=', runId)
        .orderBy('id')
        .execute();
      return parts.map((part) => stateOfPart(part, 'running'));
    }),
  );
}

/** Returns the result in words. */
export async function finishReconciliation(site: Site, runId: number): Promise<string> {
  await site.db
    .updateTable('reconciliations')
    .set({ status: 'completed', finished_at: site.now() })
    .where('id', '=', runId)
    .where('status', '=', 'running')
    .execute();

  const run = await runWithCounts(site.db).where('id', '=', runId).executeTakeFirst();
  if (run?.status !== 'completed') return 'canceled';
  return `${run.matched} matched, ${run.healed} healed, ${run.discrepant} discrepant, ${run.unchecked} unchecked`;
}

async function plan(trx: Trx, run: Run): Promise<void> {
  const isWhole = run.connection_id === null && run.channel_id === null;

  for (const scope of SCOPES) {
    const source = SOURCES[scope];
    const only = isAtSupplier(scope) ? run.connection_id : run.channel_id;
    if (source && isCompared(run.type, source.needs) && (isWhole || only !== null)) {
      await queueRecords(trx, run, scope, source, only);
    }
  }

  if (isWhole && isCompared(run.type, 'rule')) {
    await trx
      .insertInto('reconciliation_parts')
      .values({ run_id: run.id, scope: 'books', counterparty_id: 0, counterparty: '', total: 1 })
      .execute();
  }
}

/** The records never leave the database, so a period of any length takes no memory. A balance has no date. */
async function queueRecords(trx: Trx, run: Run, scope: Scope, source: Source, only: number | null): Promise<void> {
  const isInPeriod = sql`created_at is null or (created_at >= ${run.period_from} and created_at < ${run.period_to})`;
  const isLeftOver = run.requested_by === null ? sql`is_open or record_id in (${leftOver(run, scope)})` : sql`false`;

  await sql`
    with chosen as materialized (
      select * from (${source.records}) records
      where (${isInPeriod} or ${isLeftOver}) and ${only === null ? sql`true` : sql`counterparty_id = ${only}`}
    ), parts as (
      insert into reconciliation_parts (run_id, scope, counterparty_id, counterparty, total)
      select ${run.id}, ${scope}, counterparty_id, counterparty, count(*)
      from chosen group by counterparty_id, counterparty order by counterparty_id
      returning id, counterparty_id
    )
    insert into reconciliation_queue (part_id, record_id, reference)
    select parts.id, record_id, reference from chosen join parts using (counterparty_id)`.execute(trx);
}

/** Records of any age that still have an open case, or that the last scheduled run could not finish with. */
function leftOver(run: Run, scope: Scope) {
  return sql`
    with last_run as (
      select max(id) as id from reconciliations where requested_by is null and status = 'completed' and id < ${run.id}
    ), findings as (
      select f.part_id, f.record_id from cases c join reconciliation_findings f on f.case_id = c.id
      where c.status = 'open'
      union
      select part_id, record_id from reconciliation_findings
      where run_id = (select id from last_run) and case_id is null
        and (outcome = 'discrepancy' or (outcome = 'unchecked' and aspect = 'record'))
    )
    select record_id from findings join reconciliation_parts p on p.id = part_id where p.scope = ${scope}`;
}

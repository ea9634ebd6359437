import { sql, type Updateable } from 'kysely';
import { both, type Wording } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Site } from '../../platform/site.js';
import { findConnection } from './connections.js';
import { finishRun } from './finish-run.js';
import { whyUnpriceable } from './readiness.js';
import { openRuns } from './runs.js';
import { pauseStaleSources } from './stale.js';
import type { SupplierFailure } from './supplier-call.js';
import type { Connection, Run, RunKind, SupplierTables } from './tables.js';

// What the steps of a sync and of an import have in common.

const ATTEMPTS = 3;
const RETRY_WAIT_MS = 500;

/** A run that meets this many failed calls in a row gives up, rather than wait out every product's time-out. */
const FAILURES_TO_GIVE_UP = 4 * ATTEMPTS;

export interface Work {
  site: Site;
  run: Run;
  connection: Connection;
}

export interface Pause {
  waitMs: number;
  reason: string;
}

/** All that a workflow's history learns of a run. */
export type RunState = Pick<Run, 'id' | 'status' | 'stage' | 'next_page' | 'done' | 'total' | 'error'> & {
  supplier: string;
  pause?: Pause;
};

/** Takes up the run that is under way, or else the oldest that waits. */
export async function beginCatalogRun(site: Site, connectionId: number, kind: RunKind): Promise<RunState | null> {
  const run = await site.db
    .updateTable('catalog_runs')
    .set({ status: 'running', started_at: sql`coalesce(started_at, ${site.now()})` })
    .where(
      'id',
      '=',
      openRuns(site.db, kind).select('id').where('connection_id', '=', connectionId).orderBy('id').limit(1),
    )
    .returning('id')
    .executeTakeFirst();
  return run ? stateOf(site.db, run.id) : null;
}

/** Makes an activity of one step of a run. The state is null if the run went with its connection. */
export function runStep(stage: Run['stage'], perform: (work: Work) => Promise<Pause | undefined>) {
  return async (site: Site, runId: number): Promise<RunState | null> => {
    const run = await site.db.selectFrom('catalog_runs').selectAll().where('id', '=', runId).executeTakeFirst();
    if (run?.status !== 'running' || run.stage !== stage) return stateOf(site.db, runId);

    const work = { site, run, connection: await findConnection(site.db, run.connection_id) };
    const obstacle = obstacleTo(work);
    const pause = await (obstacle ? endRun(work, obstacle) : perform(work));

    const state = await stateOf(site.db, runId);
    return state && { ...state, pause };
  };
}

function obstacleTo({ site, run, connection }: Work): Wording | undefined {
  if (connection.status === 'disabled') return both('the connection is disabled', '连接已停用');
  return run.stage === 'ping' ? undefined : whyUnpriceable(site, connection);
}

async function stateOf(db: Db, runId: number): Promise<RunState | null> {
  const state = await db
    .selectFrom('catalog_runs as r')
    .innerJoin('connections', 'connections.id', 'r.connection_id')
    .select(['r.id', 'r.status', 'stage', 'next_page', 'done', 'total', 'error', 'name as supplier'])
    .where('r.id', '=', runId)
    .executeTakeFirst();
  return state ?? null;
}

export async function updateRun(db: Db, run: Run, changes: Updateable<SupplierTables['catalog_runs']>) {
  await db.updateTable('catalog_runs').set(changes).where('id', '=', run.id).execute();
  return undefined;
}

export async function endRun({ site, run, connection }: Work, error: Wording | null): Promise<undefined> {
  if (run.kind === 'sync') await pauseStaleSources(site, connection);
  await inTransaction(site.db, (trx) => finishRun(trx, run, connection, error));
}

/** Waits and tries the same call again, or after a few failures leaves it to `giveUp`. Pacing is no failure. */
export async function afterFailure(
  work: Work,
  failure: SupplierFailure,
  giveUp: () => Promise<undefined>,
): Promise<Pause | undefined> {
  if (failure.kind === 'later') return { waitMs: failure.waitMs, reason: failure.reason };

  const failures = work.run.failures_in_a_row + 1;
  if (failures >= FAILURES_TO_GIVE_UP)
    return endRun(
      work,
      both(
        `calls keep failing, the last with ${failure.reason}`,
        `请求连续失败，最后一次：${wordFailure(failure.reason).zh}`,
      ),
    );

  await updateRun(work.site.db, work.run, { failures_in_a_row: failures });
  const attempt = failures % ATTEMPTS;
  return attempt === 0 ? giveUp() : { waitMs: RETRY_WAIT_MS * attempt ** 2, reason: failure.reason };
}

export async function nextPendingProduct({ site, run }: Work): Promise<number | undefined> {
  const item = await site.db
    .selectFrom('catalog_run_items')
    .select('supplier_product_id')
    .where('run_id', '=', run.id)
    .where(sql<boolean>`is_pending`)
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
  return item?.supplier_product_id;
}

/** Marks a queued product as dealt with. */
export async function settleProduct({ site, run }: Work, supplierProductId: number, problem: Wording | null) {
  await sql`
    with settled as (
      update catalog_run_items set is_pending = false, problem = ${problem?.en ?? null}, problem_zh = ${problem?.zh ?? null}
      where run_id = ${run.id} and supplier_product_id = ${supplierProductId} and is_pending returning id
    )
    update catalog_runs set done = done + (select count(*) from settled) where id = ${run.id}`.execute(site.db);
  return undefined;
}

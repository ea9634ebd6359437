import { sql } from 'kysely';
import { closeCases, openCase } from '../../platform/cases/cases.js';
import type { Wording } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { SYNC_FAILING_CASE } from './connections.js';
import { facts } from './facts.js';
import { countStaleSources, SYNCS_TO_WORRY } from './stale.js';
import type { Connection, Run } from './tables.js';

const RUNS_KEPT = 50;

export async function finishRun(trx: Trx, run: Run, connection: Connection, error: Wording | null): Promise<void> {
  await trx
    .updateTable('catalog_runs')
    .set({ status: error ? 'failed' : 'completed', error: error?.en, error_zh: error?.zh, finished_at: sql`now()` })
    .where('id', '=', run.id)
    .execute();
  await trx.deleteFrom('catalog_run_items').where('run_id', '=', run.id).where('problem', 'is', null).execute();

  const ended = trx
    .selectFrom('catalog_runs')
    .where('connection_id', '=', run.connection_id)
    .where('kind', '=', run.kind)
    .where('finished_at', 'is not', null)
    .orderBy('id', 'desc');
  await trx.deleteFrom('catalog_runs').where('id', 'in', ended.select('id').offset(RUNS_KEPT)).execute();
  if (run.kind !== 'sync' || connection.status === 'disabled') return;

  const latest = await ended.select('status').limit(SYNCS_TO_WORRY).execute();
  const keepsFailing = latest.filter(({ status }) => status === 'failed').length === SYNCS_TO_WORRY;
  const stale = await countStaleSources(trx, connection);

  if (keepsFailing || stale > 0) await openSyncCase(trx, connection, error, stale);
  else if (!error) await closeCases(trx, [SYNC_FAILING_CASE], String(connection.id), facts.synced());
}

async function openSyncCase(trx: Trx, { id, name }: Connection, error: Wording | null, stale: number): Promise<void> {
  const effect =
    stale > 0
      ? { en: `${stale} of its SKUs count as sold out until they sync`, zh: `其 ${stale} 个规格在同步成功前按售罄处理` }
      : { en: 'its stock and prices here may be out of date', zh: '本站的库存和价格可能已过时' };

  await openCase(trx, {
    kind: SYNC_FAILING_CASE,
    subject: String(id),
    reason: {
      en: `Syncing with ${name} keeps failing, so ${effect.en}: ${error?.en ?? "see the last sync's problems"}`,
      zh: `与 ${name} 的同步连续失败，${effect.zh}：${error?.zh ?? '请查看最近一次同步的问题列表'}`,
    },
    details: { connection_id: id, error: error?.en ?? null, stale_sources: stale },
    actions: [{ name: 'sync', path: `/connections/${id}/sync` }],
  });
}

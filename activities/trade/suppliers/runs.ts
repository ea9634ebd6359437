import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { id, idParameter } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { fetchPage, type PageQuery, pageQuery } from '../../platform/db/paging.js';
import { tellWorkflow, workflowIdOf } from '../../platform/outbox/outbox.js';
import type { Site } from '../../platform/site.js';
import { requireLeafCategory } from '../catalog/categories.js';
import { findConnection } from './connections.js';
import { placement } from './mappings.js';
import { readyToSell, requireEnabled } from './readiness.js';
import { askNow, fetchCategories } from './remote.js';
import type { Connection, ImportOptions, Run, RunKind } from './tables.js';

export const WORKFLOW_OF = { sync: 'catalogSync', import: 'catalogImport' } as const;

export const importRequest = placement
  .extend({
    supplier_product_ids: z.array(id).min(1).max(5000).optional(),
    supplier_category_id: id.optional().describe('Every product on sale in it or its sub-categories'),
  })
  .refine(
    (request) => (request.supplier_product_ids === undefined) !== (request.supplier_category_id === undefined),
    rule('give either supplier_product_ids or supplier_category_id', '请指定商品或分类，二者只能选一'),
  );

const kind = z.enum(['sync', 'import']);

export const runView = z.object({
  id,
  connection_id: id,
  kind,
  status: z.enum(['queued', 'running', 'completed', 'failed']),
  stage: z.enum(['ping', 'listing', 'products']),
  listed: z.int().describe("Entries of the supplier's listing read so far"),
  total: z.int().describe('Products to sync or import; in an import by category it grows during the listing'),
  done: z.int().describe('Of those, how many are dealt with, well or not'),
  problems: z.int(),
  error: z.string().nullable().describe('Why the run failed'),
  error_zh: z.string().nullable(),
  workflow_id: z.string(),
  created_at: z.date(),
  started_at: z.date().nullable(),
  finished_at: z.date().nullable(),
});

export const runProblem = z.object({
  id,
  supplier_product_id: id,
  problem: z.string().nullable(),
  problem_zh: z.string().nullable(),
});

export const runFilter = pageQuery.extend({ connection_id: idParameter.optional(), kind: kind.optional() });

/** A sync that is under way may have passed what the operator cares about, so one more may wait behind it. */
export function requestSync(db: Db, connectionId: number) {
  return inTransaction(db, async (trx) => {
    const connection = requireEnabled(await findConnection(trx, connectionId));
    const run = await trx
      .insertInto('catalog_runs')
      .values({ connection_id: connectionId, kind: 'sync' })
      .onConflict((conflict) =>
        conflict
          .column('connection_id')
          .where(sql<boolean>`kind = 'sync' and status = 'queued'`)
          .doUpdateSet({ kind: 'sync' }),
      )
      .returning('id')
      .executeTakeFirstOrThrow();
    return startRun(trx, connection, 'sync', run.id);
  });
}

export async function requestScheduledSync({ db }: Site, connectionId: number): Promise<void> {
  const isDue = await db
    .selectFrom('connections')
    .select('id')
    .where('id', '=', connectionId)
    .where('status', '<>', 'disabled')
    .where((eb) => eb.not(eb.exists(openRuns(db, 'sync').select('id').where('connection_id', '=', connectionId))))
    .executeTakeFirst();
  if (isDue) await requestSync(db, connectionId);
}

export async function requestImport(site: Site, connectionId: number, request: z.output<typeof importRequest>) {
  const { supplier_product_ids = [], supplier_category_id: wanted, mirror_categories, ...placed } = request;
  const connection = await readyToSell(site, await findConnection(site.db, connectionId));
  const categories = wanted || mirror_categories ? await askNow(() => fetchCategories(site, connection)) : [];

  const options: ImportOptions = { ...placed, mirrored: mirror_categories ? categories : undefined };
  if (wanted) {
    const family = categories.filter((category) => category.id === wanted || category.parent_id === wanted);
    if (family.length === 0)
      throw badRequest(both('supplier_category_id: the supplier has no such category', '供应商没有该分类'));
    options.wanted_category_ids = family.map((category) => category.id);
  }

  return inTransaction(site.db, async (trx) => {
    if (options.category_id) await requireLeafCategory(trx, options.category_id);
    const run = await trx
      .insertInto('catalog_runs')
      .values({
        connection_id: connectionId,
        kind: 'import',
        stage: wanted ? 'listing' : 'products',
        options: JSON.stringify(options),
        total: new Set(supplier_product_ids).size,
      })
      .returning('id')
      .executeTakeFirstOrThrow();

    await queueProducts(trx, run, supplier_product_ids);
    return startRun(trx, connection, 'import', run.id);
  });
}

async function startRun(trx: Trx, connection: Connection, kind: RunKind, runId: number) {
  const key = String(connection.id);
  await tellWorkflow(trx, { workflow: WORKFLOW_OF[kind], key, signal: 'runRequested', counterparty: connection.name });
  return readRun(trx, runId);
}

/** Returns how many were not queued before. */
export async function queueProducts(db: Db, run: Pick<Run, 'id'>, supplierProductIds: number[]): Promise<number> {
  const { numAffectedRows } = await sql`
    insert into catalog_run_items (run_id, supplier_product_id)
    select ${run.id}::bigint, unnest(${supplierProductIds}::bigint[]) on conflict do nothing`.execute(db);
  return Number(numAffectedRows);
}

export function openRuns(db: Db, kind: RunKind) {
  return db.selectFrom('catalog_runs').where('kind', '=', kind).where('status', 'in', ['queued', 'running']);
}

export async function readRun(db: Db, runId: number): Promise<z.output<typeof runView>> {
  return withWorkflow(await selectRuns(db).where('id', '=', runId).executeTakeFirstOrThrow(orNotFound('The run')));
}

export async function listRuns(db: Db, filter: z.output<typeof runFilter>) {
  let query = selectRuns(db);
  if (filter.connection_id) query = query.where('connection_id', '=', filter.connection_id);
  if (filter.kind) query = query.where('kind', '=', filter.kind);

  const page = await fetchPage(query, 'id', filter);
  return { ...page, items: page.items.map(withWorkflow) };
}

export async function listRunProblems(db: Db, runId: number, page: PageQuery) {
  await readRun(db, runId);
  const problems = db.selectFrom('catalog_run_items').selectAll().where('problem', 'is not', null);
  return fetchPage(problems.where('run_id', '=', runId), 'id', page);
}

function selectRuns(db: Db) {
  const problems = sql<number>`(select count(problem) from catalog_run_items where run_id = catalog_runs.id)`;
  return db.selectFrom('catalog_runs').selectAll().select(problems.as('problems'));
}

function withWorkflow<Row extends Run>(run: Row) {
  return { ...run, workflow_id: workflowIdOf(WORKFLOW_OF[run.kind], String(run.connection_id)) };
}

import type { Readable } from 'node:stream';
import { sql } from 'kysely';
import { z } from 'zod';
import { csvStream } from '../../platform/common/csv.js';
import { orNotFound } from '../../platform/common/errors.js';
import { idParameter } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { OUTCOMES, RUN_STATUSES } from './tables.js';
import { valueInChinese } from './value-words.js';

const EXPORT_PAGE_SIZE = 2000;

const COUNTS = ['total', 'matched', 'healed', 'discrepant', 'unchecked', 'new_cases'] as const;

const CSV_COLUMNS = [
  'scope',
  'counterparty',
  'reference',
  'outcome',
  'aspect',
  'ours',
  'theirs',
  'note',
  'note_zh',
  'case_id',
  'case_status',
] as const;

export const runFilter = pageQuery.extend({ status: z.enum(RUN_STATUSES).optional() });

export const findingFilter = z.object({ outcome: z.enum(OUTCOMES).optional(), part_id: idParameter.optional() });
export const findingQuery = pageQuery.extend(findingFilter.shape);

export function runWithCounts(db: Db) {
  const sumOf = (count: string) =>
    sql<number>`(select coalesce(sum(${sql.ref(count)}), 0) from reconciliation_parts where run_id = run.id)`;
  return db
    .selectFrom('reconciliations as run')
    .selectAll()
    .select(COUNTS.map((count) => sumOf(count).as(count)));
}

export function listRuns(db: Db, filter: z.output<typeof runFilter>) {
  const runs = runWithCounts(db);
  return fetchPage(filter.status ? runs.where('status', '=', filter.status) : runs, 'run.id', filter);
}

export async function readRun(db: Db, runId: number) {
  const run = await runWithCounts(db).where('id', '=', runId).executeTakeFirstOrThrow(orNotFound('The reconciliation'));
  const parts = await db
    .selectFrom('reconciliation_parts')
    .selectAll()
    .where('run_id', '=', runId)
    .orderBy('id')
    .execute();
  return {
    ...run,
    parts: parts.map((part) => ({ ...part, problem_zh: part.problem && wordFailure(part.problem).zh })),
  };
}

export async function listFindings(db: Db, runId: number, query: z.output<typeof findingQuery>) {
  await readRun(db, runId);
  const page = await fetchPage(selectFindings(db, runId, query), 'finding.id', query);
  const items = page.items.map((finding) => ({
    ...finding,
    ours_zh: valueInChinese(finding.aspect, finding.ours),
    theirs_zh: valueInChinese(finding.aspect, finding.theirs),
  }));
  return { ...page, items };
}

export async function exportFindings(db: Db, runId: number, filter: z.output<typeof findingFilter>): Promise<Readable> {
  await readRun(db, runId);
  const findings = selectFindings(db, runId, filter).orderBy('finding.id').limit(EXPORT_PAGE_SIZE);

  async function* rows() {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const page: Awaited<ReturnType<typeof findings.execute>> = await findings
        .where('finding.id', '>', after)
        .execute();
      yield* page.map((finding) => CSV_COLUMNS.map((column) => finding[column]));
      after = page.at(-1)?.id;
    }
  }
  return csvStream(CSV_COLUMNS, rows());
}

function selectFindings(db: Db, runId: number, { outcome, part_id }: z.output<typeof findingFilter>) {
  let findings = db
    .selectFrom('reconciliation_findings as finding')
    .innerJoin('reconciliation_parts as part', 'part.id', 'finding.part_id')
    .leftJoin('cases', 'cases.id', 'finding.case_id')
    .selectAll('finding')
    .select(['part.scope', 'part.counterparty', 'cases.status as case_status'])
    .where('finding.run_id', '=', runId);
  if (outcome) findings = findings.where('outcome', '=', outcome);
  if (part_id) findings = findings.where('part_id', '=', part_id);
  return findings;
}

import { sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import { LONG_WORK } from '../../platform/db/time-limits.js';
import type { Subject } from '../../platform/subject.js';
import { BOOK_CHECKS } from './checks.js';

const MAX_BREACHES_SHOWN = 100;

export interface AuditResult {
  rule: string;
  rule_zh: string;
  breaches: string[];
}

/** Checks every rule against one snapshot, so it is safe to run while the site is trading. */
export function runAudit(db: Db, subjects: readonly Subject[]): Promise<AuditResult[]> {
  return db
    .transaction()
    .setIsolationLevel('repeatable read')
    .execute((snapshot) => checkBooks(snapshot, subjects));
}

export async function checkBooks(snapshot: Db, subjects: readonly Subject[]): Promise<AuditResult[]> {
  await sql.raw(LONG_WORK).execute(snapshot);
  const results: AuditResult[] = [];

  for (const { rule, rule_zh = rule, breaches } of [
    ...BOOK_CHECKS,
    ...subjects.flatMap((subject) => subject.audit ?? []),
  ]) {
    // Materialised, or the limit would tempt the planner into a plan that is slow when nothing is wrong.
    const { rows } = await sql<{ breach: string }>`
      with found as materialized (${breaches})
      select breach from found limit ${sql.lit(MAX_BREACHES_SHOWN)}`.execute(snapshot);
    results.push({ rule, rule_zh, breaches: rows.map((row) => row.breach) });
  }
  return results;
}

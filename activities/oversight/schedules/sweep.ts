import { sql } from 'kysely';
import type { Site } from '../../platform/site.js';
import type { Subject } from '../../platform/subject.js';

/**
 * Asks the relay to start a workflow for each piece of open work. Those that are running already are left alone,
 * or with `wakes` are signaled.
 * The rows come due one by one, so that new orders do not queue behind them.
 */
export async function restartOpenWork(
  { db }: Site,
  subjects: readonly Subject[],
  wakes = false,
): Promise<Record<string, number>> {
  const checked: Record<string, number> = {};

  for (const { workflow, find } of subjects.flatMap((subject) => subject.openWork ?? [])) {
    const { numAffectedRows } = await sql`
      insert into outbox (workflow, key, signal, order_no, available_at)
      select ${workflow}::text, work.key, ${wakes ? 'swept' : null}::text, work.order_no, now() + row_number() over () * interval '20 ms'
      from (${find(db)}) work
      where not exists (
        select from outbox where workflow = ${workflow} and key = work.key::text
          -- A signal that is put off for a receipt may yet be withdrawn.
          and (signal is null or attempts > 0 or available_at <= now())
      )`.execute(db);
    checked[workflow] = (checked[workflow] ?? 0) + Number(numAffectedRows);
  }
  return checked;
}

import { sleep } from '@temporalio/workflow';
import { SECOND, step } from './support/steps.js';

/** Keeps a run short. A greater backlog is left to the next ones. */
const MAX_BATCHES = 100;

/** Deletes rows that are past their retention, and returns how many went from each table. */
export async function retention(): Promise<Record<string, number>> {
  const totals: Record<string, number> = {};

  for (let batch = 1; batch <= MAX_BATCHES; batch += 1) {
    const { deleted, hasMore } = await step('Delete a batch of old rows').pruneBatch();
    for (const [table, count] of Object.entries(deleted)) totals[table] = (totals[table] ?? 0) + count;
    if (!hasMore) break;
    await sleep(SECOND, { summary: 'Leave the database to the orders' });
  }
  return totals;
}

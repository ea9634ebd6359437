import { continueAsNew, sleep } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import { historyIsLong } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { HOUR, quickStep, SECOND, step } from './support/steps.js';

type Part = Awaited<ReturnType<Activities['reconcileRecords']>>;

/** Balances follow the records, so that what was healed is in our figures. */
const STAGES: Record<string, Part['scope'][]> = {
  records: ['purchases', 'payments', 'payouts'],
  balances: ['supplier_balance', 'gateway_balance'],
  books: ['books'],
};

const PARTS_AT_ONCE = 4;

const longStep = (summary: string) => step(summary, { startToCloseTimeout: HOUR, heartbeatTimeout: 15 * SECOND });

/** One run. Its position is in the database, so it can start afresh at any point. */
export async function reconciliation(runId: string): Promise<string> {
  const progress = trackProgress();
  const parts = await longStep('List what to check').beginReconciliation(Number(runId));

  for (const [stage, scopes] of Object.entries(STAGES)) {
    const waiting = parts.filter(({ scope, remaining }) => scopes.includes(scope) && remaining > 0);
    await Promise.all(Array.from({ length: PARTS_AT_ONCE }, () => workThrough(stage, waiting)));
    if (historyIsLong()) return continueAsNew<typeof reconciliation>(runId);
  }

  const result = await quickStep('Close the report').finishReconciliation(Number(runId));
  progress.note('finished', result);
  return result;

  /** Parts take turns, so a slow counterparty delays only itself. */
  async function workThrough(stage: string, waiting: Part[]): Promise<void> {
    for (let part = waiting.shift(); part && !historyIsLong(); part = waiting.shift()) {
      const total = parts.reduce((sum, each) => sum + each.total, 0);
      const remaining = parts.reduce((sum, each) => sum + each.remaining, 0);
      progress.show(stage, `${total - remaining} of ${total} checked`);

      const activities = longStep(`Check ${part.scope.replace('_', ' ')}`);
      Object.assign(part, await (stage === 'books' ? activities.reconcileBooks : activities.reconcileRecords)(part.id));
      if (part.remaining === 0) continue;

      if (part.waitMs > 0) await sleep(part.waitMs, { summary: "Keep within the counterparty's rate limit" });
      waiting.push(part);
    }
  }
}

/** What the schedule starts. It hands over to a `reconciliation`, which the sweep can find by its id. */
export async function reconciliationDue(): Promise<void> {
  await step('Ask for a reconciliation').requestScheduledReconciliation();
}

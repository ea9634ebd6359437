import type { readRun } from '../../activities/oversight/reconciliation/reports.js';
import type { Scope } from '../../activities/oversight/reconciliation/tables.js';
import { workflowIdOf } from '../../activities/platform/outbox/outbox.js';
import { pollUntil } from '../embedded/processes.js';
import type { Demo } from './scene.js';
import { green, heading, line, step } from './screen.js';

const TIMEOUT_MS = 120_000;
const PERIOD_MS = 10 * 60_000;

type Run = Awaited<ReturnType<typeof readRun>>;

const TITLES: Record<Scope, string> = {
  purchases: 'Purchases from',
  payments: 'Payments through',
  payouts: 'Payouts through',
  supplier_balance: 'The wallet at',
  gateway_balance: 'The balance at',
  books: 'The rules of its own books',
};

/** Has the storefront check what the earlier scenes did against its supplier, its gateways and its own books. */
export async function reconciliationScene({ storefront }: Demo): Promise<void> {
  const { admin } = storefront;

  // A later start shows the first report again, rather than wait for all the trade since.
  const { items } = await admin.get<{ items: Run[] }>('/reconciliations?status=completed&limit=200');
  let run = items.findLast(({ requested_by }) => requested_by !== null);
  if (!run) {
    // A balance is compared with an earlier reading, so a new site has to take one first.
    await reconcile(1);
    run = await reconcile(PERIOD_MS);
  }

  heading('The books check themselves');
  step(storefront, 'asks its counterparties about each record', workflowIdOf('reconciliation', String(run.id)));
  for (const part of (await admin.get<Run>(`/reconciliations/${run.id}`)).parts) {
    const others = (['healed', 'discrepant', 'unchecked'] as const).filter((count) => part[count] > 0);
    const counts = [`${part.matched} of ${part.total} match`, ...others.map((count) => `${part[count]} ${count}`)];
    line(`   ${`${TITLES[part.scope]} ${part.counterparty}`.trim()}: ${counts.join(', ')}`);
  }
  line(run.discrepant === 0 ? green('No discrepancy.') : `${run.discrepant} records differ; each has a case.`);

  async function reconcile(periodMs: number): Promise<Run> {
    const to = new Date();
    let started = await admin.post<Run>('/reconciliations', { from: new Date(to.getTime() - periodMs), to });
    const hasFinished = await pollUntil(async () => {
      started = await admin.get<Run>(`/reconciliations/${started.id}`);
      return started.finished_at !== null;
    }, TIMEOUT_MS);
    if (!hasFinished) throw new Error(`Reconciliation ${started.id} did not finish`);
    return started;
  }
}

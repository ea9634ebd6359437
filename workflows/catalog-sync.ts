import { continueAsNew } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import { historyIsLong, listenFor } from './support/inbox.js';
import { sleepAsShown, trackProgress } from './support/progress.js';
import { quickStep, step } from './support/steps.js';

type RunKind = Parameters<Activities['beginCatalogRun']>[1];
type RunState = NonNullable<Awaited<ReturnType<Activities['beginCatalogRun']>>>;
type NextStep = (run: RunState) => Promise<RunState | null>;

/** Brings one supplier's goods up to date: its balance, then its listing, then by id whatever that left in doubt. */
export function catalogSync(connectionId: string): Promise<string> {
  return workThroughRuns(connectionId, 'sync', (run) => {
    if (run.stage === 'ping') return step('Ping the supplier').pingForSync(run.id);
    if (run.stage === 'listing') return step(`Read page ${run.next_page}`).syncListingPage(run.id);
    return step('Confirm a product by id').syncProductById(run.id);
  });
}

/** Maps a batch of one supplier's products, or a category of them. */
export function catalogImport(connectionId: string): Promise<string> {
  return workThroughRuns(connectionId, 'import', (run) => {
    if (run.stage === 'listing') return step(`Search page ${run.next_page}`).findProductsToImport(run.id);
    return step('Import a product').importNextProduct(run.id);
  });
}

/** What the schedule starts. Its runs each have an id of their own, so it hands over to the one `catalogSync`. */
export async function catalogSyncDue(connectionId: string): Promise<void> {
  await quickStep('Ask for a sync').requestScheduledSync(Number(connectionId));
}

/** Runs keep their position in the database, so this can start afresh at any point. */
async function workThroughRuns(connectionId: string, kind: RunKind, nextStep: NextStep): Promise<string> {
  const inbox = listenFor('runRequested');
  const progress = trackProgress();
  let outcome = 'idle';

  for (;;) {
    inbox.take();
    let run = await quickStep('Take up the next run').beginCatalogRun(Number(connectionId), kind);
    if (!run && !inbox.hasNews()) return outcome;

    while (run?.status === 'running') {
      if (historyIsLong()) return continueAsNew(connectionId);

      const waiting = run.pause ? `; ${run.pause.reason}` : '';
      progress.show(run.stage, `${run.done} of ${run.total} products done${waiting}`, run.supplier);
      if (run.pause) await sleepAsShown(run.pause.waitMs);
      run = await nextStep(run);
    }

    if (run) {
      outcome = run.status;
      progress.note(outcome, run.error ?? `${run.done} products done`, run.supplier);
    }
  }
}

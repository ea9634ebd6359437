import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { MINUTE, quickStep, SECOND } from './support/steps.js';

/** A signal costs less than a new workflow. */
const WAIT_FOR_MORE = MINUTE;

/** Makes the first attempt at each of one buyer's callbacks. One that fails goes on in a `callback` of its own. */
export async function buyerCallbacks(buyerId: string): Promise<void> {
  const inbox = listenFor('orderChanged');
  const progress = trackProgress();

  while (!historyIsLong()) {
    inbox.take();
    const { next } = await quickStep('Send the callbacks that are due').sendBuyerCallbacks(buyerId);

    if (next === 'later') {
      progress.note('queued', 'The buyer has not answered earlier callbacks yet');
      await inbox.wait(5 * SECOND);
    } else if (next === 'none') {
      progress.note('idle', 'All that were due are sent. Waiting a minute for more');
      await inbox.wait(WAIT_FOR_MORE);
      if (!inbox.hasNews()) return;
    }
  }
  return continueAsNew<typeof buyerCallbacks>(buyerId);
}

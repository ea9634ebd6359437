import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { HOUR, MINUTE, quickStep, SECOND } from './support/steps.js';

/** About three days in all. */
const WAITS_AFTER_FAILURES = [
  ...[3, 10, 30].map((seconds) => seconds * SECOND),
  ...[1, 2, 5, 10, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 4, 8, 8, 8, 8, 8, 8, 8, 8].map((hours) => hours * HOUR),
];

/** Tells a peer how its order stands, until it acknowledges the latest state. */
export async function callback(orderNo: string): Promise<string> {
  const inbox = listenFor('orderChanged');
  const progress = trackProgress();

  for (let bounces = 0; !historyIsLong(); ) {
    inbox.take();
    const result = await quickStep("Send the order's state to its buyer").sendCallback(orderNo);

    if (result.kind === 'busy') {
      progress.show('queued', 'The buyer is slow to answer other callbacks');
      await inbox.wait(Math.min(2 ** bounces++ * SECOND, 5 * MINUTE) * (1 + Math.random()));
      continue;
    }

    if (result.kind === 'failed') {
      const waitMs = WAITS_AFTER_FAILURES[result.attempts - 1];
      if (waitMs) {
        progress.show('retrying', `Attempt ${result.attempts} failed: ${result.problem}`);
        await inbox.wait(waitMs);
        continue;
      }
      await quickStep('Give up and open a case').giveUpCallback(orderNo, result.revision);
    }

    if (!inbox.hasNews()) {
      const outcome = result.kind === 'settled' ? 'acknowledged' : 'given_up';
      progress.note(outcome, result.kind === 'settled' ? 'The buyer knows the latest state' : 'An operator has a case');
      return outcome;
    }
  }
  return continueAsNew<typeof callback>(orderNo);
}

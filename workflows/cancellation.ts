import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { nthWait, quickStep, SECOND } from './support/steps.js';

const WAITS = [0.2, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 300, 900].map((seconds) => seconds * SECOND);
const SETBACKS_BEFORE_A_CASE = 9;

/**
 * Cancels a resold line: upstream first, then here, with the refund. It ends canceled, or denied with nothing changed.
 * While it is pending no new purchase is sent, and one that is in flight is waited for.
 */
export async function cancellation(lineNo: string, setbacksSoFar = 0): Promise<void> {
  const inbox = listenFor('cancelRequested');
  const progress = trackProgress();
  let setbacks = setbacksSoFar;

  while (!historyIsLong()) {
    inbox.take();
    const stage = await quickStep('Load the cancellation').loadCancellation(lineNo);

    if (stage === 'ended') {
      if (inbox.hasNews()) continue;
      return progress.note('ended', 'The cancellation is decided');
    }

    if (stage === 'free') {
      await quickStep('Cancel the line and refund it').cancelLocally(lineNo);
      continue;
    }

    const obstacle =
      stage === 'outcome_unknown'
        ? await quickStep('Find out whether the supplier took the purchase').learnOutcome(lineNo)
        : await quickStep('Ask the supplier to cancel').cancelAtSupplier(lineNo);
    if (!obstacle) continue;

    if (!obstacle.waitMs && ++setbacks === SETBACKS_BEFORE_A_CASE) {
      await quickStep('Open a case').flagCancellation(lineNo, obstacle.reason);
    }
    progress.show('asking_supplier', `No answer yet: ${obstacle.reason}`);
    await inbox.wait(obstacle.waitMs ?? nthWait(WAITS, setbacks - 1));
  }
  return continueAsNew<typeof cancellation>(lineNo, setbacks);
}

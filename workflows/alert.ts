import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong } from './support/inbox.js';
import { sleepAsShown, trackProgress } from './support/progress.js';
import { HOUR, MINUTE, nthWait, SECOND, step } from './support/steps.js';

const WAITS = [SECOND, 5 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR];

const ENDINGS = {
  sent: 'The alert was sent',
  dropped: 'The case closed or the destination was switched off first',
  given_up: 'The destination kept failing. The case is still in the inbox.',
};

/** Tells one destination of one case. */
export async function alert(alertId: string): Promise<string> {
  const progress = trackProgress();

  while (!historyIsLong()) {
    const { status, attempts } = await step('Send the alert').sendAlert(Number(alertId));

    if (status === 'busy') {
      progress.show('waiting', 'The destination is slow with other alerts');
      await sleepAsShown((5 + Math.random() * 25) * SECOND);
    } else if (status === 'pending') {
      progress.show('retrying', `Attempt ${attempts} failed. The case's page says why.`);
      await sleepAsShown(nthWait(WAITS, attempts - 1));
    } else {
      progress.note(status, ENDINGS[status]);
      return status;
    }
  }
  return continueAsNew<typeof alert>(alertId);
}

import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { HOUR, MINUTE, nthWait, SECOND, step } from './support/steps.js';

const WAITS = [SECOND, 3 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR];

const ENDINGS = {
  sent: 'The buyer was mailed all that is delivered',
  nothing_to_send: 'There is nothing to mail',
  refused: 'The mail was given up, and a case is open',
};

/** Mails a buyer their newly delivered lines. The order never waits for it. */
export async function deliveryMail(orderNo: string): Promise<string> {
  const progress = trackProgress();
  const inbox = listenFor('orderChanged');
  let failures = 0;

  while (!historyIsLong()) {
    inbox.take();
    const outcome = await step('Mail the delivered lines').mailDeliveries(orderNo, failures);

    if (outcome === 'busy') {
      progress.show('waiting', 'The mail server is slow with other mail');
      await inbox.wait((5 + Math.random() * 25) * SECOND);
    } else if (outcome === 'failed') {
      failures += 1;
      progress.show('retrying', `Attempt ${failures} failed`);
      await inbox.wait(nthWait(WAITS, failures - 1));
    } else if (!inbox.hasNews()) {
      progress.note(outcome, ENDINGS[outcome]);
      return outcome;
    }
  }
  return continueAsNew<typeof deliveryMail>(orderNo);
}

import type { Activities } from '../activities/index.js';
import { sleepAsShown, trackProgress } from './support/progress.js';
import { MINUTE, nthWait, SECOND, step } from './support/steps.js';

const WAITS = [SECOND, 5 * SECOND, 30 * SECOND, 2 * MINUTE, 5 * MINUTE, 15 * MINUTE];

const ENDINGS = {
  sent: 'The link was mailed',
  nothing_to_send: 'The address has no account or order, or the request has expired',
  refused: 'The mail server refused the address',
};

/** Mails one link to reset a password or confirm an address. It tries until the link expires, within a day. */
export function accountMail(linkId: string): Promise<string> {
  return keepMailing((failures) => step('Mail the link').mailAccountLink(Number(linkId), failures));
}

/** Mails a guest the links to their orders. It tries for a day. */
export function orderLinksMail(requestId: string): Promise<string> {
  return keepMailing((failures) => step("Mail the orders' links").mailOrderLinks(Number(requestId), failures));
}

async function keepMailing(send: (failures: number) => ReturnType<Activities['mailAccountLink']>): Promise<string> {
  const progress = trackProgress();

  for (let attempts = 0, failures = 0; ; attempts += 1) {
    const outcome = await send(failures);
    if (outcome !== 'busy' && outcome !== 'failed') {
      progress.note(outcome, ENDINGS[outcome]);
      return outcome;
    }

    if (outcome === 'failed') failures += 1;
    progress.show('retrying', 'The mail server has not taken the mail yet');
    await sleepAsShown(nthWait(WAITS, attempts));
  }
}

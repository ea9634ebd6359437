import { continueAsNew } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import { historyIsLong, listenFor } from './support/inbox.js';
import { sleepAsShown, trackProgress } from './support/progress.js';
import { DAY, HOUR, MINUTE, nthWait, quickStep, SECOND } from './support/steps.js';

type PaymentState = NonNullable<Awaited<ReturnType<Activities['loadPayment']>>>;

const POLLS = [3 * SECOND, 7 * SECOND, 10 * SECOND, 15 * SECOND, 20 * SECOND, 30 * SECOND, MINUTE];
const LATE_POLLS = [MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR];

const STANDING: Record<PaymentState['status'], string> = {
  creating: 'Opening the order at the gateway',
  waiting: 'Waiting for the buyer to pay',
  confirming: 'A transfer was seen, and is not confirmed yet',
  short: 'Less arrived than was due. It is in the wallet, and the rest may follow',
  review: 'An operator must look at it: see its case',
  paid: 'Paid',
  expired: 'Not paid in time',
  failed: 'The gateway did not take or complete it',
};

/** One attempt to pay through a gateway: open it there, await a webhook or poll, confirm, credit. */
export async function payment(reference: string): Promise<string> {
  const progress = trackProgress();
  const inbox = listenFor('webhookReceived', 'operatorActed', 'orderChanged', 'buyerReturned');
  let polls = 0;
  let latePolls = 0;

  let state = await quickStep('Load the payment').loadPayment(reference);
  if (state?.status === 'creating') state = await create();
  else if (state) state = await check();

  while (state && (state.msToWatch > 0 || inbox.hasNews())) {
    if (historyIsLong()) await continueAsNew<typeof payment>(reference);
    if (state.needsClosing) await quickStep('Close it at the gateway').closeAtGateway(reference);

    progress.show(state.status, describe(state), state.channel);
    if (await inbox.wait(nextWait(state))) polls = 0;
    state = await check();
  }

  if (!state) return 'unknown';
  progress.note(state.status, describe(state), state.channel);
  return state.outcome ?? state.status;

  async function create(): Promise<PaymentState | undefined> {
    for (;;) {
      const { pauseMs } = await quickStep('Open the order at the gateway').createAtGateway(reference);
      if (pauseMs === 0) return quickStep('Load the payment').loadPayment(reference);
      if (historyIsLong()) await continueAsNew<typeof payment>(reference);
      progress.explain('The gateway has not opened the order yet. Will ask again');
      await sleepAsShown(pauseMs);
    }
  }

  function check(): Promise<PaymentState | undefined> {
    inbox.take();
    return quickStep('Confirm with the gateway, and credit what arrived').checkPayment(reference);
  }

  function nextWait({ canQuery, isUnsure, status, msToExpiry, msToWatch }: PaymentState): number {
    if (msToExpiry > 0) return Math.min(msToExpiry, canQuery ? nthWait(POLLS, polls++) : DAY);
    if (!canQuery) return msToWatch;

    const isAboutToChange = (isUnsure || status === 'confirming') && polls < POLLS.length;
    if (isAboutToChange) return nthWait(POLLS, polls++);
    return Math.min(Math.max(msToWatch, MINUTE), nthWait(LATE_POLLS, latePolls++));
  }
}

function describe({ status, outcome, msToExpiry, msToWatch }: PaymentState): string {
  if (status === 'paid') return `${STANDING.paid} (${outcome})`;
  return msToExpiry <= 0 && msToWatch > 0 ? `${STANDING[status]}. Watching for a late payment` : STANDING[status];
}

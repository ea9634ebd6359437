import { continueAsNew, patched, sleep } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { HOUR, MINUTE, nthWait, quickStep, SECOND } from './support/steps.js';

type Outcome = Awaited<ReturnType<Activities['submitPurchase']>>;
type State = Outcome['state'];

const SLOW_POLLS = [20, 30, 60, 120, 300, 600, 900, 1800].map((seconds) => seconds * SECOND);
const QUICK_POLLS = [...[1, 2, 4, 8, 15].map((seconds) => seconds * SECOND), ...SLOW_POLLS];

/** A purchase's first polls do not queue behind those of older ones. */
const URGENT_POLLS = 3;
const ATTEMPTS_TO_READ_CHARGE = 5;

/** Buys the goods for one order line and calls its buyer back. It ends when the line is delivered or canceled. */
export async function procurement(lineNo: string, pollsSoFar = 0): Promise<string> {
  const inbox = listenFor('supplierDelivered', 'supplierReported', 'retryRequested', 'cancellationEnded', 'writtenOff');
  const progress = trackProgress();
  let polls = pollsSoFar;

  inbox.take();
  let state = await follow(await quickStep('Load the purchase, and buy if it is due').loadAndSubmit(lineNo));

  while (!isOver(state)) {
    if (historyIsLong()) return continueAsNew<typeof procurement>(lineNo, polls);

    if (state.status === 'accepted') state = await awaitDelivery(state);
    else if (state.status === 'exception') state = await awaitOperator(state);
    else if (state.isBeingCanceled) state = await awaitCancellation();
    else state = await submit();
  }

  if (state.owesCallback ?? patched('sends-its-own-callback')) {
    await quickStep('Call the buyer back with the goods').sendDeliveryCallback(lineNo);
  }

  for (let attempt = 0; state.lacksCharge && attempt < ATTEMPTS_TO_READ_CHARGE; attempt += 1) {
    if (attempt > 0) await sleep(MINUTE, { summary: 'Delivered. The supplier has not said what it charged' });
    state = await poll({ isUrgent: false });
  }

  progress.note(state.status, `The line is ${state.status.replace('_', ' ')}`, state.supplier);
  return state.status;

  function load(): Promise<State> {
    inbox.take();
    return quickStep('Load the purchase').loadProcurement(lineNo);
  }

  async function submit(): Promise<State> {
    polls = 0;
    return follow(await quickStep('Buy from the supplier').submitPurchase(lineNo));
  }

  async function follow({ state, pause, shouldFetch }: Outcome): Promise<State> {
    if (shouldFetch) return poll({ isUrgent: true });
    if (!pause) return state;

    progress.show('retrying', `Will try again: ${pause.reason}`, state.supplier);
    await inbox.wait(pause.waitMs);
    return load();
  }

  async function awaitDelivery(accepted: State): Promise<State> {
    const { supplier, expectsCallback } = accepted;

    // Most callbacks come before the first poll.
    const tell = polls === 0 ? progress.note : progress.show;
    tell('accepted', `${supplier} has taken the order, and has not delivered yet`, supplier);

    const hasNews = await inbox.wait(nthWait(expectsCallback ? SLOW_POLLS : QUICK_POLLS, polls));
    if (hasNews) {
      // Delivery is final, so there is nothing left to load.
      if (inbox.take().has('supplierDelivered')) return { ...accepted, status: 'delivered' };

      const current = await load();
      if (current.status !== 'accepted') return current;
    }
    polls += 1;
    return poll({ isUrgent: hasNews || polls <= URGENT_POLLS });
  }

  /** A poll that must wait is given a moment of its own, and sleeps until then. */
  async function poll({ isUrgent }: { isUrgent: boolean }): Promise<State> {
    for (let hasBooked = false; ; hasBooked = true) {
      const { state, pause } = await quickStep('Ask the supplier about the order').pollSupplier(lineNo, {
        isUrgent,
        hasBooked,
      });
      if (!pause || historyIsLong()) return state;

      progress.explain(`Will ask about the order later: ${pause.reason}`);
      if (await inbox.wait(pause.waitMs)) return state;
    }
  }

  async function awaitOperator({ problem, supplier }: State): Promise<State> {
    progress.show('exception', `An operator must retry or cancel. ${problem}`, supplier);
    await inbox.wait(patched('bounded-wait-for-operator') ? 6 * HOUR : undefined);
    return load();
  }

  async function awaitCancellation(): Promise<State> {
    progress.show('canceling', 'Buying is on hold while a cancellation is decided');
    await inbox.wait(HOUR);
    return load();
  }
}

function isOver({ status }: State): boolean {
  return status === 'delivered' || status === 'canceled' || status === 'written_off';
}

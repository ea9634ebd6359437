import { ActivityFailure, continueAsNew, patched } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { MINUTE, nthWait, quickStep, SECOND, step } from './support/steps.js';

type State = Awaited<ReturnType<Activities['loadPayout']>>;

const CHECKS = [2, 4, 8, 15, 30, 60, 120, 120, 300, 300, 600, 900, 1800].map((seconds) => seconds * SECOND);

/** Heartbeats let Temporal notice a dead worker in seconds. */
const GATEWAY_CALL = { startToCloseTimeout: 3 * MINUTE, heartbeatTimeout: 10 * SECOND };
const ONCE = { ...GATEWAY_CALL, retry: { maximumAttempts: 1 } };

/** Sends one payout, and ends when its held money is paid or released. */
export async function payout(reference: string, checksSoFar = 0): Promise<string> {
  const inbox = listenFor(
    'decided',
    'confirmationApproved',
    'confirmationRefused',
    'gatewayReported',
    'checkRequested',
    'resolved',
  );
  const progress = trackProgress();
  let checks = checksSoFar;
  let state = await load();

  // A signal that started this run was taken with the load, so its news is looked for now.
  if (isWithGateway(state)) state = await check();

  while (!isOver(state)) {
    if (historyIsLong()) return continueAsNew<typeof payout>(reference, checks);

    if (state.status === 'awaiting_approval') state = await awaitApproval(state);
    else if (state.status === 'approved') state = await submit(state);
    else state = await awaitResult(state);
  }

  const outcome = state.status === 'paid' ? 'was paid' : `ended as ${state.status}, and its money was released`;
  progress.note(state.status, `The payout ${outcome}`, state.channel);
  return state.status;

  function load(): Promise<State> {
    inbox.take();
    return quickStep('Load the payout').loadPayout(reference);
  }

  async function awaitApproval({ channel }: State): Promise<State> {
    progress.show('awaiting_approval', 'The money is held. An operator must approve or reject the payout', channel);
    // A power cut can lose the signal of an approval.
    await inbox.wait(patched('bounded-wait-for-approval') ? 15 * MINUTE : undefined);
    return load();
  }

  /** The database decides whether anything is sent: a payout that is still approved afterwards never was. */
  async function submit({ channel }: State): Promise<State> {
    progress.show('submitting', `Sending the payout to ${channel}, once`, channel);
    try {
      await step('Record the intent, then submit once', ONCE).submitPayout(reference);
    } catch (error) {
      if (!(error instanceof ActivityFailure)) throw error;
    }

    const current = await quickStep('See what came of it').loadPayout(reference);
    if (current.status !== 'approved') return current;

    progress.show('approved', `Nothing was sent yet. Waiting for a turn at ${channel}`, channel);
    await inbox.wait(10 * SECOND);
    return load();
  }

  async function awaitResult({ status, channel, needsOperator }: State): Promise<State> {
    if (needsOperator) progress.show('exception', 'An operator must mark the payout paid or failed', channel);
    else if (status === 'accepted') progress.show('accepted', `${channel} has taken the payout`, channel);
    else progress.show('unknown', `${channel} may have taken the payout. It will not be sent again`, channel);

    if (!(await inbox.wait(nthWait(CHECKS, checks)))) checks += 1;
    return check();
  }

  function check(): Promise<State> {
    inbox.take();
    return step('Ask the gateway about the payout', GATEWAY_CALL).checkPayout(reference);
  }
}

function isWithGateway({ status }: State): boolean {
  return status === 'submitting' || status === 'accepted' || status === 'unknown';
}

function isOver({ status }: State): boolean {
  return status === 'paid' || status === 'failed' || status === 'rejected' || status === 'canceled';
}

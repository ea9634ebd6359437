import { continueAsNew } from '@temporalio/workflow';
import { historyIsLong, listenFor } from './support/inbox.js';
import { trackProgress } from './support/progress.js';
import { MINUTE, SECOND, step } from './support/steps.js';

/** Reads one channel's pending signatures, and signs those that an operator has authorised or decided. */
export async function coSigning(channelId: string): Promise<number> {
  const inbox = listenFor('decided');
  const progress = trackProgress();
  let signed = 0;

  do {
    if (historyIsLong()) return continueAsNew<typeof coSigning>(channelId);
    inbox.take();
    const review = step('Match pending transfers with authorisations', {
      startToCloseTimeout: 10 * MINUTE,
      heartbeatTimeout: 30 * SECOND,
    });
    for (const requestId of await review.reviewSignatureRequests(Number(channelId))) {
      if (await step('Sign a decided transfer').signTransfer(requestId)) signed += 1;
    }
  } while (inbox.hasNews());

  progress.note('done', `Signed ${signed} transfers`);
  return signed;
}

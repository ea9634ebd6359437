import { Context } from '@temporalio/activity';

/** Beats while `work` runs, so that Temporal notices a dead worker in seconds, however slow a counterparty is. */
export async function withHeartbeat<Result>(work: (stop: AbortSignal) => Promise<Result>): Promise<Result> {
  const activity = Context.current();
  const timer = setInterval(() => activity.heartbeat(), 1000);
  try {
    return await work(activity.cancellationSignal);
  } finally {
    clearInterval(timer);
  }
}

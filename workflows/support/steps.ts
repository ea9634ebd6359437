import { type ActivityOptions, proxyActivities, proxyLocalActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities/index.js';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

// Activities report a counterparty's faults as results. What they throw is our own trouble, such as a database
// outage, and that must never end an order, so there is no limit on attempts.
const retry = { initialInterval: 500, maximumInterval: MINUTE };

/**
 * A local activity, which costs the server half of what an ordinary one does. It runs again after a crash, so it
 * must be idempotent, and it must end within a minute. `summary` is what the Temporal UI shows for it.
 */
export function quickStep(summary: string): Activities {
  return proxyLocalActivities<Activities>({
    summary,
    retry,
    startToCloseTimeout: MINUTE,
    localRetryThreshold: 5 * SECOND,
  });
}

/** An ordinary activity: for long work, and for anything whose attempts the server must count. */
export function step(summary: string, options: ActivityOptions = {}): Activities {
  return proxyActivities<Activities>({ summary, retry, startToCloseTimeout: 2 * MINUTE, ...options });
}

/** The wait after `count` earlier ones. The last in the list repeats. */
export function nthWait(waitsMs: readonly number[], count: number): number {
  return waitsMs[Math.min(count, waitsMs.length - 1)] ?? MINUTE;
}

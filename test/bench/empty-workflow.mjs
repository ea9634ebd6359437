import { proxyActivities } from '@temporalio/workflow';

const { doNothing } = proxyActivities({ startToCloseTimeout: '1 minute' });

export function empty() {
  return doNothing();
}

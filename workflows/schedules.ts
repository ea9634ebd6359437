import { listenFor } from './support/inbox.js';
import { step } from './support/steps.js';

/** Carries a change of settings over to Temporal's schedules. */
export async function schedules(): Promise<void> {
  const inbox = listenFor('settingsChanged');
  do {
    inbox.take();
    await step('Update the schedules').updateSchedules();
  } while (inbox.hasNews());
}

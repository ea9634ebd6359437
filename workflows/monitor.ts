import { step } from './support/steps.js';

/** Opens and closes the cases that no single event announces, such as low stock. */
export function monitor(): Promise<Record<string, number>> {
  return step('Look for what needs a person').reviewWatches();
}

import { step } from './support/steps.js';

/** Restarts open work that has no running workflow, even after Temporal's own data is lost. */
export function sweep(key?: string): Promise<Record<string, number>> {
  return step('Restart open work that has no workflow').restartOpenWork(key === 'wake');
}

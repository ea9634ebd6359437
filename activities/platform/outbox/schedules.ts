import type { Db } from '../db/database.js';
import { tellWorkflow } from './outbox.js';

/** Call it with any change that a subject's `schedules` depend on. */
export function refreshSchedules(trx: Db): Promise<void> {
  return tellWorkflow(trx, { workflow: 'schedules', key: 'update', signal: 'settingsChanged' });
}

/** `wake` also has running workflows look again, in case Temporal lost a signal. */
export function sweepNow(trx: Db, key: 'now' | 'wake' = 'now'): Promise<void> {
  return tellWorkflow(trx, { workflow: 'sweep', key });
}

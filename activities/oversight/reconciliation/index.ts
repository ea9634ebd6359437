import { sql } from 'kysely';
import { readSettings } from '../../platform/settings/settings.js';
import { defineSubject } from '../../platform/subject.js';
import { reconcileRecords } from './check.js';
import { beginReconciliation, finishReconciliation } from './plan.js';
import { openRuns, requestScheduledReconciliation } from './requests.js';
import { reconciliationSettings } from './settings.js';

/** `reconcileBooks` is not listed here, because it is handed the list of subjects. */
export const reconciliationSubject = defineSubject({
  activities: { requestScheduledReconciliation, beginReconciliation, reconcileRecords, finishReconciliation },

  openWork: [
    {
      workflow: 'reconciliation',
      find: (db) => openRuns(db).select([sql<string>`id::text`.as('key'), sql<null>`null`.as('order_no')]),
    },
  ],

  async schedules(site) {
    const { interval_hours } = await readSettings(site, reconciliationSettings);
    const schedule = { id: 'reconciliation-due', workflow: 'reconciliationDue', everySeconds: interval_hours * 3600 };
    return interval_hours > 0 ? [schedule] : [];
  },
});

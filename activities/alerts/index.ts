import { sql } from 'kysely';
import { reviewWatches } from '../cases/monitor.js';
import { defineSubject } from '../subject.js';
import { mailDeliveries, unmailedLines } from './delivery-mail.js';
import { sendAlert } from './send-alert.js';

export const alertSubject = defineSubject({
  activities: { sendAlert, mailDeliveries, reviewWatches },
  openWork: [
    {
      workflow: 'alert',
      find: (db) =>
        db
          .selectFrom('alerts')
          .select([sql<string>`id::text`.as('key'), sql<null>`null::text`.as('order_no')])
          .where('status', '=', sql.lit('pending')),
    },
    {
      workflow: 'deliveryMail',
      find: (db) => unmailedLines(db).select(['o.order_no as key', 'o.order_no']).distinct(),
    },
  ],
  schedules: async () => [{ id: 'monitor', workflow: 'monitor', everySeconds: 60 }],
});

import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { sendAlert } from './send-alert.js';

export const alertSubject = defineSubject({
  activities: { sendAlert },
  openWork: [
    {
      workflow: 'alert',
      find: (db) =>
        db
          .selectFrom('alerts')
          .select([sql<string>`id::text`.as('key'), sql<null>`null::text`.as('order_no')])
          .where('status', '=', sql.lit('pending')),
    },
  ],
});

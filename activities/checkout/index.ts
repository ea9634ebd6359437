import { sql } from 'kysely';
import { defineSubject } from '../subject.js';
import { expireOrderIfDue } from './unpaid.js';

export const checkoutSubject = defineSubject({
  activities: { expireOrderIfDue },
  openWork: [
    {
      workflow: 'checkout',
      find: (db) =>
        db
          .selectFrom('orders')
          .select(['order_no as key', 'order_no'])
          .where('status', '=', sql.lit('pending_payment'))
          .where('expires_at', 'is not', null),
    },
  ],
});

import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { mailDeliveries, unmailedLines } from './delivery-mail.js';
import { mailOrderLinks } from './links-mail.js';
import { expireOrderIfDue } from './unpaid.js';

export const checkoutSubject = defineSubject({
  activities: { expireOrderIfDue, mailDeliveries, mailOrderLinks },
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
    {
      workflow: 'deliveryMail',
      find: (db) => unmailedLines(db).select(['o.order_no as key', 'o.order_no']).distinct(),
    },
    {
      workflow: 'orderLinksMail',
      find: (db) =>
        db.selectFrom('link_requests').select([sql<string>`id::text`.as('key'), sql<null>`null`.as('order_no')]),
    },
  ],
});

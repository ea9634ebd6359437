import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { mailAccountLink } from './account-mail.js';

export const buyerSubject = defineSubject({
  activities: { mailAccountLink },
  openWork: [
    {
      workflow: 'accountMail',
      find: (db) =>
        db
          .selectFrom('account_links')
          .select([sql<string>`id::text`.as('key'), sql<null>`null`.as('order_no')])
          .where('mailed_at', 'is', null)
          .where('expires_at', '>', sql<Date>`now()`),
    },
  ],
});

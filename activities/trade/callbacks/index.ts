import { defineSubject } from '../../platform/subject.js';
import { giveUpCallback } from './give-up.js';
import { sendCallback } from './send.js';

export const callbackSubject = defineSubject({
  activities: { sendCallback, giveUpCallback },
  openWork: [
    {
      workflow: 'callback',
      find: (db) =>
        db
          .selectFrom('callbacks')
          .innerJoin('orders', 'orders.id', 'callbacks.order_id')
          .select(['order_no as key', 'order_no'])
          .where('callbacks.status', '=', 'pending'),
    },
  ],
});

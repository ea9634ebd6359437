import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { CALLBACK_SENDERS } from '../orders/tables.js';
import { giveUpCallback } from './give-up.js';
import { sendBuyerCallbacks, sendCallback, sendDeliveryCallback } from './senders.js';

export const callbackSubject = defineSubject({
  activities: { sendCallback, sendBuyerCallbacks, sendDeliveryCallback, giveUpCallback },
  openWork: CALLBACK_SENDERS.map((workflow) => ({
    workflow,
    find: (db) =>
      db
        .selectFrom('callbacks')
        .innerJoin('orders', 'orders.id', 'callbacks.order_id')
        .select([sql<string>`coalesce(sender_key, order_no)`.as('key'), sql<string>`min(order_no)`.as('order_no')])
        .where('callbacks.status', '=', 'pending')
        .where('sender', '=', workflow)
        .groupBy(sql`1`),
  })),
});

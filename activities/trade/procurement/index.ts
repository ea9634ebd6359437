import { defineSubject } from '../../platform/subject.js';
import { cancelAtSupplier, cancelLocally, flagCancellation, learnOutcome, loadCancellation } from './cancellation.js';
import { pollSupplier } from './poll.js';
import { loadProcurement } from './state.js';
import { loadAndSubmit, submitPurchase } from './submit.js';

export const procurementSubject = defineSubject({
  activities: {
    loadProcurement,
    loadAndSubmit,
    submitPurchase,
    pollSupplier,
    loadCancellation,
    learnOutcome,
    cancelAtSupplier,
    cancelLocally,
    flagCancellation,
  },
  openWork: [
    {
      workflow: 'procurement',
      find: (db) =>
        db
          .selectFrom('procurements')
          .innerJoin('orders', 'orders.id', 'procurements.order_id')
          .select(['line_no as key', 'order_no'])
          .where('procurements.status', 'in', ['pending', 'accepted', 'exception']),
    },
    {
      workflow: 'cancellation',
      find: (db) =>
        db
          .selectFrom('cancellations')
          .innerJoin('order_lines', 'order_lines.id', 'cancellations.line_id')
          .innerJoin('orders', 'orders.id', 'order_lines.order_id')
          .select(['line_no as key', 'order_no'])
          .where('cancellations.status', '=', 'pending'),
    },
  ],
});

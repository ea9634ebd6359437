import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { checkPayment, closeAtGateway, loadPayment } from './check.js';
import { createAtGateway } from './create.js';

export const paymentSubject = defineSubject({
  activities: { loadPayment, createAtGateway, checkPayment, closeAtGateway },
  openWork: [
    {
      workflow: 'payment',
      find: (db) =>
        db
          .selectFrom('payments')
          .leftJoin('orders', 'orders.id', 'payments.order_id')
          .select(['reference as key', 'order_no'])
          .where('ended_at', 'is', null),
    },
  ],
  audit: [
    {
      rule: 'Every payment was credited once',
      rule_zh: '每笔付款只入账一次',
      breaches: sql`
        select format('payment %s is worth %s, but the ledger has %s', reference, worth, coalesce(total, 0)) as breach
        from (select reference, credited + credited_fee + credited_by_shop as worth from payments) p
        full join (
          select memo as reference, sum(case when reason = 'payment_shortfall_repaid' then -amount else amount end) as total
          from ledger_transfers t join ledger_entries e on e.transfer_id = t.id and e.amount > 0
          where reason in ('payment', 'payment_fee', 'payment_shortfall', 'payment_shortfall_repaid') group by memo
        ) booked using (reference)
        where worth is distinct from coalesce(total, 0)`,
    },
    {
      rule: 'Money is set aside only for orders that are waiting for payment',
      rule_zh: '只有待付款的订单才有预扣款',
      breaches: sql`
        select format('order %s is %s, with %s set aside on the ledger', order_no, status, held) as breach
        from wallet_parts w join orders o on o.id = w.order_id, lateral (
          select coalesce(sum(e.amount), 0) as held
          from ledger_transfers t join ledger_entries e on e.transfer_id = t.id
          where t.order_id = o.id and e.account = 'orders_held'
        ) booked
        where held <> case when is_held then w.amount else 0 end or (is_held and status <> 'pending_payment')`,
    },
    {
      rule: 'Every paid payment brought its whole amount, or was accepted',
      rule_zh: '已到账的付款都是足额的，或已按足额处理',
      breaches: sql`
        select format('payment %s is %s with %s of %s', reference, status, credited, amount) as breach
        from payments where (status = 'paid') <> (credited >= amount or is_accepted)`,
    },
  ],
});

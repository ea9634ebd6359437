import { sql } from 'kysely';
import type { AuditCheck } from '../../platform/subject.js';

export const PAYOUT_CHECKS: AuditCheck[] = [
  {
    rule: 'The money held for payouts equals the open payouts',
    rule_zh: '出款冻结的资金等于未结束的出款总额',
    breaches: sql`
      select format('%s is held, but open payouts come to %s', held, due) as breach
      from (select coalesce(sum(amount), 0) as held from ledger_entries where account = 'payouts_held') ledger,
        (select coalesce(sum(amount + fee), 0) as due from payouts where ended_at is null) open
      where held <> due`,
  },
  {
    rule: 'Every payout was held once, and paid or released at most once',
    rule_zh: '每笔出款冻结一次，且最多支付或解冻一次',
    breaches: sql`
      select format('payout %s is %s and should have a %s of %s, but the ledger has %s',
        reference, status, step, due, coalesce(e.amount, 0)) as breach
      from payouts p
      cross join lateral (values
        ('hold', 'payouts_held', p.amount + fee),
        ('paid', 'channel:' || channel_id, case when status = 'paid' then p.amount else 0 end),
        ('fee', 'fees', case when status = 'paid' then fee else 0 end),
        ('release', coalesce('wallet:' || buyer_id, 'adjustments'),
          case when ended_at is not null and status <> 'paid' then p.amount + fee else 0 end)
      ) steps (step, account, due)
      left join ledger_transfers t on t.key = 'payout:' || reference || ':' || step
      left join ledger_entries e on e.transfer_id = t.id and e.account = steps.account
      where due <> coalesce(e.amount, 0)`,
  },
  {
    rule: 'Every payout was submitted at most once',
    rule_zh: '每笔出款最多提交一次',
    breaches: sql`
      select format('payout %s was submitted %s times', reference, count(*)) as breach
      from payout_events e join payouts p on p.id = e.payout_id
      where e.kind = 'submitting' group by p.id having count(*) > 1`,
  },
  {
    rule: 'Every payout that waits for approval is a case',
    rule_zh: '每笔待审批的出款都有待办事项',
    breaches: sql`
      select format('payout %s waits for approval, and is in no inbox', reference) as breach
      from payouts p where status = 'awaiting_approval' and not exists (
        select from cases where kind = 'payout_approval' and subject = p.reference and status = 'open'
      )`,
  },
  {
    rule: 'Every authorised transfer is used by one signature',
    rule_zh: '每项转账授权只用于一次签名',
    breaches: sql`
      select format('authorised transfer %s is %s, and has %s', a.id, a.status,
        coalesce('signature request ' || s.id, 'no signature request')) as breach
      from authorised_transfers a left join signature_requests s on s.authorisation_id = a.id
      where (a.status = 'used') <> (s.id is not null)`,
  },
];

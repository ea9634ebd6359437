import { sql } from 'kysely';
import type { AuditCheck } from '../../platform/subject.js';

export const BOOK_CHECKS: AuditCheck[] = [
  {
    rule: 'Every transfer balances',
    rule_zh: '每笔转账借贷相等',
    breaches: sql`
      select format('transfer %s has %s entries that sum to %s', t.key, count(e.id), coalesce(sum(e.amount), 0)) as breach
      from ledger_transfers t left join ledger_entries e on e.transfer_id = t.id
      group by t.id having count(e.id) < 2 or sum(e.amount) <> 0`,
  },
  {
    rule: 'Every wallet equals its entries',
    rule_zh: '每个钱包的余额等于其流水之和',
    breaches: sql`
      select format('buyer %s has %s, but entries for %s', buyer_id, balance, coalesce(total, 0)) as breach
      from wallets
      left join (select account, sum(amount) as total from ledger_entries group by account) e
        on e.account = 'wallet:' || buyer_id
      where balance <> coalesce(total, 0)`,
  },
  {
    rule: 'Every order was charged once, less its refunds',
    rule_zh: '每个订单只扣款一次，并已减去退款',
    breaches: sql`
      select format('order %s should have earned %s, but the ledger has %s', order_no, due, coalesce(earned, 0)) as breach
      from (
        select o.id, order_no, case when paid_at is null then 0 else o.amount - sum(l.refunded_amount) end as due
        from orders o join order_lines l on l.order_id = o.id group by o.id
      ) o
      left join (
        select order_id, sum(amount) as earned from ledger_transfers t
        join ledger_entries e on e.transfer_id = t.id and e.account = 'sales' group by order_id
      ) e on e.order_id = o.id
      where due <> coalesce(earned, 0)`,
  },
  {
    rule: 'No card is in two orders',
    rule_zh: '没有卡密同时属于两个订单',
    breaches: sql`
      select format('cards %s are the same and were each given out', string_agg(id::text, ', ')) as breach
      from cards where line_id is not null and not is_duplicate group by fingerprint having count(*) > 1`,
  },
  {
    rule: 'Every line holds exactly its cards',
    rule_zh: '每个子订单的卡密数量准确',
    breaches: sql`
      select format('line %s is %s for %s and holds %s', line_no, status, quantity, coalesce(held, 0)) as breach
      from order_lines l
      left join (
        select line_id, count(*) as held from cards
        where not exists (select from replaced_cards where card_id = cards.id) group by line_id
      ) c on c.line_id = l.id
      where coalesce(held, 0) <> case when supply = 'cards' and status <> 'canceled' then quantity else 0 end`,
  },
  {
    rule: 'Every stock count equals its free cards',
    rule_zh: '库存数等于未售卡密数',
    breaches: sql`
      select format('the count of SKU %s is off by %s', sku_id, sum(free)) as breach from (
        select sku_id, free from card_counts
        union all
        select sku_id, -count(*) from cards where line_id is null and not is_void group by sku_id
      ) counts group by sku_id having sum(free) <> 0`,
  },
  {
    rule: 'Every paid line is delivered, refunded, in progress or a case',
    rule_zh: '每个已付款的子订单都已发货、已退款、处理中或已列入待办',
    breaches: sql`
      select format('line %s is paid and %s, and nothing will settle it', l.line_no, l.status) as breach
      from order_lines l
      join orders o on o.id = l.order_id and o.paid_at is not null
      left join procurements p on p.line_id = l.id
      where case l.status
        when 'delivered' then l.supply = 'cards' or l.sealed_payload is not null
        when 'canceled' then l.refunded_amount = l.amount
        when 'fulfilling' then l.supply = 'manual' or p.status in ('pending', 'accepted') or exists (
          select from cases where kind = 'purchase_failed' and subject = l.line_no and status = 'open'
        )
      end is not true`,
  },
  {
    rule: 'Every live purchase belongs to a line that wants it',
    rule_zh: '每笔有效采购都对应需要它的子订单',
    breaches: sql`
      select format('purchase %s is %s, but its line is %s', u.number, u.status, l.status) as breach
      from purchases u join procurements p on p.id = u.procurement_id join order_lines l on l.id = p.line_id
      where (u.status in ('unknown', 'accepted') and l.status <> 'fulfilling')
        or (u.status = 'delivered' and l.status <> 'delivered')`,
  },
];

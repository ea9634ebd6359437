import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';

export const discountSubject = defineSubject({
  activities: {},
  audit: [
    {
      rule: 'Every discount that stands is on the ledger',
      rule_zh: '每笔有效的优惠都已记账',
      breaches: sql`
        select format(
          'order %s gave %s off, but the ledger has %s',
          (select order_no from orders where id = order_id), coalesce(given, 0), coalesce(booked, 0)
        ) as breach
        from (
          select order_id, sum(promotion_discount + coupon_discount) as given
          from order_lines l join orders o on o.id = l.order_id
          where paid_at is not null and promotion_discount + coupon_discount > 0 and not is_discount_undone(l)
          group by order_id
        ) lines
        full join (
          select order_id, -sum(amount) as booked from ledger_transfers t
          join ledger_entries e on e.transfer_id = t.id and e.account = 'discounts' group by order_id
        ) ledger using (order_id)
        where coalesce(given, 0) <> coalesce(booked, 0)`,
    },
    {
      rule: 'No coupon is used beyond its limit',
      rule_zh: '没有优惠券超出使用次数上限',
      breaches: sql`
        select format('coupon %s has %s uses of %s', c.id, earlier_uses + count(*), usage_limit) as breach
        from coupons c join standing_coupon_uses u on u.coupon_id = c.id
        where usage_limit > 0 group by c.id having earlier_uses + count(*) > usage_limit`,
    },
    {
      rule: 'Every redeemed gift card was credited once, to whoever redeemed it',
      rule_zh: '每张已兑换的礼品卡只向兑换人入账一次',
      breaches: sql`
        select format('%s is worth %s, but credited %s', key, coalesce(worth, 0), coalesce(credited, 0)) as breach
        from (
          select 'gift-card:' || g.id as key, 'wallet:' || redeemed_by as account, amount as worth
          from gift_cards g join gift_card_batches b on b.id = g.batch_id
          where status = 'redeemed' and redeemed_by is not null
        ) cards
        full join (
          select key, target.account, target.amount as credited from ledger_entries source
          join ledger_transfers t on t.id = source.transfer_id
          join ledger_entries target on target.transfer_id = t.id and target.account <> source.account
          where source.account = 'gift_cards'
        ) ledger using (key, account)
        where worth is distinct from credited`,
    },
  ],
});

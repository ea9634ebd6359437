import Big from 'big.js';
import { sql } from 'kysely';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import type { Site } from '../../platform/site.js';
import { lastDays } from './last-days.js';

interface Takings {
  orders: number;
  sales: Money;
  refunds: Money;
  cost: Money;
  gateway_fees: Money;
  fee_income: Money;
  lines_without_cost: number;
}

/**
 * Sales, costs and fees, from the ledger and from the recorded cost of own goods. All of an order counts on the day
 * that it was placed, so that a day's profit sets its sales against their own cost.
 */
export async function readTakings(site: Site, dayCount: number) {
  const { timeZone, firstDay, dayOf, include } = await lastDays(site, dayCount);

  const { rows } = await sql<Takings & { day: string }>`
    with placed as (
      select id, ${dayOf('created_at')} as day from orders where ${include('created_at')}
    ), transfers as (
      select t.id, t.order_id, t.reason, day from placed join ledger_transfers t on t.order_id = placed.id
      union all
      select id, null, reason, ${dayOf('created_at')} from ledger_transfers where order_id is null and ${include('created_at')}
    ), booked as (
      select day,
        count(distinct order_id) filter (where account = 'sales') as orders,
        sum(amount) filter (where account = 'sales') as sales,
        -sum(amount) filter (where account = 'sales' and amount < 0) as refunds,
        -- What the shop adds to a short payment leaves its account, where every other cost enters it.
        sum(case when starts_with(reason, 'payment_shortfall') then -amount else amount end)
          filter (where account in ('purchases', 'write_offs')) as spent,
        -sum(amount) filter (where account = 'fees' and amount < 0) as gateway_fees,
        sum(amount) filter (where account = 'fees' and amount > 0) as fee_income
      from transfers join ledger_entries on transfer_id = transfers.id
      where account in ('sales', 'purchases', 'write_offs', 'fees')
      group by day
    ), own_goods as (
      select day, sum(cost) as own_cost, count(*) filter (where cost is null) as lines_without_cost
      from placed join order_lines on order_id = placed.id
      where status in ('fulfilling', 'delivered') and (supply <> 'supplier' or status = 'fulfilling' and not exists (
        select from ledger_transfers t where t.order_id = placed.id and t.reason = 'supplier_charge'))
      group by day
    )
    select to_char(day, 'YYYY-MM-DD') as day, coalesce(orders, 0) as orders,
      coalesce(sales, 0.00) as sales, coalesce(refunds, 0.00) as refunds,
      coalesce(spent, 0.00) + coalesce(own_cost, 0.00) as cost,
      coalesce(gateway_fees, 0.00) as gateway_fees, coalesce(fee_income, 0.00) as fee_income,
      coalesce(lines_without_cost, 0) as lines_without_cost
    from (select ${firstDay} + n as day from generate_series(0, ${dayCount - 1}::int) n) calendar
    left join booked using (day) left join own_goods using (day)
    order by calendar.day`.execute(site.db);

  const days = rows.map(withProfit);
  return { currency: site.config.currency, time_zone: timeZone, days, total: withProfit(totalOf(rows)) };
}

function totalOf(days: Takings[]): Takings {
  const count = (name: 'orders' | 'lines_without_cost') => days.reduce((sum, day) => sum + day[name], 0);
  return {
    orders: count('orders'),
    sales: sumOf(days.map((day) => day.sales)),
    refunds: sumOf(days.map((day) => day.refunds)),
    cost: sumOf(days.map((day) => day.cost)),
    gateway_fees: sumOf(days.map((day) => day.gateway_fees)),
    fee_income: sumOf(days.map((day) => day.fee_income)),
    lines_without_cost: count('lines_without_cost'),
  };
}

function withProfit<Figures extends Takings>(figures: Figures) {
  const margin = new Big(figures.sales).minus(figures.cost);
  const profit = margin.minus(figures.gateway_fees).plus(figures.fee_income);
  return { ...figures, margin: toMoney(margin), profit: toMoney(profit) };
}

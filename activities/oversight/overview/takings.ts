import Big from 'big.js';
import { sql } from 'kysely';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';

interface Takings {
  orders: number;
  sales: Money;
  cost: Money;
}

/**
 * Sales less refunds, and what suppliers charged less their refunds, from the ledger. All of an order counts on the day
 * that it was placed, so that a day's margin sets its sales against their own cost.
 */
export async function readTakings(site: Site, dayCount: number) {
  const { time_zone } = await readSettings(site, generalSettings);
  const today = sql`(${site.now()}::timestamptz at time zone ${time_zone})::date`;
  const firstDay = sql`(${today} - ${dayCount - 1}::int)`;

  const { rows } = await sql<Takings & { day: string }>`
    with by_order as (
      select (o.created_at at time zone ${time_zone})::date as day,
        sum(e.amount) filter (where e.account = 'sales') as sales,
        sum(e.amount) filter (where e.account <> 'sales') as cost
      from orders o
      join ledger_transfers t on t.order_id = o.id
      join ledger_entries e on e.transfer_id = t.id and e.account in ('sales', 'purchases', 'write_offs')
      -- A day early, because some zones have two midnights when their clocks go back.
      where o.created_at >= (${firstDay} - 1)::timestamp at time zone ${time_zone}
      group by o.id
    )
    select to_char(calendar.day, 'YYYY-MM-DD') as day, count(by_order.sales) as orders,
      coalesce(sum(sales), 0.00) as sales, coalesce(sum(cost), 0.00) as cost
    from (select ${firstDay} + n as day from generate_series(0, ${dayCount - 1}::int) n) calendar
    left join by_order using (day)
    group by calendar.day order by calendar.day`.execute(site.db);

  const sales = sumOf(rows.map((day) => day.sales));
  const cost = sumOf(rows.map((day) => day.cost));
  const orders = rows.reduce((sum, day) => sum + day.orders, 0);
  const total = withMargin({ orders, sales, cost });

  return { currency: site.config.currency, time_zone, days: rows.map(withMargin), total };
}

function withMargin<Figures extends Takings>(figures: Figures) {
  return { ...figures, margin: toMoney(new Big(figures.sales).minus(figures.cost)) };
}

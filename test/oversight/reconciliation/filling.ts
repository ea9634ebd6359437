import pg from 'pg';

/** The supplier's order that the `n`th filled purchase is. */
export const filledOrder = (n) => ({
  order_id: n,
  order_no: `DJ${n}`,
  status: 'completed',
  amount: '8.00',
  currency: 'CNY',
  fulfillment: { payload: 'SECRET-FILLED' },
});

/** Stores `count` resold orders as delivered sales would have left them, with books that balance. */
export async function fillPurchases(databaseUrl, vault, { buyerId, skuId, connectionId, count }) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(
    `with sold as (
      insert into orders (order_no, buyer_id, source, status, amount, currency, paid_at)
      select 'WSFILLED' || lpad(n::text, 12, '0'), $1, 'peer', 'completed', 10, 'CNY', now()
      from generate_series(1, $4::int) n returning id, order_no
    ), lines as (
      insert into order_lines (order_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type, supply,
        quantity, unit_price, amount, status, sealed_payload, delivered_at)
      select id, order_no || '-01', 1, $2, '{}', '{}', 'auto', 'supplier', 1, 10, 10, 'delivered', $5, now()
      from sold returning id, order_id, line_no
    ), procured as (
      insert into procurements (line_id, order_id, line_no, sku_id, trace_id, status, connection_id)
      select id, order_id, line_no, $2, line_no, 'delivered', $3 from lines returning id, line_no
    ), bought as (
      insert into purchases (procurement_id, round, number, connection_id, source_id, supplier_sku_id, status,
        supplier_order_id, listed_amount, amount, currency, exchange_rate, cost)
      select id, 1, line_no, $3, 1, 1, 'delivered', substr(line_no, 9, 12)::int, 8, 8.00, 'CNY', 1, 8 from procured
    ), charged as (
      insert into ledger_transfers (key, reason, order_id) select 'order:' || order_no, 'purchase', id from sold
      returning id
    )
    insert into ledger_entries (transfer_id, account, amount)
    select id, account, amount from charged, (values ('adjustments', -10), ('sales', 10)) sides (account, amount)`,
    [buyerId, skuId, connectionId, count, vault.seal('SECRET-FILLED')],
  );
  await client.query('analyze');
  await client.end();
}

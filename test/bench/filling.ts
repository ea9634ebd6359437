import pg from 'pg';

async function runSql(site, statements) {
  const client = new pg.Client(site.env.DATABASE_URL);
  await client.connect();
  for (const statement of statements) await client.query(statement);
  await client.end();
}

export function fillCatalogue(site, count) {
  return runSql(site, [
    `with made as (
      insert into products (slug, title, description, tags, fulfillment_type)
      select 'filler-' || n, jsonb_build_object('zh-CN', '商品 ' || n, 'en', 'Product ' || n),
        '{"zh-CN": "自动发货，即买即用", "en": "Delivered at once"}', '{hot}', 'auto'
      from generate_series(1, ${count}) n returning id
    )
    insert into skus (product_id, sku_code, price, supply) select id, 'DEFAULT', 9.90, 'cards' from made`,
    'analyze',
  ]);
}

/** Stores `count` finished orders, each with its line, card and ledger entries, as that many sales would have. */
export function fillHistory(site, buyerId, skuId, count) {
  return runSql(site, [
    `insert into orders (order_no, buyer_id, source, request_key, status, amount, currency, downstream_order_no, paid_at)
    select 'WS' || to_char(now() - (${count} - n) * interval '30 s', 'YYMMDD') || upper(left(md5(n::text), 12)), ${buyerId}, 'peer',
      'peer:${buyerId}:' || md5(n::text)::uuid, 'completed', 10, 'XXX', md5(n::text)::uuid, now()
    from generate_series(1, ${count}) n`,
    `insert into order_lines (
      order_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type, supply, quantity, unit_price, amount, status, delivered_at
    )
    select id, order_no || '-01', 1, ${skuId}, '{"en": "Goods"}', '{}', 'auto', 'cards', 1, 10, 10, 'delivered', now()
    from orders where currency = 'XXX' order by id`,
    `insert into cards (sku_id, batch_id, sealed_secret, fingerprint, line_id)
    select ${skuId}, 1, (select sealed_secret from cards limit 1), decode(md5(line_no), 'hex'), l.id
    from order_lines l join orders o on o.id = l.order_id and o.currency = 'XXX' order by l.id`,
    `with made as (
      insert into ledger_transfers (key, reason, order_id)
      select 'order:' || order_no, 'purchase', id from orders where currency = 'XXX' order by id returning id
    )
    insert into ledger_entries (transfer_id, account, amount)
    select id, account, amount from made, (values ('wallet:${buyerId}', -10), ('sales', 10)) sides (account, amount)`,
    'vacuum analyze',
    'checkpoint',
  ]);
}

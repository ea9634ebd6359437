-- A sale also records its cost and books its discounts, still in one statement.

-- What one card of a batch cost: the batch's own figure, or else its SKU's.
create function card_cost(batch bigint) returns numeric language plpgsql stable as $$
begin
  return (select coalesce(b.unit_cost, s.own_cost) from card_batches b join skus s on s.id = b.sku_id where b.id = batch);
end $$;

create or replace function hold_stock(for_order bigint) returns void language plpgsql as $$
declare
  line record;
  held int;
  cards_cost numeric;
begin
  for line in select id, sku_id, supply, quantity, cost from order_lines where order_id = for_order order by sku_id, id loop
    if line.supply = 'cards' then
      with taken as (
        update cards set line_id = line.id where id = any (array(
          select id from cards where sku_id = line.sku_id and line_id is null and not is_void
          order by id limit line.quantity for update skip locked
        ))
        returning batch_id
      )
      select count(*), sum(card_cost(batch_id)) into held, cards_cost from taken;

      if cards_cost is distinct from line.cost then
        update order_lines set cost = cards_cost where id = line.id;
      end if;
    elsif line.supply = 'text' or (select stock is null from skus where id = line.sku_id) then
      held := line.quantity;
    else
      update skus set stock = stock - line.quantity where id = line.sku_id and stock >= line.quantity;
      held := case when found then line.quantity else 0 end;
    end if;

    if held < line.quantity then
      raise exception 'SKU % has too little stock', line.sku_id using errcode = 'WS002';
    end if;
  end loop;
end $$;

create or replace function insert_order(draft jsonb, lines jsonb, is_paid boolean default false) returns bigint language plpgsql as $$
declare
  new_id bigint;
  -- Right for an order of one line. `refresh_order` corrects it for others.
  likely_status text := case
    when not is_paid then 'pending_payment'
    when status_once_paid(lines -> 0 ->> 'supply') = 'delivered' then 'completed'
    else 'fulfilling'
  end;
begin
  insert into orders (
    order_no, buyer_id, source, request_key, amount, currency,
    downstream_order_no, trace_id, callback_url, awaits_receipt, notify_email, expires_at, status, paid_at
  )
  select
    order_no, buyer_id, source, request_key, amount, currency,
    downstream_order_no, trace_id, callback_url, awaits_receipt, notify_email, expires_at,
    likely_status, case when is_paid then now() end
  from jsonb_populate_record(null::orders, draft)
  on conflict (request_key) do nothing returning id into new_id;

  if new_id is not null then
    insert into order_lines (
      order_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type,
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload,
      cost, promotion_discount, coupon_discount, status, delivered_at
    )
    select
      new_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type,
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload,
      cost, coalesce(promotion_discount, 0), coalesce(coupon_discount, 0),
      case when is_paid then status_once_paid(supply) else 'pending_payment' end,
      case when is_paid and status_once_paid(supply) = 'delivered' then now() end
    from jsonb_populate_recordset(null::order_lines, lines);
  end if;
  return new_id;
end $$;

create or replace function charge_order(for_order bigint) returns void language plpgsql as $$
declare
  paid orders := refresh_order(for_order);
begin
  if paid.status <> 'completed' then
    -- Other callers may reuse a trace id freely, so only one that a Waystation minted can reveal a loop.
    with started as (
      insert into procurements (line_id, order_id, line_no, sku_id, trace_id)
      select id, order_id, line_no, sku_id,
        case when paid.trace_id ~ '^ws-[0-9a-f-]{36}$' then paid.trace_id else 'ws-' || gen_random_uuid() end
      from order_lines where order_id = for_order and supply = 'supplier'
      returning line_no, sku_id
    )
    insert into outbox (workflow, key, order_no, counterparty)
    select 'procurement', line_no, paid.order_no, (
      select c.name from sku_sources s join connections c on c.id = s.connection_id
      where s.sku_id = started.sku_id order by s.is_enabled desc, s.position, s.id limit 1
    )
    from started;
  end if;

  perform book_discounts(for_order);
  perform post_transfer(
    'order:' || paid.order_no, 'wallet:' || paid.buyer_id, 'sales', paid.amount, 'purchase', for_order, null
  );
end $$;

-- A sale is these functions in one statement, so a busy wallet is locked for a commit and not for round trips.
-- Locks are taken in one order everywhere: the order, then stock, then the wallet.

create function hold_stock(for_order bigint) returns void language plpgsql as $$
declare
  line record;
  held int;
begin
  for line in select id, sku_id, supply, quantity from order_lines where order_id = for_order order by sku_id, id loop
    if line.supply = 'cards' then
      update cards set line_id = line.id where id = any (array(
        select id from cards where sku_id = line.sku_id and line_id is null and not is_void
        order by id limit line.quantity for update skip locked
      ));
      get diagnostics held = row_count;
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

-- Stores an unpaid order. Returns null if its request key has an order already.
create function insert_order(draft jsonb, lines jsonb) returns bigint language plpgsql as $$
declare
  new_id bigint;
begin
  insert into orders (
    order_no, buyer_id, source, request_key, amount, currency,
    downstream_order_no, trace_id, callback_url, notify_email, expires_at
  )
  select
    order_no, buyer_id, source, request_key, amount, currency,
    downstream_order_no, trace_id, callback_url, notify_email, expires_at
  from jsonb_populate_record(null::orders, draft)
  on conflict (request_key) do nothing returning id into new_id;

  if new_id is not null then
    insert into order_lines (
      order_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type,
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload
    )
    select
      new_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type,
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload
    from jsonb_populate_recordset(null::order_lines, lines);
  end if;
  return new_id;
end $$;

-- Asks for the order's current state to be sent to its buyer, if they gave a callback URL.
create function queue_callback(for_order orders) returns void language plpgsql as $$
declare
  new_revision int;
begin
  insert into callbacks (order_id) values (for_order.id)
  on conflict (order_id) do update
  set status = 'pending', revision = callbacks.revision + 1, attempts = 0, updated_at = now()
  returning revision into new_revision;

  insert into outbox (workflow, key, signal, order_no, counterparty) values (
    'callback', for_order.order_no, case when new_revision > 1 then 'orderChanged' end,
    for_order.order_no, 'buyer ' || for_order.buyer_id
  );
end $$;

-- Derives an order's status from its lines, and tells the buyer of news. The caller holds the order's lock.
create function refresh_order(for_order bigint, paid_now boolean default false) returns void language plpgsql as $$
declare
  new_status text;
  has_unmailed boolean;
  changed orders;
begin
  select
    case
      when every(status = 'canceled') then 'canceled'
      when bool_or(status = 'pending_payment') then 'pending_payment'
      when bool_or(status = 'fulfilling') and bool_or(status = 'delivered') then 'partially_delivered'
      when bool_or(status = 'fulfilling') then 'fulfilling'
      when every(refunded_amount = amount) then 'refunded'
      when bool_or(refunded_amount > 0) then 'partially_refunded'
      when every(fulfillment_type = 'auto') then 'completed'
      else 'delivered'
    end,
    bool_or(status = 'delivered' and mailed_at is null)
  into new_status, has_unmailed
  from order_lines where order_id = for_order;

  update orders set status = new_status, paid_at = case when paid_now then now() else paid_at end
  where id = for_order returning * into changed;

  -- That an order is paid and under way is no news: the reply that made it said so.
  if changed.callback_url is not null and changed.paid_at is not null and new_status <> 'fulfilling' then
    perform queue_callback(changed);
  end if;

  if changed.notify_email is not null and has_unmailed then
    insert into outbox (workflow, key, signal, order_no)
    values ('deliveryMail', changed.order_no, 'orderChanged', changed.order_no);
  end if;
end $$;

-- Pays an order that holds its stock from its buyer's wallet, delivers own stock and starts buying the rest.
-- Returns false if the order is not waiting for payment.
create function pay_order(for_order bigint) returns boolean language plpgsql as $$
declare
  unpaid orders;
  has_resold boolean;
begin
  select * into unpaid from orders where id = for_order and status = 'pending_payment' for no key update;
  if not found then
    return false;
  end if;

  with paid as (
    update order_lines set
      status = case when supply in ('cards', 'text') then 'delivered' else 'fulfilling' end,
      delivered_at = case when supply in ('cards', 'text') then now() end
    where order_id = for_order returning supply
  )
  select bool_or(supply = 'supplier') into has_resold from paid;

  if has_resold then
    -- Other callers may reuse a trace id freely, so only one that a Waystation minted can reveal a loop.
    with started as (
      insert into procurements (line_id, order_id, line_no, sku_id, trace_id)
      select id, order_id, line_no, sku_id,
        case when unpaid.trace_id ~ '^ws-[0-9a-f-]{36}$' then unpaid.trace_id else 'ws-' || gen_random_uuid() end
      from order_lines where order_id = for_order and supply = 'supplier'
      returning line_no, sku_id
    )
    insert into outbox (workflow, key, order_no, counterparty)
    select 'procurement', line_no, unpaid.order_no, (
      select c.name from sku_sources s join connections c on c.id = s.connection_id
      where s.sku_id = started.sku_id order by s.is_enabled desc, s.position, s.id limit 1
    )
    from started;
  end if;

  perform refresh_order(for_order, paid_now => true);
  perform post_transfer(
    'order:' || unpaid.order_no, 'wallet:' || unpaid.buyer_id, 'sales', unpaid.amount, 'purchase', for_order, null
  );
  return true;
end $$;

-- Stores an order and holds its stock, and with `pay` also pays it. Returns null for a repeated request.
create function place_order(draft jsonb, lines jsonb, pay boolean) returns bigint language plpgsql as $$
declare
  new_id bigint := insert_order(draft, lines);
begin
  if new_id is not null then
    perform hold_stock(new_id);
    if pay then
      perform pay_order(new_id);
    end if;
  end if;
  return new_id;
end $$;

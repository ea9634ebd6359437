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

-- Own stock is delivered by the payment itself.
create function status_once_paid(supply text) returns text language sql immutable
return case when supply in ('cards', 'text') then 'delivered' else 'fulfilling' end;

-- Stores an order. Returns null if its request key has an order already.
-- One that is paid at once is written as it will stand, since changing a status writes every index again.
create function insert_order(draft jsonb, lines jsonb, is_paid boolean default false) returns bigint language plpgsql as $$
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
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload, status, delivered_at
    )
    select
      new_id, line_no, product_id, sku_id, title, spec_values, fulfillment_type,
      supply, quantity, unit_price, amount, sealed_form_data, sealed_payload,
      case when is_paid then status_once_paid(supply) else 'pending_payment' end,
      case when is_paid and status_once_paid(supply) = 'delivered' then now() end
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

  insert into outbox (workflow, key, signal, order_no, counterparty, available_at) values (
    'callback', for_order.order_no, case when new_revision > 1 then 'orderChanged' end,
    for_order.order_no, 'buyer ' || for_order.buyer_id,
    case when new_revision = 1 and for_order.awaits_receipt then now() + interval '5 seconds' else now() end
  );
end $$;

-- Derives an order's status from its lines, and tells the buyer of news. The caller holds the order's lock.
create function refresh_order(for_order bigint) returns orders language plpgsql as $$
declare
  new_status text;
  has_unmailed boolean;
  fresh orders;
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

  select * into fresh from orders where id = for_order;
  if fresh.status <> new_status then
    update orders set status = new_status where id = for_order returning * into fresh;
  end if;

  -- That an order is paid and under way is no news: the reply that made it said so.
  if fresh.callback_url is not null and fresh.paid_at is not null and new_status <> 'fulfilling' then
    perform queue_callback(fresh);
  end if;

  if fresh.notify_email is not null and has_unmailed then
    insert into outbox (workflow, key, signal, order_no)
    values ('deliveryMail', fresh.order_no, 'orderChanged', fresh.order_no);
  end if;
  return fresh;
end $$;

-- For an order that has just been marked paid: starts buying its resold lines, and charges its buyer's wallet.
create function charge_order(for_order bigint) returns void language plpgsql as $$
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

  perform post_transfer(
    'order:' || paid.order_no, 'wallet:' || paid.buyer_id, 'sales', paid.amount, 'purchase', for_order, null
  );
end $$;

-- Pays an order that holds its stock. Returns false if the order is not waiting for payment.
create function pay_order(for_order bigint) returns boolean language plpgsql as $$
begin
  update orders set paid_at = now() where id = for_order and status = 'pending_payment';
  if not found then
    return false;
  end if;

  update order_lines set
    status = status_once_paid(supply),
    delivered_at = case when status_once_paid(supply) = 'delivered' then now() end
  where order_id = for_order;

  perform charge_order(for_order);
  return true;
end $$;

-- Stores an order and holds its stock, and with `pay` also pays it. Returns null for a repeated request.
create function place_order(draft jsonb, lines jsonb, pay boolean) returns bigint language plpgsql as $$
declare
  new_id bigint := insert_order(draft, lines, pay);
begin
  if new_id is not null then
    perform hold_stock(new_id);
    if pay then
      perform charge_order(new_id);
    end if;
  end if;
  return new_id;
end $$;

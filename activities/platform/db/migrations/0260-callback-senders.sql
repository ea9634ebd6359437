-- A pending callback belongs to one workflow, and only that one may hand it on. With no key, it is the order's own.
-- A step can run again while its request is still out, so a lease keeps an old state from overtaking a newer one.
alter table callbacks
  add column sender text not null default 'callback' check (sender in ('buyerCallbacks', 'procurement', 'callback')),
  add column sender_key text,
  add column due_at timestamptz not null default now(),
  add column sending_until timestamptz;

create index callbacks_to_send on callbacks (sender_key, due_at) where status = 'pending';

create or replace function queue_callback(for_order orders) returns void language plpgsql as $$
declare
  just_bought text;
  queued callbacks;
begin
  -- The procurement that brought the goods is still running, so it can tell the buyer too.
  if for_order.paid_at <> now() and for_order.awaits_receipt is not true then
    select p.line_no into just_bought from order_lines l join procurements p on p.line_id = l.id
    where l.order_id = for_order.id and l.delivered_at = now() and p.status = 'delivered';
  end if;

  insert into callbacks as earlier (order_id, sender, sender_key, due_at) values (
    for_order.id,
    case when just_bought is null then 'buyerCallbacks' else 'procurement' end,
    coalesce(just_bought, for_order.buyer_id::text),
    case when for_order.awaits_receipt then now() + interval '5 seconds' else now() end
  )
  on conflict (order_id) do update set
    status = 'pending', revision = earlier.revision + 1, attempts = 0, updated_at = now(), due_at = now(),
    sender = case when earlier.status = 'pending' then earlier.sender else excluded.sender end,
    sender_key = case when earlier.status = 'pending' then earlier.sender_key else excluded.sender_key end
  returning * into queued;

  -- A procurement is told of its delivery already.
  if queued.sender <> 'procurement' or queued.revision > 1 then
    insert into outbox (workflow, key, signal, order_no, counterparty, available_at) values (
      queued.sender, coalesce(queued.sender_key, for_order.order_no),
      case when queued.sender = 'procurement' then 'supplierReported' else 'orderChanged' end,
      for_order.order_no, 'buyer ' || for_order.buyer_id, queued.due_at
    );
  end if;
end $$;

-- Ends the wait of a request that is held for this order's goods: they have come, or will not come at once.
create function announce_procurement() returns trigger language plpgsql as $$
begin
  perform pg_notify('procurements', new.order_id::text);
  return null;
end $$;

create trigger announce_procurement after update on procurements for each row
when (old.status = 'pending' and (new.status <> 'pending' or new.turn_at is not null))
execute function announce_procurement();

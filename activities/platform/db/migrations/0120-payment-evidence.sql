-- What the gateway keeps of each payment, for one that does not report it.
alter table channels
  add gateway_fee_percent numeric not null default 0 check (gateway_fee_percent between 0 and 100),
  add gateway_fee_fixed numeric(16, 2) not null default 0 check (gateway_fee_fixed >= 0);

alter table payments
  -- The payer's address, until it is sent to the gateway, and their address or IPv6 /64, while the attempt is watched.
  add payer_ip text,
  add payer_network text,
  -- It was opened while its channel used test coins, and the channel has real settings now.
  add is_test boolean not null default false,
  -- When the buyer last came back from the cashier.
  add returned_at timestamptz,
  add problem_fact jsonb,
  add review_fact jsonb;

create index on payments (payer_network) where payer_network is not null;

alter table webhooks add reason_fact jsonb;

-- Orders are paid and canceled by code that knows nothing of gateways. The attempts left open must then be closed there.
create function wake_open_payments() returns trigger language plpgsql as $$
begin
  insert into outbox (workflow, key, signal, order_no)
  select 'payment', reference, 'orderChanged', new.order_no
  from payments where order_id = new.id and status in ('creating', 'waiting') and received = 0;
  return null;
end $$;

create trigger wake_open_payments after update of status on orders for each row
when (old.status = 'pending_payment' and new.status <> 'pending_payment')
execute function wake_open_payments();

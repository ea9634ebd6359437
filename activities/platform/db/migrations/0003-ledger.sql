-- Only wallets keep a balance in a row. A house account is the sum of its entries, so no order waits on one.
create table wallets (
  buyer_id bigint primary key references buyers,
  balance numeric(16, 2) not null default 0 check (balance >= 0)
) with (fillfactor = 50);

create function open_wallet() returns trigger language plpgsql as $$
begin
  insert into wallets (buyer_id) values (new.id);
  return null;
end $$;

create trigger open_wallet after insert on buyers for each row execute function open_wallet();

create table ledger_transfers (
  id bigint generated always as identity primary key,
  key text not null unique,
  reason text not null,
  order_id bigint,
  memo text,
  created_at timestamptz not null default now()
);

create index on ledger_transfers (order_id) where order_id is not null;

create table ledger_entries (
  id bigint generated always as identity,
  transfer_id bigint not null references ledger_transfers,
  account text not null,
  amount numeric(16, 2) not null check (amount <> 0),
  balance_after numeric(16, 2),
  primary key (transfer_id, account)
);

create index on ledger_entries (account, id);

create function refuse_change() returns trigger language plpgsql as $$
begin
  raise exception '% is append-only', tg_table_name;
end $$;

create trigger append_only before update or delete or truncate on ledger_transfers execute function refuse_change();
create trigger append_only before update or delete or truncate on ledger_entries execute function refuse_change();

-- Returns the wallet's new balance, or null for a house account.
create function apply_to_wallet(account text, change numeric) returns numeric language plpgsql as $$
declare
  new_balance numeric;
begin
  if not starts_with(account, 'wallet:') then
    return null;
  end if;

  update wallets set balance = balance + change
  where buyer_id = substr(account, length('wallet:') + 1)::bigint and balance + change >= 0
  returning balance into new_balance;

  if not found then
    raise exception 'the wallet balance is too low' using errcode = 'WS001';
  end if;
  return new_balance;
end $$;

-- Moves money once per key. Returns false for a repeat, and refuses a repeat that differs from the first.
create function post_transfer(
  transfer_key text, source text, target text, total numeric, why text, for_order bigint, note text
) returns boolean language plpgsql as $$
declare
  new_id bigint;
  source_balance numeric;
  target_balance numeric;
begin
  if total < 0 then
    raise exception 'a transfer cannot be negative';
  elsif total = 0 then
    return false;
  end if;

  insert into ledger_transfers (key, reason, order_id, memo) values (transfer_key, why, for_order, note)
  on conflict (key) do nothing returning id into new_id;

  if new_id is null then
    if 2 <> (
      select count(*) from ledger_transfers t join ledger_entries e on e.transfer_id = t.id
      where t.key = transfer_key and (e.account, e.amount) in ((source, -total), (target, total))
    ) then
      raise exception 'this idempotency key was already used for a different transfer' using errcode = 'WS003';
    end if;
    return false;
  end if;

  -- The wallets are locked before the entries take their ids, so a statement's balances are in order.
  source_balance := apply_to_wallet(source, -total);
  target_balance := apply_to_wallet(target, total);
  insert into ledger_entries (transfer_id, account, amount, balance_after)
  values (new_id, source, -total, source_balance), (new_id, target, total, target_balance);
  return true;
end $$;

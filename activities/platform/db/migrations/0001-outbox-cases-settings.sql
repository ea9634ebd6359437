create table settings (
  name text primary key,
  sealed_value bytea not null,
  updated_at timestamptz not null default now()
);

-- Messages for workflows, written in the transaction of the facts that they announce.
create table outbox (
  id bigint generated always as identity primary key,
  workflow text not null,
  key text not null,
  signal text,
  order_no text,
  counterparty text,
  attempts int not null default 0,
  last_error text,
  available_at timestamptz not null default now(),
  created_at timestamptz not null default now()
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

-- The order in which the relay takes them.
create index outbox_turns on outbox ((signal is null), id);

create function wake_relay() returns trigger language plpgsql as $$
begin
  notify outbox;
  return null;
end $$;

-- Rows that come due later are found by the relay's poll.
create trigger wake_relay after insert on outbox for each row when (new.available_at <= now())
execute function wake_relay();

create table cases (
  id bigint generated always as identity primary key,
  kind text not null,
  subject text not null,
  status text not null default 'open' check (status in ('open', 'closed')),
  reason text not null,
  reason_zh text not null,
  details jsonb not null default '{}',
  actions jsonb not null default '[]',
  order_id bigint,
  opened_at timestamptz not null default now(),
  closed_at timestamptz,
  closed_by text,
  resolution text
);

create unique index one_open_case on cases (kind, subject) where status = 'open';
create index on cases (kind, subject);
create index on cases (status, id);
create index on cases (order_id) where order_id is not null;

-- One merchant account at one gateway.
create table channels (
  id bigint generated always as identity primary key,
  name text not null unique,
  gateway text not null,
  sealed_settings bytea not null,
  webhook_token text not null unique,
  is_enabled boolean not null,
  -- The site's currency for one unit of the channel's. Null follows the gateway's own rate.
  exchange_rate numeric check (exchange_rate > 0),
  fee_percent numeric not null check (fee_percent between 0 and 100),
  fee_fixed numeric(16, 2) not null check (fee_fixed >= 0),
  min_amount numeric(16, 2) not null,
  max_amount numeric(16, 2) check (max_amount >= min_amount),
  position int not null,
  created_at timestamptz not null default now()
);

-- One attempt to pay an order or top up a wallet. `amount`, `fee` and the three `credited` columns are in the
-- site's currency; `asked`, `due` and `received` are in `currency`.
create table payments (
  id bigint generated always as identity primary key,
  reference text not null unique,
  request_key text not null unique,
  channel_id bigint not null references channels,
  buyer_id bigint not null references buyers,
  order_id bigint references orders,
  status text not null default 'creating' check (status in (
    'creating', 'waiting', 'confirming', 'short', 'review', 'paid', 'expired', 'failed'
  )),
  outcome text check (outcome in ('exact', 'short', 'excess', 'late', 'second')),
  amount numeric(16, 2) not null check (amount > 0),
  fee numeric(16, 2) not null check (fee >= 0),
  exchange_rate numeric not null check (exchange_rate > 0),
  currency text not null,
  asked numeric not null check (asked > 0),
  due numeric not null check (due > 0),
  received numeric not null default 0,
  credited numeric(16, 2) not null default 0,
  credited_fee numeric(16, 2) not null default 0,
  -- What the shop gave of its own, when an operator accepted a short payment.
  credited_by_shop numeric(16, 2) not null default 0,
  is_accepted boolean not null default false,
  paid_order boolean not null default false,
  checkout jsonb,
  sealed_payer bytea,
  is_mobile boolean not null,
  gateway_id text,
  gateway_status text,
  gateway_fee numeric,
  tx_hash text,
  problem text,
  review_reason text,
  confirmed_by text,
  created_at timestamptz not null,
  expires_at timestamptz not null,
  submitted_at timestamptz,
  -- Since when a signed webhook has reported money that is not credited.
  claimed_paid_at timestamptz,
  -- When the last webhook came, until the gateway has answered a query about it.
  prompted_at timestamptz,
  paid_at timestamptz,
  closed_at timestamptz,
  ended_at timestamptz,
  unique (channel_id, gateway_id)
);

create index on payments (status, id);
create index on payments (channel_id, id);
create index on payments (buyer_id, id);
create index on payments (order_id) where order_id is not null;
create index on payments (gateway_id) where gateway_id is not null;
create index on payments (tx_hash) where tx_hash is not null;
create index on payments (created_at);
create index watched_payments on payments (buyer_id) where ended_at is null;
create unique index one_payment_pays_an_order on payments (order_id) where paid_order;

-- Where a transfer on the chain names no order, this lets it pay only one.
create table claimed_transfers (
  tx_hash text primary key,
  payment_id bigint not null references payments
);

-- Copies of one webhook share a row. `unmatched` is an unsigned one that names no payment of ours.
create table webhooks (
  id bigint generated always as identity primary key,
  channel_id bigint not null references channels on delete cascade,
  status text not null check (status in ('accepted', 'unmatched', 'refused')),
  digest bytea not null,
  sealed_body bytea not null,
  reason text,
  reference text,
  payment_id bigint references payments,
  report jsonb,
  copies int not null default 1,
  created_at timestamptz not null default now(),
  unique (channel_id, digest)
);

create index on webhooks (channel_id, id);
create index on webhooks (status, id);
create index untrusted_webhooks on webhooks (channel_id, id) where status <> 'accepted';
create index on webhooks (payment_id) where payment_id is not null;
create index on webhooks (reference) where reference is not null;
create index on webhooks (created_at);

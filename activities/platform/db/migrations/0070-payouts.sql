-- A channel with no row here sends no payouts.
create table payout_terms (
  channel_id bigint primary key references channels on delete cascade,
  is_enabled boolean not null,
  is_offered_to_buyers boolean not null,
  exchange_rate numeric not null check (exchange_rate > 0),
  fee_fixed numeric(16, 2) not null check (fee_fixed >= 0),
  fee_percent numeric not null check (fee_percent between 0 and 100),
  min_amount numeric(16, 2) not null,
  max_amount numeric(16, 2)
);

create table payouts (
  id bigint generated always as identity primary key,
  reference text not null unique,
  request_key text not null unique,
  kind text not null check (kind in ('withdrawal', 'payout', 'refund')),
  status text not null check (status in (
    'awaiting_approval', 'approved', 'submitting', 'accepted', 'unknown', 'paid', 'failed', 'rejected', 'canceled'
  )),
  channel_id bigint not null references channels,
  buyer_id bigint references buyers,
  payment_id bigint references payments,
  refund_of text,
  amount numeric(16, 2) not null check (amount > 0),
  fee numeric(16, 2) not null check (fee >= 0),
  exchange_rate numeric not null,
  send_amount numeric not null check (send_amount > 0),
  send_currency text not null,
  network text not null check (network in ('TRC20', 'ERC20', 'BANK')),
  address text not null,
  sealed_payee bytea,
  note text not null,
  requester_id bigint,
  requested_by text not null,
  decided_by text,
  confirmation_hash bytea unique,
  gateway_id text,
  gateway_status text,
  gateway_fee numeric,
  gateway_url text,
  tx_hash text,
  problem text,
  resolution text,
  created_at timestamptz not null,
  approved_at timestamptz,
  submitted_at timestamptz,
  ended_at timestamptz,
  check ((ended_at is not null) = (status in ('paid', 'failed', 'rejected', 'canceled'))),
  check (submitted_at is null or approved_at is not null),
  -- Once its intent is recorded, a payout can never be sendable again.
  check (submitted_at is null or status not in ('awaiting_approval', 'approved')),
  check (submitted_at is not null or status not in ('submitting', 'accepted', 'unknown', 'paid'))
);

create index on payouts (status, id);
create index on payouts (buyer_id, id) where buyer_id is not null;
create index on payouts (channel_id, id);
create index on payouts (payment_id) where payment_id is not null;
create index on payouts (refund_of) where refund_of is not null;
create index on payouts (approved_at);
create index on payouts (created_at);

-- A gateway files a refund under its payment, so two open ones could not be told apart.
create unique index one_open_refund on payouts (payment_id) where ended_at is null;

create table payout_events (
  id bigint generated always as identity primary key,
  payout_id bigint not null references payouts,
  kind text not null,
  detail text not null,
  actor text,
  created_at timestamptz not null default now()
);

create index on payout_events (payout_id, id);

-- What verified webhooks said, and any answer that named another amount or address. A repeat adds no row.
create table payout_notices (
  id bigint generated always as identity primary key,
  payout_id bigint not null references payouts,
  report jsonb not null,
  created_at timestamptz not null default now()
);

create unique index on payout_notices (payout_id, md5(report::text));

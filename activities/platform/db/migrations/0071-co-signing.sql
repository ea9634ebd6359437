create table cosigners (
  channel_id bigint primary key references channels on delete cascade,
  signs boolean not null,
  sign_every_seconds int not null,
  collects boolean not null,
  collect_every_seconds int not null,
  signing_ran_at timestamptz,
  signing_problem text,
  collection_ran_at timestamptz,
  collection_problem text
);

create table authorised_transfers (
  id bigint generated always as identity primary key,
  request_key text not null unique,
  channel_id bigint not null references channels,
  status text not null default 'open' check (status in ('open', 'used', 'revoked')),
  from_address text,
  to_address text not null,
  amount numeric not null check (amount > 0),
  chain_id text not null,
  note text not null,
  authorised_by text not null,
  expires_at timestamptz not null,
  created_at timestamptz not null default now()
);

create index on authorised_transfers (channel_id, status, id);

-- A decision covers exactly these details: if the gateway changes one under the same id, that is a new request.
create table signature_requests (
  id bigint generated always as identity primary key,
  channel_id bigint not null references channels,
  transfer_id text not null,
  from_address text not null,
  to_address text not null,
  amount text not null,
  chain_id text not null,
  status text not null default 'pending' check (status in ('pending', 'signed', 'gone')),
  decision text check (decision in ('approve', 'reject')),
  decided_by text,
  authorisation_id bigint unique references authorised_transfers,
  seen_at timestamptz not null,
  created_at timestamptz not null default now(),
  unique (channel_id, transfer_id, from_address, to_address, amount, chain_id),
  check (status <> 'signed' or decision is not null)
);

create index on signature_requests (channel_id, status, id);

create table member_levels (
  id bigint generated always as identity primary key,
  slug text not null unique,
  name jsonb not null,
  icon text not null default '',
  -- The share of the price that members pay: 90 is a tenth off.
  rate numeric(5, 2) not null default 100 check (rate > 0 and rate <= 100),
  is_active boolean not null default true,
  updated_at timestamptz not null default now()
);

-- A guest is a buyer with one order, so that all money has a wallet to land in.
create table buyers (
  id bigint generated always as identity primary key,
  kind text not null default 'member' check (kind in ('member', 'guest')),
  email text,
  name text not null default '',
  password_hash text,
  status text not null default 'active' check (status in ('active', 'disabled')),
  level_id bigint references member_levels,
  level_changed_at timestamptz not null default now(),
  created_at timestamptz not null default now()
);

create unique index one_member_per_email on buyers (lower(email)) where kind = 'member';

create table credentials (
  id bigint generated always as identity primary key,
  buyer_id bigint not null unique references buyers,
  api_key text not null unique,
  sealed_secret bytea not null,
  status text not null default 'pending' check (status in ('pending', 'approved', 'rejected', 'disabled')),
  reject_reason text,
  -- The buyer's own switch. `status` is the operator's.
  is_active boolean not null default true,
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now()
);

create index on credentials (status, id);

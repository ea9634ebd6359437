create table connections (
  id bigint generated always as identity primary key,
  name text not null,
  site_url text not null,
  api_key text not null,
  sealed_api_secret bytea not null,
  -- Null is this site's own receiver. An empty string asks for no callbacks.
  callback_url text,
  max_retries int not null default 5,
  retry_intervals int[] not null default '{30, 60, 300}',
  -- Real providers allow 60. Zero turns pacing off.
  requests_per_minute int not null default 55,
  status text not null default 'pending' check (status in ('pending', 'active', 'disabled')),
  -- As of the last good ping.
  currency text,
  balance numeric,
  pinged_at timestamptz,
  -- Our currency per unit of theirs. Null is allowed only where the two are the same.
  exchange_rate numeric check (exchange_rate > 0),
  -- Pacing: when the requests granted so far are paid off, and how long a 429 keeps us away.
  paced_until timestamptz not null default now(),
  blocked_until timestamptz not null default now(),
  created_at timestamptz not null default now()
);

create index on connections (api_key);

create table sku_sources (
  id bigint generated always as identity primary key,
  sku_id bigint not null references skus,
  connection_id bigint not null references connections,
  supplier_product_id bigint not null,
  supplier_sku_id bigint not null,
  position int not null default 0,
  -- The operator's switch, and the supplier's.
  is_enabled boolean not null default true,
  is_listed boolean not null default true,
  -- In the supplier's currency.
  price numeric not null check (price > 0),
  -- Null is unlimited.
  stock int,
  synced_at timestamptz not null default now(),
  unique (sku_id, connection_id, supplier_sku_id)
);

create index on sku_sources (connection_id, supplier_product_id);

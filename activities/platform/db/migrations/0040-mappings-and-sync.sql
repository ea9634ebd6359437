alter table connections
  add markup_percent numeric not null default 0 check (markup_percent >= 0),
  add markup_fixed numeric(16, 2) not null default 0 check (markup_fixed >= 0),
  add rounding text not null default 'none' check (rounding in ('none', 'ceil_tenth', 'ceil_int')),
  -- Zero syncs only on demand.
  add sync_interval_minutes int not null default 5,
  -- In the supplier's currency.
  add low_balance_threshold numeric,
  -- What the last ping found wrong: {code, message}.
  add problem jsonb;

-- The supplier's product that a local one was copied from, and whose texts, form and new SKUs it follows.
create table mappings (
  id bigint generated always as identity primary key,
  connection_id bigint not null references connections,
  supplier_product_id bigint not null,
  product_id bigint not null unique references products,
  -- By field, digests of the supplier's value and of our copy, which tell their edits from the operator's.
  digests jsonb not null,
  -- The supplier's SKUs that were imported once, so that a source the operator removed stays removed.
  known_sku_ids jsonb not null default '[]',
  dropped_images int not null default 0,
  problem text,
  created_at timestamptz not null default now(),
  unique (connection_id, supplier_product_id)
);

create index on mappings (connection_id, id);

-- A sync or a batch import. It holds its own position, so a new workflow can carry on from here.
create table catalog_runs (
  id bigint generated always as identity primary key,
  connection_id bigint not null references connections on delete cascade,
  kind text not null check (kind in ('sync', 'import')),
  status text not null default 'queued' check (status in ('queued', 'running', 'completed', 'failed')),
  stage text not null default 'ping' check (stage in ('ping', 'listing', 'products')),
  options jsonb not null default '{}',
  next_page int not null default 1,
  listed int not null default 0,
  total int not null default 0,
  done int not null default 0,
  failures_in_a_row int not null default 0,
  error text,
  created_at timestamptz not null default now(),
  started_at timestamptz,
  finished_at timestamptz
);

create index on catalog_runs (connection_id, id);
create unique index one_running_run on catalog_runs (connection_id, kind) where status = 'running';
create unique index one_queued_sync on catalog_runs (connection_id) where kind = 'sync' and status = 'queued';

-- The products that a run has dealt with, or has yet to fetch by id. Only those with a problem outlast it.
create table catalog_run_items (
  id bigint generated always as identity primary key,
  run_id bigint not null references catalog_runs on delete cascade,
  supplier_product_id bigint not null,
  is_pending boolean not null default true,
  problem text,
  unique (run_id, supplier_product_id)
);

create index on catalog_run_items (run_id, id) where is_pending;

-- For counting the stock that a supplier's figure does not know to be taken.
create index open_resold_lines on order_lines (sku_id)
  where supply = 'supplier' and status in ('pending_payment', 'fulfilling');
create index on purchases (source_id, accepted_at);

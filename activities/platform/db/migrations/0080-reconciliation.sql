create table reconciliations (
  id bigint generated always as identity primary key,
  type text not null check (type in ('amount', 'status', 'full')),
  status text not null default 'queued' check (status in ('queued', 'running', 'completed', 'canceled')),
  period_from timestamptz not null,
  period_to timestamptz not null check (period_to > period_from),
  -- With neither, the run covers every counterparty and our own books.
  connection_id bigint,
  channel_id bigint,
  -- Null is the schedule.
  requested_by text,
  created_at timestamptz not null default now(),
  started_at timestamptz,
  finished_at timestamptz
);

create index on reconciliations (status, id);
create unique index one_scheduled_reconciliation on reconciliations ((true))
  where requested_by is null and finished_at is null;

-- One kind of record at one counterparty. Each record is counted once, under its worst outcome.
create table reconciliation_parts (
  id bigint generated always as identity primary key,
  run_id bigint not null references reconciliations on delete cascade,
  scope text not null check (scope in (
    'purchases', 'payments', 'payouts', 'supplier_balance', 'gateway_balance', 'books'
  )),
  counterparty_id bigint not null,
  counterparty text not null,
  total int not null default 0,
  matched int not null default 0,
  healed int not null default 0,
  discrepant int not null default 0,
  unchecked int not null default 0,
  new_cases int not null default 0,
  failures_in_a_row int not null default 0,
  -- Since when the counterparty has told us to wait.
  put_off_since timestamptz,
  problem text,
  unique (run_id, scope, counterparty_id)
);

-- The records that a run has still to check. A row goes in the transaction that counts its outcome.
create table reconciliation_queue (
  part_id bigint not null references reconciliation_parts on delete cascade,
  record_id bigint not null,
  reference text not null,
  looks int not null default 0,
  due_at timestamptz not null default now(),
  -- The differences that an earlier look set out to heal.
  healing jsonb not null default '[]',
  primary key (part_id, record_id)
);

create index on reconciliation_queue (part_id, due_at, record_id);

-- Whatever did not simply match.
create table reconciliation_findings (
  id bigint generated always as identity primary key,
  run_id bigint not null references reconciliations on delete cascade,
  part_id bigint not null references reconciliation_parts on delete cascade,
  record_id bigint not null,
  reference text not null,
  outcome text not null check (outcome in ('discrepancy', 'healed', 'unchecked', 'noted')),
  aspect text not null,
  ours text,
  theirs text,
  note text,
  note_zh text,
  case_id bigint references cases on delete set null
);

create index on reconciliation_findings (run_id, id);
create index on reconciliation_findings (run_id, outcome, id);
create index on reconciliation_findings (part_id, id);
create index on reconciliation_findings (case_id) where case_id is not null;

-- What a balance held before anything that our books know of. It is a range, because money in flight
-- may or may not have been in the balance when it was read.
create table balance_baselines (
  account text primary key,
  currency text not null,
  low numeric not null,
  high numeric not null check (high >= low)
);

-- Money that an operator moved at a supplier or a gateway, in that account's currency.
create table balance_movements (
  id bigint generated always as identity primary key,
  request_key text not null unique,
  account text not null,
  amount numeric not null check (amount <> 0),
  note text not null,
  recorded_by text not null,
  created_at timestamptz not null default now()
);

create index on balance_movements (account, id);

-- Dismissed cases whose cause is still there. The row goes with the cause, which ends the episode.
create table dismissals (
  kind text not null,
  subject text not null,
  details jsonb not null,
  primary key (kind, subject)
);

create index on cases (kind, id);

create table alert_destinations (
  id bigint generated always as identity primary key,
  name text not null,
  language text not null check (language in ('en', 'zh')),
  -- Null is every kind of case.
  kinds text[],
  is_enabled boolean not null,
  sealed_target bytea not null,
  last_sent_at timestamptz,
  last_error text
);

-- One case's news for one destination.
create table alerts (
  id bigint generated always as identity primary key,
  case_id bigint not null references cases on delete cascade,
  destination_id bigint not null references alert_destinations on delete cascade,
  status text not null default 'pending' check (status in ('pending', 'sent', 'dropped', 'given_up')),
  attempts int not null default 0,
  last_error text,
  unique (case_id, destination_id)
);

create index on alerts (destination_id);
create index pending_alerts on alerts (id) where status = 'pending';

-- Orders whose buyer's address the mail server refused for good.
create table refused_mails (
  order_id bigint primary key references orders on delete cascade
);

create index mailed_orders on orders (id) where notify_email is not null;

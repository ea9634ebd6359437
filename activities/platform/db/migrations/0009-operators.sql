create table operators (
  id bigint generated always as identity primary key,
  username text not null,
  role text not null check (role in ('owner', 'operator', 'read_only')),
  status text not null default 'active' check (status in ('active', 'disabled')),
  -- The one row that is not a person. ADMIN_TOKEN and the setup token act as it.
  is_builtin boolean not null default false,
  setup_token_hash bytea check (is_builtin or setup_token_hash is null),
  password_hash text check (is_builtin = (password_hash is null)),
  sealed_totp_secret bytea,
  totp_enabled boolean not null default false check (not totp_enabled or sealed_totp_secret is not null),
  -- The 30-second step of the last code that was taken. Only a later one is taken next.
  totp_last_step bigint not null default 0,
  last_signed_in_at timestamptz,
  created_at timestamptz not null default now()
);

create unique index one_person_per_username on operators (username) where not is_builtin;
create unique index one_builtin_operator on operators (is_builtin) where is_builtin;

create table operator_tokens (
  id bigint generated always as identity primary key,
  operator_id bigint not null references operators,
  kind text not null check (kind in ('session', 'api')),
  name text not null default '',
  token_hash bytea not null unique,
  address text not null,
  expires_at timestamptz,
  last_used_at timestamptz,
  created_at timestamptz not null default now()
);

create index on operator_tokens (operator_id, id);
create index on operator_tokens (expires_at);

create table buyer_sessions (
  token_hash bytea primary key,
  buyer_id bigint not null references buyers,
  expires_at timestamptz not null
);

create index on buyer_sessions (buyer_id);
create index on buyer_sessions (expires_at);

create table throttles (
  key bytea primary key,
  attempts integer not null,
  expires_at timestamptz not null
);

create index on throttles (expires_at);

create table audit_log (
  id bigint generated always as identity primary key,
  operator_id bigint references operators,
  username text not null,
  via text not null,
  address text,
  action text not null,
  path text not null,
  details jsonb not null,
  outcome text not null default 'unknown' check (outcome in ('unknown', 'done', 'refused', 'failed')),
  error_code text,
  result_id bigint,
  created_at timestamptz not null
);

create index on audit_log (operator_id, id);
create index on audit_log (action, id);
create index on audit_log (outcome, id);
create index on audit_log ((path collate "C"));
create index on audit_log (created_at);

-- An entry is written before its change and learns the outcome afterwards. Nothing else about it ever changes.
create trigger append_only before delete or truncate
  or update of id, operator_id, username, via, address, action, path, details, created_at
  on audit_log execute function refuse_change();
create trigger one_outcome before update on audit_log
  for each row when (old.outcome <> 'unknown') execute function refuse_change();

create index on buyers (kind, id);
create index on buyers (id) where status = 'disabled';
create index on buyers (level_id, id) where level_id is not null;
create index on buyers ((lower(email) collate "C"));
create index on buyers ((lower(name) collate "C"));

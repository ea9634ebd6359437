alter table buyers add column email_verified_at timestamptz;

-- One request for a link by mail. It is stored whether or not the address has an account, so that both take as long.
create table account_links (
  id bigint generated always as identity primary key,
  purpose text not null check (purpose in ('reset', 'register', 'verify')),
  email text not null,
  language text check (language in ('en', 'zh')),
  -- Of a registration, which makes no account until its link is opened.
  name text,
  password_hash text,
  -- These are set when the mail is written.
  buyer_id bigint references buyers,
  token_hash bytea unique,
  mailed_at timestamptz,
  expires_at timestamptz not null
);

create index on account_links (lower(email));
create index on account_links (buyer_id);
create index on account_links (expires_at);

create table recovery_codes (
  operator_id bigint not null references operators,
  code_hash bytea not null,
  primary key (operator_id, code_hash)
);

-- A guest's request to be mailed their orders' links. It is stored whether or not they have any, and deleted once sent.
create table link_requests (
  id bigint generated always as identity primary key,
  email text not null,
  language text not null check (language in ('en', 'zh')),
  expires_at timestamptz not null
);

-- The owner's own pages, such as terms and help.
create table shop_pages (
  id bigint generated always as identity primary key,
  slug text not null unique,
  title jsonb not null,
  content jsonb not null default '{}',
  sort_order int not null default 0
);

-- When the image was last uploaded, or last found in use. One that has gone unused for long is cleared.
-- Older uploads may be named by cards and deliveries, which cannot be searched, so they are kept for ever.
alter table images add used_at timestamptz not null default 'infinity';
alter table images alter used_at set default now();

-- Made when first asked for. A null `content` says that the original cannot be bettered.
create table scaled_images (
  name text references images on delete cascade,
  width int,
  content bytea,
  primary key (name, width)
);

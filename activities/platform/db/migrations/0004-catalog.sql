create table categories (
  id bigint generated always as identity primary key,
  parent_id bigint references categories,
  slug text not null unique,
  name jsonb not null,
  icon text not null default '',
  sort_order int not null default 0
);

create index on categories (parent_id);

create table products (
  id bigint generated always as identity primary key,
  category_id bigint references categories,
  slug text not null unique,
  title jsonb not null,
  description jsonb not null default '{}',
  content jsonb not null default '{}',
  seo_meta jsonb not null default '{}',
  images text[] not null default '{}',
  tags text[] not null default '{}',
  -- What buyers are told. Where the goods really come from is each SKU's `supply`.
  fulfillment_type text not null check (fulfillment_type in ('auto', 'manual')),
  manual_form_schema jsonb,
  -- The operator's switch.
  is_active boolean not null default true,
  -- Set while no supplier lists any of the product's SKUs.
  is_delisted boolean not null default false,
  sort_order int not null default 0,
  -- What a search looks through, in lower case. Chinese has no spaces to split on, so searches match any part of it.
  search_text text not null default '',
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now()
);

create index on products (sort_order desc, id desc);
create index on products (category_id);
create index products_on_sale on products (sort_order desc, id desc) where is_active and not is_delisted;

create function gather_search_text() returns trigger language plpgsql as $$
begin
  new.search_text := lower(concat_ws(' ',
    (select string_agg(value, ' ') from jsonb_each_text(new.title)),
    (select string_agg(left(value, 200), ' ') from jsonb_each_text(new.description)),
    array_to_string(new.tags, ' ')
  ));
  return new;
end $$;

create trigger gather_search_text before insert or update of title, description, tags on products
for each row execute function gather_search_text();

create table skus (
  id bigint generated always as identity primary key,
  product_id bigint not null references products,
  sku_code text not null,
  spec_values jsonb not null default '{}',
  price numeric(16, 2) not null check (price > 0),
  -- Of resold goods: the operator set the price, so a sync leaves it alone.
  is_price_pinned boolean not null default false,
  -- Member level id to unit price.
  level_prices jsonb not null default '{}',
  -- A list of {min_quantity, unit_price}.
  tiers jsonb not null default '[]',
  supply text not null check (supply in ('cards', 'text', 'manual', 'supplier')),
  -- Units left of manual or resold goods; null is unlimited. Cards are counted in `card_counts`.
  stock int check (stock >= 0),
  sealed_text bytea,
  -- Of resold goods: the lowest unit cost among the usable sources, in the site's currency.
  cost numeric,
  source_order text not null default 'position' check (source_order in ('position', 'cheapest')),
  is_active boolean not null default true,
  is_delisted boolean not null default false,
  updated_at timestamptz not null default now(),
  check (supply <> 'text' or sealed_text is not null)
);

create unique index one_code_per_product on skus (product_id, lower(sku_code));

-- Kept here, and not on a disk, so that every copy of the API has them. The name is the content's hash.
create table images (
  name text primary key,
  content_type text not null,
  content bytea not null,
  created_at timestamptz not null default now()
);

create function touch() returns trigger language plpgsql as $$
begin
  new.updated_at := clock_timestamp();
  return new;
end $$;

create trigger touch before update on products for each row when (old.* is distinct from new.*) execute function touch();
create trigger touch before update on skus for each row when (old.* is distinct from new.*) execute function touch();
create trigger touch before update on member_levels for each row execute function touch();

-- The sum of `ticks` grows with every committed change to the catalogue, so a cached page can be checked cheaply.
-- A writer takes any row that is free, or adds one, and so never waits for another.
create table catalog_clock (
  id int generated always as identity primary key,
  ticks bigint not null
) with (fillfactor = 10);

create function tick_catalog_clock() returns trigger language plpgsql as $$
begin
  update catalog_clock set ticks = ticks + 1 where id = (select id from catalog_clock limit 1 for update skip locked);
  if not found then
    insert into catalog_clock (ticks) values (1);
  end if;
  return null;
end $$;

create trigger tick after insert or update or delete on categories execute function tick_catalog_clock();
create trigger tick after insert or update or delete on products execute function tick_catalog_clock();
create trigger tick after insert or update or delete on skus execute function tick_catalog_clock();
create trigger tick after insert or update or delete on member_levels execute function tick_catalog_clock();

create table card_batches (
  id bigint generated always as identity primary key,
  sku_id bigint not null references skus,
  note text not null default '',
  filename text,
  created_by text not null,
  created_at timestamptz not null default now(),
  voided_at timestamptz
);

create index on card_batches (sku_id, id);

-- A card is free while it has no line. Whether a taken card is held or sold is its line's status.
-- The ids have no foreign keys, which would more than double the time of a large import.
create table cards (
  id bigint generated always as identity primary key,
  sku_id bigint not null,
  batch_id bigint not null,
  sealed_secret bytea not null,
  fingerprint bytea not null,
  -- The operator knowingly imported a second copy.
  is_duplicate boolean not null default false,
  is_void boolean not null default false,
  line_id bigint
);

create index free_cards on cards (sku_id, id) where line_id is null and not is_void;
create index on cards (line_id) where line_id is not null;
create index on cards (batch_id, id);
create unique index one_original_per_secret on cards (fingerprint) where not is_duplicate and not is_void;
create index other_copies on cards (fingerprint) where is_duplicate or is_void;

-- A SKU's free cards are the sum of its rows here. As with `catalog_clock`, no writer waits for another.
create table card_counts (
  id bigint generated always as identity primary key,
  sku_id bigint not null,
  free int not null,
  changed_at timestamptz not null default clock_timestamp()
) with (fillfactor = 20);

create index on card_counts (sku_id);

create trigger tick after insert or update on card_counts execute function tick_catalog_clock();

create function add_to_card_count(sku bigint, change bigint) returns void language plpgsql as $$
begin
  update card_counts set free = free + change, changed_at = clock_timestamp()
  where id = (select id from card_counts where sku_id = sku limit 1 for update skip locked);
  if not found then
    insert into card_counts (sku_id, free) values (sku, change);
  end if;
end $$;

create function count_cards() returns trigger language plpgsql as $$
begin
  if tg_op = 'INSERT' then
    perform add_to_card_count(sku_id, count(*)) from after where line_id is null and not is_void group by sku_id;
  else
    perform add_to_card_count(sku_id, sum(change)) from (
      select sku_id, 1 as change from after where line_id is null and not is_void
      union all
      select sku_id, -1 from before where line_id is null and not is_void
    ) changes group by sku_id having sum(change) <> 0;
  end if;
  return null;
end $$;

create trigger count_added after insert on cards referencing new table as after execute function count_cards();
create trigger count_changed after update on cards referencing old table as before new table as after
execute function count_cards();

-- What can be sold now; null is unlimited.
create view sku_stock as
select id as sku_id, case supply
  when 'cards' then (select coalesce(sum(free), 0)::int from card_counts where sku_id = skus.id)
  when 'text' then null
  else stock
end as stock
from skus;

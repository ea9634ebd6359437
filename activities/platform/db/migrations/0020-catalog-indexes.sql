-- Every run of one to three characters within a word. Chinese words are mostly one or two characters long, with no
-- spaces between them, so neither full-text search nor pg_trgm could find them by an index.
create function grams_of(words text) returns text[] language sql immutable strict parallel safe as $$
  select coalesce(array_agg(distinct gram collate "C"), '{}')
  from (
    select letter as one, letter || lead(letter) over text as two,
      letter || lead(letter) over text || lead(letter, 2) over text as three
    from unnest(string_to_array(words, null)) with ordinality as letters (letter, position)
    window text as (order by position)
  ) runs, unnest(array[one, two, three]) as gram
  where strpos(gram, ' ') = 0
$$;

alter table products add search_grams text[] collate "C" not null default '{}';

create function gather_search_grams() returns trigger language plpgsql as $$
begin
  new.search_grams := grams_of(new.search_text);
  return new;
end $$;

-- Triggers fire in the order of their names, and this one needs the text.
create trigger gather_search_text_grams before insert or update of title, description, tags on products
for each row execute function gather_search_grams();

update products set search_grams = grams_of(search_text);

-- Products are read far more than written, so searches should not have a pending list to look through.
create index products_by_gram on products using gin (search_grams) with (fastupdate = off);
create index skus_by_code on skus (lower(sku_code));

drop index products_category_id_idx;
create index on products (category_id, id);
create index on products (category_id, sort_order desc, id desc) where is_active and not is_delisted;
create index on products (fulfillment_type, id);
create index inactive_products on products (id) where not is_active;
create index delisted_products on products (id) where is_delisted;
create index on skus (supply, product_id);

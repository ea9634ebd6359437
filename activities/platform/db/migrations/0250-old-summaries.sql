-- What an imported shop told peers of the product as a whole: {price, level_prices, tiers}. They copy the tiers at each
-- sync, so it is listed as it was for as long as the SKUs' prices are what they were.
alter table products add old_summary jsonb;

create function drop_old_summary() returns trigger language plpgsql as $$
begin
  update products set old_summary = null where id = new.product_id and old_summary is not null;
  return null;
end $$;

create trigger drop_summary_when_added after insert on skus for each row execute function drop_old_summary();

create trigger drop_summary_when_changed after update of price, tiers, level_prices, sku_code, is_active on skus
for each row when (
  (old.price, old.tiers, old.level_prices, old.sku_code, old.is_active)
  is distinct from (new.price, new.tiers, new.level_prices, new.sku_code, new.is_active)
) execute function drop_old_summary();

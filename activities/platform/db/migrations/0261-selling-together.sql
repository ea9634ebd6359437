-- Several paid orders for one buyer and one SKU, in one commit. Each step is done for all before the next, which keeps
-- the order of locks: orders, then stock, then the wallet. Returns their ids, with a null for each repeated request.
create function sell_together(sales jsonb) returns jsonb language plpgsql as $$
declare
  ids bigint[] := array(
    select insert_order(sale -> 'draft', sale -> 'lines', true) from jsonb_array_elements(sales) sale
  );
begin
  perform hold_stock(id) from unnest(ids) id where id is not null;
  perform charge_order(id) from unnest(ids) id where id is not null;
  return to_jsonb(ids);
end $$;

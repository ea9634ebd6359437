-- What one card of the batch cost the shop. Null leaves it to the SKU's cost.
alter table card_batches add column unit_cost numeric(16, 2) check (unit_cost >= 0);

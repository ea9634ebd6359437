alter table products
  -- Rich text by locale, which a buyer sees only once the goods are delivered.
  add instructions jsonb not null default '{}',
  -- Units of the product in one order, over all its SKUs. A null maximum is no limit.
  add min_quantity int not null default 1 check (min_quantity >= 1),
  add max_quantity int,
  add is_members_only boolean not null default false,
  add check (max_quantity >= min_quantity);

-- What one unit of own goods cost the shop. Unlike `cost`, it is only for reports, and never stops a sale.
alter table skus add own_cost numeric(16, 2) check (own_cost >= 0);

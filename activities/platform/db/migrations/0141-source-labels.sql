alter table sku_sources
  -- What the supplier called the SKU when our own name for it was last known to be true: {sku_code, spec_values}.
  -- Null until the next sync, for a source that is older than this column.
  add label jsonb,
  -- What it calls the SKU now, while an operator has yet to decide. The source is not listed meanwhile.
  add new_label jsonb,
  -- Orders from before this were for other goods.
  add relabeled_at timestamptz;

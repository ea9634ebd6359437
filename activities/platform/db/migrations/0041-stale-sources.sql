-- Zero keeps goods on sale however long their syncs fail.
alter table connections add stale_after_minutes int not null default 60;

-- Syncs have failed to confirm the price and stock for too long, so nothing new is sold on them.
alter table sku_sources add is_stale boolean not null default false;

create index troubled_mappings on mappings (id) where problem is not null;

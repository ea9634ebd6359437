alter table cases add resolution_fact jsonb;

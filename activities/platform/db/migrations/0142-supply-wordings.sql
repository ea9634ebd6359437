alter table procurements add failure_fact jsonb;

-- The Chinese of the text beside each. Every sync writes these afresh.
alter table mappings add problem_zh text;
alter table catalog_runs add error_zh text;
alter table catalog_run_items add problem_zh text;

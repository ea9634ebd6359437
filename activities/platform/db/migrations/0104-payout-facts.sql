alter table payouts add column problem_fact jsonb;
alter table payout_events add column fact jsonb;
alter table cosigners add column signing_fact jsonb, add column collection_fact jsonb;

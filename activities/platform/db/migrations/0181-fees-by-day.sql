-- For the day's fees of top-ups and payouts. Sales have an order, so they write nothing here.
create index on ledger_transfers (created_at) where order_id is null;

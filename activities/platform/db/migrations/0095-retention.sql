create index failed_callback_events on order_events (created_at) where kind = 'callback_out' and outcome = 'failed';

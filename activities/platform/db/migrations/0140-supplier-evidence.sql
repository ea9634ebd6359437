alter table purchases
  -- The part of `refunded_amount` that the supplier paid some other way than into our wallet there.
  add refunded_outside_wallet numeric not null default 0,
  -- The supplier made an order and never charged for it. That says nothing against buying there again.
  add was_left_unpaid boolean not null default false;

-- A callback URL over which the supplier refused an order. While it is the one we would send, we send none, and poll.
alter table connections add refused_callback_url text;

-- What an order from the shop has that a peer's has not.
create table checkouts (
  order_id bigint primary key references orders on delete cascade,
  sealed_link_token bytea not null,
  -- Tells a repeated request from another cart under the same key. Sealed, since form values can be guessed from it.
  sealed_cart_hash bytea not null,
  -- The visitor's address or IPv6 /64, kept only while the order holds stock unpaid.
  network text,
  -- Units of limited stock that the order took.
  held_units int not null,
  language text check (language in ('en', 'zh'))
);

create index on checkouts (network) where network is not null;
create index unpaid_orders on orders (buyer_id) where status = 'pending_payment';

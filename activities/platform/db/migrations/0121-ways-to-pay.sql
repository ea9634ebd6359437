-- A product with no row here can be paid for through any channel.
create table product_channels (
  product_id bigint not null references products on delete cascade,
  channel_id bigint not null references channels,
  primary key (product_id, channel_id)
);

-- What a member has set aside from the wallet for an unpaid order, whose rest comes through a gateway.
create table wallet_parts (
  order_id bigint primary key references orders,
  amount numeric(16, 2) not null check (amount > 0),
  is_held boolean not null default true
);

create table orders (
  id bigint generated always as identity primary key,
  order_no text not null unique,
  buyer_id bigint not null references buyers,
  source text not null check (source in ('peer', 'shop')),
  -- Makes a repeated request find its first order.
  request_key text unique,
  status text not null default 'pending_payment' check (status in (
    'pending_payment', 'fulfilling', 'partially_delivered', 'delivered', 'completed',
    'canceled', 'partially_refunded', 'refunded'
  )),
  amount numeric(16, 2) not null check (amount > 0),
  currency text not null,
  downstream_order_no text,
  trace_id text,
  callback_url text,
  -- The reply carries the goods and the buyer will confirm them, so the first callback waits for that.
  awaits_receipt boolean,
  -- Where to mail deliveries, if anywhere.
  notify_email text,
  expires_at timestamptz,
  paid_at timestamptz,
  created_at timestamptz not null default now()
) with (fillfactor = 90);

create index on orders (buyer_id, id);
create index on orders (downstream_order_no) where downstream_order_no is not null;
create index on orders (trace_id) where trace_id is not null;
create index on orders (created_at);
create index on orders (status, id);

alter table cases add foreign key (order_id) references orders;

-- The children of an order. Each is supplied, delivered and refunded by itself.
create table order_lines (
  id bigint generated always as identity primary key,
  order_id bigint not null references orders,
  line_no text not null unique,
  product_id bigint not null,
  sku_id bigint not null references skus,
  title jsonb not null,
  spec_values jsonb not null,
  fulfillment_type text not null,
  supply text not null,
  quantity int not null check (quantity > 0),
  unit_price numeric(16, 2) not null,
  amount numeric(16, 2) not null,
  refunded_amount numeric(16, 2) not null default 0,
  status text not null default 'pending_payment'
    check (status in ('pending_payment', 'fulfilling', 'delivered', 'canceled')),
  sealed_form_data bytea,
  -- Cards from our own stock are not copied here: they point at the line.
  sealed_payload bytea,
  sealed_delivery_data bytea,
  delivered_at timestamptz,
  mailed_at timestamptz,
  check (refunded_amount between 0 and amount)
) with (fillfactor = 90);

create index on order_lines (order_id);
create index open_lines on order_lines (supply, id) where status = 'fulfilling';

create table refunds (
  id bigint generated always as identity primary key,
  key text not null unique,
  order_id bigint not null references orders,
  line_id bigint not null references order_lines,
  amount numeric(16, 2) not null check (amount > 0),
  reason text not null,
  made_by text not null,
  created_at timestamptz not null default now()
);

create index on refunds (order_id);

-- What happened to an order that its rows do not show: attempts, callbacks, operators' actions.
create table order_events (
  id bigint generated always as identity primary key,
  order_id bigint not null references orders,
  line_id bigint,
  kind text not null,
  outcome text not null,
  detail text not null default '',
  created_at timestamptz not null default now()
);

create index on order_events (order_id, id);

create table callbacks (
  order_id bigint primary key references orders,
  status text not null default 'pending' check (status in ('pending', 'acknowledged', 'given_up')),
  -- Grows with each change of the order, so that acknowledging an old state does not settle a newer one.
  revision int not null default 1,
  attempts int not null default 0,
  last_error text,
  updated_at timestamptz not null default now()
);

create index on callbacks (order_id) where status = 'pending';

create table procurements (
  id bigint generated always as identity primary key,
  line_id bigint not null unique references order_lines,
  order_id bigint not null references orders,
  line_no text not null unique,
  sku_id bigint not null,
  trace_id text not null,
  status text not null default 'pending'
    check (status in ('pending', 'accepted', 'exception', 'delivered', 'canceled', 'written_off')),
  -- The supplier of the latest purchase.
  connection_id bigint references connections,
  failure_reason text,
  -- Each manual retry starts a round, in which every source may be tried again.
  round int not null default 1,
  chosen_source_id bigint,
  accepts_loss boolean not null default false,
  -- The moment that pacing has promised to the next request.
  turn_at timestamptz,
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now()
);

create trigger touch before update on procurements for each row execute function touch();

create index on procurements (order_id);
create index on procurements (status, id);
create index on procurements (connection_id, id);
create index on procurements (trace_id);
create index on procurements (created_at);

-- One `downstream_order_no` at one supplier. A procurement takes a new one only after a definite refusal.
create table purchases (
  id bigint generated always as identity primary key,
  procurement_id bigint not null references procurements,
  round int not null,
  number text not null unique,
  connection_id bigint not null references connections,
  source_id bigint not null,
  supplier_sku_id bigint not null,
  status text not null default 'unsent'
    check (status in ('unsent', 'unknown', 'refused', 'accepted', 'delivered', 'canceled', 'written_off')),
  failures int not null default 0,
  last_error text,
  -- No second request may start before this: real providers charge both of two that overlap.
  in_flight_until timestamptz,
  supplier_order_id bigint,
  supplier_order_no text,
  -- `listed_amount`, `amount` and `refunded_amount` are in the supplier's currency, `cost` in ours.
  listed_amount numeric not null,
  amount numeric,
  refunded_amount numeric not null default 0,
  currency text,
  exchange_rate numeric not null,
  cost numeric(16, 2),
  accepted_at timestamptz,
  created_at timestamptz not null default now()
);

create unique index one_live_purchase on purchases (procurement_id) where status not in ('refused', 'canceled');
create index on purchases (procurement_id, id);
create index on purchases (connection_id, id);
create index on purchases (supplier_order_no) where supplier_order_no is not null;
create index on purchases (supplier_order_id) where supplier_order_id is not null;

create table cancellations (
  id bigint generated always as identity primary key,
  line_id bigint not null references order_lines,
  request_key text unique,
  status text not null default 'pending' check (status in ('pending', 'canceled', 'denied')),
  -- Set for a part refund, which calls off the purchase but leaves the line open.
  refund_amount numeric(16, 2),
  reason text not null,
  requested_by text not null,
  denial text,
  created_at timestamptz not null default now()
);

create unique index one_pending_cancellation on cancellations (line_id) where status = 'pending';
create index on cancellations (line_id, id);

-- For finding an order by its buyer's email, a guest's included.
create index buyers_by_any_email on buyers (lower(email));

-- An empty list limits nothing, and nor does a limit of zero.
create table coupons (
  id bigint generated always as identity primary key,
  code text not null unique,
  note text not null default '',
  type text not null check (type in ('fixed', 'percent')),
  value numeric(16, 2) not null check (value > 0),
  -- A fixed value comes off each unit, and not off the order once.
  per_item_discount boolean not null default false,
  min_amount numeric(16, 2) not null default 0,
  max_discount numeric(16, 2) not null default 0,
  usage_limit int not null default 0,
  per_user_limit int not null default 0,
  -- Uses that have no row in `coupon_uses`, from the shop that this one was imported from.
  earlier_uses int not null default 0,
  excludes_tier_prices boolean not null default false,
  product_ids jsonb not null default '[]',
  level_ids jsonb not null default '[]',
  buyer_kinds text[] not null default '{}',
  starts_at timestamptz,
  ends_at timestamptz,
  is_active boolean not null default true,
  created_at timestamptz not null default now()
);

create table coupon_uses (
  order_id bigint primary key references orders,
  coupon_id bigint not null references coupons,
  -- A guest is a new buyer each time, so the limit for one person goes by these two: the email in lower case,
  -- and a keyed digest of the visitor's address.
  email text,
  visitor bytea
);

create index on coupon_uses (coupon_id);

-- A use counts for as long as its order stands, so an order that lapses returns it with nothing more to do.
create view standing_coupon_uses as
select u.order_id, u.coupon_id, u.email, u.visitor, o.buyer_id
from coupon_uses u join orders o on o.id = u.order_id
where o.status <> 'canceled';

create table promotions (
  id bigint generated always as identity primary key,
  product_id bigint not null references products on delete cascade,
  name text not null default '',
  type text not null check (type in ('fixed', 'percent', 'special_price')),
  value numeric(16, 2) not null check (value > 0),
  min_amount numeric(16, 2) not null default 0,
  starts_at timestamptz,
  ends_at timestamptz,
  is_active boolean not null default true,
  created_at timestamptz not null default now()
);

create index on promotions (product_id);

create table gift_card_batches (
  id bigint generated always as identity primary key,
  request_key text unique,
  name text not null default '',
  amount numeric(16, 2) not null check (amount > 0),
  expires_at timestamptz,
  created_by text not null,
  created_at timestamptz not null default now()
);

create table gift_cards (
  id bigint generated always as identity primary key,
  batch_id bigint not null references gift_card_batches,
  sealed_code bytea not null,
  fingerprint bytea not null unique,
  status text not null default 'active' check (status in ('active', 'redeemed', 'disabled')),
  -- Null for a card that was redeemed in the shop that this one was imported from.
  redeemed_by bigint references buyers,
  redeemed_at timestamptz
);

create index on gift_cards (batch_id, id);

-- `unit_price` is after the promotion, and `amount`, which is what the buyer pays, is after the coupon too.
alter table order_lines
  add promotion_discount numeric(16, 2) not null default 0 check (promotion_discount >= 0),
  add coupon_discount numeric(16, 2) not null default 0 check (coupon_discount >= 0);

-- A line's discount stands from its payment until it is canceled or refunded in full.
create function is_discount_undone(line order_lines) returns boolean language sql immutable
return line.status = 'canceled' or (line.amount > 0 and line.refunded_amount = line.amount);

-- Brings the ledger up to date with a paid order's discounts. `sales` holds only what buyers paid.
create function book_discounts(for_order bigint) returns void language plpgsql as $$
declare
  line order_lines;
  total numeric;
begin
  for line in select * from order_lines where order_id = for_order and promotion_discount + coupon_discount > 0 loop
    total := line.promotion_discount + line.coupon_discount;
    perform post_transfer('discount:' || line.line_no, 'discounts', 'discounted_sales', total, 'discount', for_order, null);

    if is_discount_undone(line) then
      perform post_transfer(
        'discount-undone:' || line.line_no, 'discounted_sales', 'discounts', total, 'discount_undone', for_order, null
      );
    end if;
  end loop;
end $$;

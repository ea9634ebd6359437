alter table order_lines
  -- What own goods cost the shop, replacements included. Null where no cost is known, and for resold goods.
  add cost numeric check (cost >= 0),
  -- When the delivery was last changed.
  add replaced_at timestamptz,
  -- When the line was last to be mailed again. Until then its mail has been due since `delivered_at`.
  add mail_due_at timestamptz(3);

create index on order_lines (product_id, order_id);
create index on order_lines (sku_id, order_id);

create table replacements (
  id bigint generated always as identity primary key,
  line_id bigint not null references order_lines,
  request_key text unique,
  reason text not null,
  made_by text not null,
  created_at timestamptz not null default now()
);

-- Such a card keeps its line, so it is neither sold nor imported again. Its buyer no longer sees it.
create table replaced_cards (
  card_id bigint primary key,
  replacement_id bigint not null references replacements
);

-- The mail that was due by then is given up. What comes due later is tried.
alter table refused_mails add refused_at timestamptz(3) not null default now();

-- Mail that had been tried for three days was given up with no record.
insert into refused_mails (order_id, refused_at)
select distinct o.id, now() - interval '3 days' from orders o join order_lines l on l.order_id = o.id
where o.notify_email is not null and l.mailed_at is null and l.delivered_at <= now() - interval '3 days'
on conflict do nothing;

-- With its email, this lets a guest find the order from any browser.
alter table checkouts add order_password_hash text;

-- What `detail` and `reason` say, as a code and values that can be worded in either language.
alter table order_events add fact jsonb;
alter table refunds add reason_fact jsonb;

-- The shop that this one was imported from could return money without passing it through the wallet.
alter table refunds add is_outside_wallet boolean not null default false;

-- The operator on whose word a transfer was posted.
create table transfer_authors (
  transfer_key text primary key references ledger_transfers (key),
  username text not null
);

-- Earlier adjustments are found in the audit log. Of two requests that look alike, the less trusted one counts.
insert into transfer_authors (transfer_key, username)
select distinct on (t.key) t.key, a.username
from ledger_transfers t
join ledger_entries e on e.transfer_id = t.id and starts_with(e.account, 'wallet:')
join audit_log a on a.action = 'POST /buyers/:id/wallet/adjustments' and a.outcome <> 'refused'
  and a.path = '/buyers/' || substr(e.account, length('wallet:') + 1) || '/wallet/adjustments'
  and a.details ->> 'reason' = t.memo
join operators o on o.id = a.operator_id
where t.reason = 'adjustment'
order by t.key, o.role = 'owner';

alter table payouts
  add column needs_owner boolean not null default false,
  add column origin jsonb,
  add column gateway_state text;

-- Nobody has traced the money of these.
update payouts set needs_owner = true where status = 'awaiting_approval';

alter table signature_requests
  add column decided_at timestamptz,
  add column approval_expires_at timestamptz,
  add column approval_sent_at timestamptz,
  add column sending_until timestamptz;

update signature_requests set decided_at = seen_at where decision is not null;

update signature_requests s set approval_expires_at = coalesce(
  (select expires_at from authorised_transfers where id = s.authorisation_id),
  seen_at + interval '24 hours'
)
where decision = 'approve';

create index rejected_signatures on signature_requests (channel_id, chain_id) where decision = 'reject';

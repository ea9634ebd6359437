-- Where the two queues of polls end: each poll that must wait books the moment at its queue's end.
alter table connections
  add urgent_polls_until timestamptz not null default now(),
  add routine_polls_until timestamptz not null default now();

/**
 * For every connection, so that a host that dies or hangs inside a transaction frees its locks. A lock is waited for
 * longer than an idle holder may keep it, so those who queue behind a dead one still succeed. They are set by a statement
 * because poolers refuse them as start-up parameters.
 */
export const TIME_LIMITS = `
  set idle_in_transaction_session_timeout = '30s';
  set lock_timeout = '45s';
  set statement_timeout = '2min';
  set tcp_keepalives_idle = 30;
  set tcp_keepalives_interval = 10;
  set tcp_keepalives_count = 3;
  set tcp_user_timeout = '60s'`;

/** For one transaction whose work grows with the data. The keep-alives still end it if its host dies. */
export const LONG_WORK = `
  set local idle_in_transaction_session_timeout = '15min';
  set local lock_timeout = 0;
  set local statement_timeout = 0;
  set local tcp_user_timeout = '15min'`;

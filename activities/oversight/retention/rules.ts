import { type RawBuilder, sql } from 'kysely';
import type { Tables } from '../../platform/db/schema.js';
import type { RetentionSettings } from './settings.js';

export interface RetentionRule {
  table: keyof Tables;
  setting: keyof RetentionSettings;
  /** True of a row, named `old`, that has had no use since `cutoff`. */
  isSpent(cutoff: Date): RawBuilder<unknown>;
}

/** Orders, money, cards and cases are the shop's records, and have no rule. */
export const RETENTION_RULES: RetentionRule[] = [
  {
    // The relay deletes what it has sent. What is left is still owed, so the last copy of a message stays.
    table: 'outbox',
    setting: 'outbox_days',
    isSpent: (cutoff) => sql`old.created_at < ${cutoff} and exists (
      select from outbox later where later.id > old.id
        and (later.workflow, later.key) = (old.workflow, old.key) and later.signal is not distinct from old.signal)`,
  },
  {
    // Where a gateway has no query call, its webhooks are the only evidence for whoever has yet to decide.
    table: 'webhooks',
    setting: 'webhook_days',
    isSpent: (cutoff) => sql`old.created_at < ${cutoff}
      and not exists (
        select from payments where id = old.payment_id and (ended_at is null or status in ('short', 'review')))
      and not exists (
        select from cases where status = 'open' and (
          subject in (old.reference, old.channel_id || ':' || old.reference)
          or (kind = 'unreadable_webhook' and subject = old.channel_id::text and old.reference is null)))`,
  },
  ...(['buyer_sessions', 'operator_tokens', 'throttles', 'account_links'] as const).map(
    (table): RetentionRule => ({
      table,
      setting: 'sign_in_days',
      isSpent: (cutoff) => sql`old.expires_at < ${cutoff}`,
    }),
  ),
  {
    table: 'alerts',
    setting: 'alert_days',
    isSpent: (cutoff) => sql`old.status <> 'pending' and exists (
      select from cases where id = old.case_id and status = 'closed' and closed_at < ${cutoff})`,
  },
  {
    table: 'order_events',
    setting: 'failed_callback_days',
    isSpent: (cutoff) => sql`old.kind = 'callback_out' and old.outcome = 'failed' and old.created_at < ${cutoff}`,
  },
];

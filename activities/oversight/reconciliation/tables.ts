import type { Generated, Selectable } from 'kysely';
import type { JsonWithDefault } from '../../platform/db/database.js';
import type { Aspect, Comparison, RunType } from './comparison.js';

export const RUN_STATUSES = ['queued', 'running', 'completed', 'canceled'] as const;
export const SCOPES = ['purchases', 'payments', 'payouts', 'supplier_balance', 'gateway_balance', 'books'] as const;
export const OUTCOMES = ['discrepancy', 'healed', 'unchecked', 'noted'] as const;

export type Scope = (typeof SCOPES)[number];
export type BalanceAccount = `${'supplier' | 'channel'}:${number}`;

export interface ReconciliationTables {
  reconciliations: {
    id: Generated<number>;
    type: RunType;
    status: Generated<(typeof RUN_STATUSES)[number]>;
    period_from: Date;
    period_to: Date;
    connection_id: number | null;
    channel_id: number | null;
    requested_by: string | null;
    created_at: Generated<Date>;
    started_at: Date | null;
    finished_at: Date | null;
  };
  reconciliation_parts: {
    id: Generated<number>;
    run_id: number;
    scope: Scope;
    /** A connection or a channel. Zero for our own books. */
    counterparty_id: number;
    counterparty: string;
    total: Generated<number>;
    matched: Generated<number>;
    healed: Generated<number>;
    discrepant: Generated<number>;
    unchecked: Generated<number>;
    new_cases: Generated<number>;
    failures_in_a_row: Generated<number>;
    put_off_since: Date | null;
    problem: string | null;
  };
  reconciliation_queue: {
    part_id: number;
    record_id: number;
    reference: string;
    looks: Generated<number>;
    due_at: Generated<Date>;
    healing: JsonWithDefault<Comparison[]>;
  };
  reconciliation_findings: {
    id: Generated<number>;
    run_id: number;
    part_id: number;
    record_id: number;
    reference: string;
    outcome: (typeof OUTCOMES)[number];
    aspect: Aspect;
    ours: string | null;
    theirs: string | null;
    note: string | null;
    note_zh: string | null;
    case_id: number | null;
  };
  balance_baselines: { account: BalanceAccount; currency: string; low: string; high: string };
  balance_movements: {
    id: Generated<number>;
    request_key: string;
    account: BalanceAccount;
    amount: string;
    note: string;
    recorded_by: string;
    created_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends ReconciliationTables {}
}

export type Run = Selectable<ReconciliationTables['reconciliations']>;
export type Part = Selectable<ReconciliationTables['reconciliation_parts']>;
export type QueuedRecord = Selectable<ReconciliationTables['reconciliation_queue']>;

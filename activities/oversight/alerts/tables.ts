import type { Generated } from 'kysely';
import type { CaseKind } from '../../platform/cases/kinds.js';
import type { Language } from '../../platform/common/language.js';

export const ALERT_STATUSES = ['pending', 'sent', 'dropped', 'given_up'] as const;

export type AlertStatus = (typeof ALERT_STATUSES)[number];

export interface AlertTables {
  alert_destinations: {
    id: Generated<number>;
    name: string;
    language: Language;
    kinds: CaseKind[] | null;
    is_enabled: boolean;
    sealed_target: Buffer;
    last_sent_at: Date | null;
    last_error: string | null;
    last_error_zh: string | null;
  };
  alerts: {
    id: Generated<number>;
    case_id: number;
    destination_id: number;
    status: Generated<AlertStatus>;
    attempts: Generated<number>;
    last_error: string | null;
    last_error_zh: string | null;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends AlertTables {}
}

import type { Generated } from 'kysely';
import type { Json } from '../../platform/db/database.js';

/** From the least to the most trusted. */
export const ROLES = ['read_only', 'operator', 'owner'] as const;
export const TOKEN_KINDS = ['session', 'api'] as const;
export const WAYS_IN = [...TOKEN_KINDS, 'admin_token', 'setup_token', 'password', 'cli'] as const;
export const AUDIT_OUTCOMES = ['unknown', 'done', 'refused', 'failed'] as const;

export type Role = (typeof ROLES)[number];
export type WayIn = (typeof WAYS_IN)[number];

export interface OperatorTables {
  operators: {
    id: Generated<number>;
    username: string;
    role: Role;
    status: Generated<'active' | 'disabled'>;
    is_builtin: Generated<boolean>;
    setup_token_hash: Buffer | null;
    password_hash: string | null;
    sealed_totp_secret: Buffer | null;
    totp_enabled: Generated<boolean>;
    totp_last_step: Generated<number>;
    last_signed_in_at: Date | null;
    created_at: Generated<Date>;
  };
  operator_tokens: {
    id: Generated<number>;
    operator_id: number;
    kind: (typeof TOKEN_KINDS)[number];
    name: Generated<string>;
    token_hash: Buffer;
    address: string;
    expires_at: Date | null;
    last_used_at: Date | null;
    created_at: Generated<Date>;
  };
  recovery_codes: { operator_id: number; code_hash: Buffer };
  audit_log: {
    id: Generated<number>;
    operator_id: number | null;
    username: string;
    via: WayIn;
    address: string | null;
    action: string;
    path: string;
    details: Json<Record<string, unknown>>;
    outcome: Generated<(typeof AUDIT_OUTCOMES)[number]>;
    error_code: string | null;
    result_id: number | null;
    created_at: Date;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends OperatorTables {}
}

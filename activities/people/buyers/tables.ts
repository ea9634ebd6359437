import type { Generated } from 'kysely';

export const CREDENTIAL_STATUSES = ['pending', 'approved', 'rejected', 'disabled'] as const;

export type CredentialStatus = (typeof CREDENTIAL_STATUSES)[number];

export interface BuyerTables {
  buyers: {
    id: Generated<number>;
    kind: Generated<'member' | 'guest'>;
    email: string | null;
    name: Generated<string>;
    password_hash: string | null;
    status: Generated<'active' | 'disabled'>;
    level_id: number | null;
    level_changed_at: Generated<Date>;
    created_at: Generated<Date>;
  };
  buyer_sessions: { token_hash: Buffer; buyer_id: number; expires_at: Date };
  transfer_authors: { transfer_key: string; username: string };
  credentials: {
    id: Generated<number>;
    buyer_id: number;
    api_key: string;
    sealed_secret: Buffer;
    status: Generated<CredentialStatus>;
    reject_reason: string | null;
    is_active: Generated<boolean>;
    created_at: Generated<Date>;
    updated_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends BuyerTables {}
}

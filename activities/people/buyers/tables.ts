import type { Generated } from 'kysely';
import type { Language } from '../../platform/common/language.js';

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
    email_verified_at: Date | null;
    level_id: number | null;
    level_changed_at: Generated<Date>;
    created_at: Generated<Date>;
  };
  buyer_sessions: { token_hash: Buffer; buyer_id: number; expires_at: Date };
  account_links: {
    id: Generated<number>;
    purpose: 'reset' | 'register' | 'verify';
    email: string;
    language: Language | null;
    name: string | null;
    password_hash: string | null;
    buyer_id: number | null;
    token_hash: Buffer | null;
    mailed_at: Date | null;
    expires_at: Date;
  };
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

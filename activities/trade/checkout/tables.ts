import type { Generated } from 'kysely';
import type { Language } from '../../platform/common/language.js';

export interface CheckoutTables {
  checkouts: {
    order_id: number;
    sealed_link_token: Buffer;
    sealed_cart_hash: Buffer;
    network: string | null;
    held_units: number;
    language: Language | null;
    order_password_hash: string | null;
  };
  link_requests: { id: Generated<number>; email: string; language: Language; expires_at: Date };
  refused_mails: { order_id: number; refused_at: Generated<Date> };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends CheckoutTables {}
}

import type { Generated } from 'kysely';
import type { Money } from '../../platform/common/money.js';

export interface CardTables {
  card_batches: {
    id: Generated<number>;
    sku_id: number;
    note: Generated<string>;
    filename: string | null;
    unit_cost: Money | null;
    created_by: string;
    created_at: Generated<Date>;
    voided_at: Date | null;
  };
  cards: {
    id: Generated<number>;
    sku_id: number;
    batch_id: number;
    sealed_secret: Buffer;
    fingerprint: Buffer;
    is_duplicate: Generated<boolean>;
    is_void: Generated<boolean>;
    line_id: number | null;
  };
  card_counts: { id: Generated<number>; sku_id: number; free: number; changed_at: Generated<Date> };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends CardTables {}
}

import type { Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { StoredFact } from '../../platform/common/wording.js';
import type { JsonOrNull } from '../../platform/db/database.js';
import type { Transitions } from '../../platform/db/transitions.js';

export const PROCUREMENT_STATUSES = [
  'pending',
  'accepted',
  'exception',
  'delivered',
  'canceled',
  'written_off',
] as const;

export type ProcurementStatus = (typeof PROCUREMENT_STATUSES)[number];

export const PROCUREMENT_TRANSITIONS: Transitions<ProcurementStatus> = {
  pending: ['accepted', 'exception', 'delivered', 'canceled', 'written_off'],
  accepted: ['exception', 'delivered', 'canceled', 'written_off'],
  exception: ['pending', 'accepted', 'delivered', 'canceled', 'written_off'],
  delivered: [],
  canceled: [],
  written_off: [],
};

export const PURCHASE_STATUSES = [
  'unsent',
  'unknown',
  'refused',
  'accepted',
  'delivered',
  'canceled',
  'written_off',
] as const;

export type PurchaseStatus = (typeof PURCHASE_STATUSES)[number];

/** A purchase is `unknown` from before its request leaves until an answer says otherwise. */
export const PURCHASE_TRANSITIONS: Transitions<PurchaseStatus> = {
  unsent: ['unknown', 'refused', 'canceled'],
  unknown: ['unsent', 'refused', 'accepted', 'delivered', 'written_off'],
  refused: [],
  accepted: ['delivered', 'canceled', 'written_off'],
  delivered: [],
  canceled: [],
  written_off: [],
};

export interface ProcurementTables {
  procurements: {
    id: Generated<number>;
    line_id: number;
    order_id: number;
    line_no: string;
    sku_id: number;
    trace_id: string;
    status: Generated<ProcurementStatus>;
    connection_id: number | null;
    failure_reason: string | null;
    failure_fact: JsonOrNull<StoredFact>;
    round: Generated<number>;
    chosen_source_id: number | null;
    accepts_loss: Generated<boolean>;
    turn_at: Date | null;
    created_at: Generated<Date>;
    updated_at: Generated<Date>;
  };
  purchases: {
    id: Generated<number>;
    procurement_id: number;
    round: number;
    number: string;
    connection_id: number;
    source_id: number;
    supplier_sku_id: number;
    status: Generated<PurchaseStatus>;
    failures: Generated<number>;
    last_error: string | null;
    in_flight_until: Date | null;
    supplier_order_id: number | null;
    supplier_order_no: string | null;
    listed_amount: string;
    amount: string | null;
    refunded_amount: Generated<string>;
    refunded_outside_wallet: Generated<string>;
    was_left_unpaid: Generated<boolean>;
    currency: string | null;
    exchange_rate: string;
    cost: Money | null;
    accepted_at: Date | null;
    created_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends ProcurementTables {}
}

export type Procurement = Selectable<ProcurementTables['procurements']>;
export type Purchase = Selectable<ProcurementTables['purchases']>;

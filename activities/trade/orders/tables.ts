import type { Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Localized } from '../../platform/common/schemas.js';
import type { StoredFact } from '../../platform/common/wording.js';
import type { Json, JsonOrNull } from '../../platform/db/database.js';
import type { Transitions } from '../../platform/db/transitions.js';
import type { FulfillmentType, Supply } from '../catalog/tables.js';

/** An order's status is derived from its lines, by `refresh_order`. */
export const ORDER_STATUSES = [
  'pending_payment',
  'fulfilling',
  'partially_delivered',
  'delivered',
  'completed',
  'canceled',
  'partially_refunded',
  'refunded',
] as const;

export const LINE_STATUSES = ['pending_payment', 'fulfilling', 'delivered', 'canceled'] as const;

export type OrderStatus = (typeof ORDER_STATUSES)[number];
export type LineStatus = (typeof LINE_STATUSES)[number];

export const LINE_TRANSITIONS: Transitions<LineStatus> = {
  pending_payment: ['fulfilling', 'delivered', 'canceled'],
  fulfilling: ['delivered', 'canceled'],
  delivered: [],
  // Only an order that was never paid, when its payment comes late.
  canceled: ['pending_payment'],
};

export const CALLBACK_SENDERS = ['buyerCallbacks', 'procurement', 'callback'] as const;
export type CallbackSender = (typeof CALLBACK_SENDERS)[number];

export interface OrderTables {
  orders: {
    id: Generated<number>;
    order_no: string;
    buyer_id: number;
    source: 'peer' | 'shop';
    request_key: string | null;
    status: Generated<OrderStatus>;
    amount: Money;
    currency: string;
    downstream_order_no: string | null;
    trace_id: string | null;
    callback_url: string | null;
    awaits_receipt: boolean | null;
    notify_email: string | null;
    expires_at: Date | null;
    paid_at: Date | null;
    created_at: Generated<Date>;
  };
  order_lines: {
    id: Generated<number>;
    order_id: number;
    line_no: string;
    product_id: number;
    sku_id: number;
    title: Json<Localized>;
    spec_values: Json<Record<string, unknown>>;
    fulfillment_type: FulfillmentType;
    supply: Supply;
    quantity: number;
    unit_price: Money;
    promotion_discount: Generated<Money>;
    coupon_discount: Generated<Money>;
    amount: Money;
    cost: Money | null;
    refunded_amount: Generated<Money>;
    status: Generated<LineStatus>;
    sealed_form_data: Buffer | null;
    sealed_payload: Buffer | null;
    sealed_delivery_data: Buffer | null;
    delivered_at: Date | null;
    replaced_at: Date | null;
    mail_due_at: Date | null;
    mailed_at: Date | null;
  };
  replacements: {
    id: Generated<number>;
    line_id: number;
    request_key: string | null;
    reason: string;
    made_by: string;
    created_at: Generated<Date>;
  };
  replaced_cards: { card_id: number; replacement_id: number };
  refunds: {
    id: Generated<number>;
    key: string;
    order_id: number;
    line_id: number;
    amount: Money;
    reason: string;
    reason_fact: JsonOrNull<StoredFact>;
    is_outside_wallet: Generated<boolean>;
    made_by: string;
    created_at: Generated<Date>;
  };
  order_events: {
    id: Generated<number>;
    order_id: number;
    line_id: number | null;
    kind: string;
    outcome: string;
    detail: Generated<string>;
    fact: JsonOrNull<StoredFact>;
    created_at: Generated<Date>;
  };
  callbacks: {
    order_id: number;
    status: Generated<'pending' | 'acknowledged' | 'given_up'>;
    revision: Generated<number>;
    attempts: Generated<number>;
    last_error: string | null;
    /** The workflow that sends it, and its key. With no key, that is the order's number. */
    sender: Generated<CallbackSender>;
    sender_key: string | null;
    due_at: Generated<Date>;
    sending_until: Date | null;
    updated_at: Generated<Date>;
  };
  cancellations: {
    id: Generated<number>;
    line_id: number;
    request_key: string | null;
    status: Generated<'pending' | 'canceled' | 'denied'>;
    refund_amount: Money | null;
    reason: string;
    requested_by: string;
    denial: string | null;
    created_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends OrderTables {}
}

export type Order = Selectable<OrderTables['orders']>;
export type Line = Selectable<OrderTables['order_lines']>;
export type Cancellation = Selectable<OrderTables['cancellations']>;

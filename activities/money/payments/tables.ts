import type { Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { StoredFact } from '../../platform/common/wording.js';
import type { JsonOrNull } from '../../platform/db/database.js';
import type { Transitions } from '../../platform/db/transitions.js';
import type { Checkout, PaymentReport } from '../gateways/index.js';

export const PAYMENT_STATUSES = [
  'creating',
  'waiting',
  'confirming',
  'short',
  'review',
  'paid',
  'expired',
  'failed',
] as const;
export type PaymentStatus = (typeof PAYMENT_STATUSES)[number];

/** Money can arrive in any status, and no later word of "waiting" takes it back. */
export const PAYMENT_TRANSITIONS: Transitions<PaymentStatus> = {
  creating: ['waiting', 'failed', 'short', 'review', 'paid'],
  waiting: ['confirming', 'expired', 'failed', 'short', 'review', 'paid'],
  confirming: ['waiting', 'expired', 'failed', 'short', 'review', 'paid'],
  expired: ['confirming', 'short', 'review', 'paid'],
  failed: ['confirming', 'short', 'review', 'paid'],
  review: ['waiting', 'confirming', 'expired', 'failed', 'short', 'paid'],
  short: ['paid'],
  paid: [],
};

/** How the money that arrived compares with what was asked. */
export const PAYMENT_OUTCOMES = ['exact', 'short', 'excess', 'late', 'second'] as const;
export type PaymentOutcome = (typeof PAYMENT_OUTCOMES)[number];

export const WEBHOOK_STATUSES = ['accepted', 'unmatched', 'refused'] as const;

export type PayerInstructions = Omit<Checkout, 'gatewayId' | 'pay' | 'reused' | 'expiresAt'> & {
  /** When the gateway itself stops taking money, as an ISO time. */
  expiresAt?: string;
};

export interface PaymentTables {
  channels: {
    id: Generated<number>;
    name: string;
    gateway: string;
    sealed_settings: Buffer;
    webhook_token: string;
    is_enabled: boolean;
    exchange_rate: string | null;
    fee_percent: string;
    fee_fixed: Money;
    gateway_fee_percent: Generated<string>;
    gateway_fee_fixed: Generated<Money>;
    min_amount: Money;
    max_amount: Money | null;
    position: number;
    created_at: Generated<Date>;
  };
  payments: {
    id: Generated<number>;
    reference: string;
    request_key: string;
    channel_id: number;
    buyer_id: number;
    order_id: number | null;
    status: Generated<PaymentStatus>;
    outcome: PaymentOutcome | null;
    amount: Money;
    fee: Money;
    exchange_rate: string;
    currency: string;
    asked: string;
    due: string;
    received: Generated<string>;
    credited: Generated<Money>;
    credited_fee: Generated<Money>;
    credited_by_shop: Generated<Money>;
    is_accepted: Generated<boolean>;
    paid_order: Generated<boolean>;
    checkout: JsonOrNull<PayerInstructions>;
    sealed_payer: Buffer | null;
    payer_ip: string | null;
    payer_network: string | null;
    is_mobile: boolean;
    is_test: Generated<boolean>;
    gateway_id: string | null;
    gateway_status: string | null;
    gateway_fee: string | null;
    tx_hash: string | null;
    problem: string | null;
    problem_fact: JsonOrNull<StoredFact>;
    review_reason: string | null;
    review_fact: JsonOrNull<StoredFact>;
    confirmed_by: string | null;
    created_at: Date;
    expires_at: Date;
    submitted_at: Date | null;
    claimed_paid_at: Date | null;
    prompted_at: Date | null;
    returned_at: Date | null;
    paid_at: Date | null;
    closed_at: Date | null;
    /** When its workflow stopped watching. A webhook is still acted on after that. */
    ended_at: Date | null;
  };
  product_channels: { product_id: number; channel_id: number };
  claimed_transfers: { tx_hash: string; payment_id: number };
  webhooks: {
    id: Generated<number>;
    channel_id: number;
    status: (typeof WEBHOOK_STATUSES)[number];
    digest: Buffer;
    sealed_body: Buffer;
    reason: string | null;
    reason_fact: JsonOrNull<StoredFact>;
    reference: string | null;
    payment_id: number | null;
    report: JsonOrNull<PaymentReport>;
    copies: Generated<number>;
    created_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends PaymentTables {}
}

export type Channel = Selectable<PaymentTables['channels']>;
export type Payment = Selectable<PaymentTables['payments']>;

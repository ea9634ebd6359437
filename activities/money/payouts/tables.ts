import type { ColumnType, Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { StoredFact } from '../../platform/common/wording.js';
import type { Json, JsonOrNull } from '../../platform/db/database.js';
import type { Transitions } from '../../platform/db/transitions.js';
import type { PayoutNetwork, PayoutReport } from '../gateways/gateway.js';
import type { PayoutOrigin } from './origin.js';

export const PAYOUT_KINDS = ['withdrawal', 'payout', 'refund'] as const;
export const PAYOUT_NETWORKS = ['TRC20', 'ERC20', 'BANK'] as const satisfies PayoutNetwork[];

export const PAYOUT_STATUSES = [
  'awaiting_approval',
  'approved',
  'submitting',
  'accepted',
  'unknown',
  'paid',
  'failed',
  'rejected',
  'canceled',
] as const;

export type PayoutStatus = (typeof PAYOUT_STATUSES)[number];

/** Only `approved` leads to `submitting`, and nothing leads back. That is why a payout is sent once. */
export const PAYOUT_TRANSITIONS: Transitions<PayoutStatus> = {
  awaiting_approval: ['approved', 'rejected', 'canceled'],
  approved: ['submitting', 'failed'],
  submitting: ['accepted', 'unknown', 'paid', 'failed'],
  accepted: ['paid', 'failed'],
  unknown: ['accepted', 'paid', 'failed'],
  paid: [],
  failed: [],
  rejected: [],
  canceled: [],
};

/** Those whose money is held. */
export const OPEN_PAYOUT_STATUSES = PAYOUT_STATUSES.filter((status) => PAYOUT_TRANSITIONS[status].length > 0);

export const PAYOUT_EVENTS = [
  ...PAYOUT_STATUSES,
  'requested',
  'refused',
  'notice',
  'confirmed',
  'confirmation_refused',
  'payee_shown',
] as const;

export type PayoutEventKind = (typeof PAYOUT_EVENTS)[number];

export const AUTHORISATION_STATUSES = ['open', 'used', 'revoked'] as const;
export const SIGNATURE_STATUSES = ['pending', 'signed', 'gone'] as const;
export const SIGNATURE_DECISIONS = ['approve', 'reject'] as const;

export interface PayoutTables {
  payout_terms: {
    channel_id: number;
    is_enabled: boolean;
    is_offered_to_buyers: boolean;
    exchange_rate: string;
    fee_fixed: Money;
    fee_percent: string;
    min_amount: Money;
    max_amount: Money | null;
  };
  payouts: {
    id: Generated<number>;
    /** What the gateway knows it by, and the key of its workflow. */
    reference: string;
    request_key: string;
    kind: (typeof PAYOUT_KINDS)[number];
    status: PayoutStatus;
    channel_id: number;
    /** Whose wallet pays. With none, the house does. */
    buyer_id: number | null;
    payment_id: number | null;
    /** The payment's reference, where the gateway has a refund call. */
    refund_of: string | null;
    /** These two are in the site's currency, and their sum is held. */
    amount: Money;
    fee: Money;
    /** The site's currency for one of `send_currency`. */
    exchange_rate: string;
    send_amount: string;
    send_currency: string;
    network: PayoutNetwork;
    /** For `BANK`, only the card's last four digits. */
    address: string;
    sealed_payee: Buffer | null;
    note: string;
    /** The operator who asked, if one did. */
    requester_id: number | null;
    requested_by: string;
    decided_by: string | null;
    needs_owner: Generated<boolean>;
    /** Where its money came from, as traced when it was requested. */
    origin: ColumnType<PayoutOrigin | null, string | undefined, never>;
    /** Of the token in this payout's double-confirmation URL. */
    confirmation_hash: Buffer | null;
    gateway_id: string | null;
    gateway_status: string | null;
    /** What `gateway_status` means. */
    gateway_state: PayoutReport['state'] | null;
    /** What the gateway took on top, in `send_currency`. */
    gateway_fee: string | null;
    gateway_url: string | null;
    tx_hash: string | null;
    problem: string | null;
    problem_fact: JsonOrNull<StoredFact>;
    /** An operator's reason for rejecting it, or evidence for ending it. */
    resolution: string | null;
    created_at: Date;
    approved_at: Date | null;
    /** When the intent was recorded. With none, nothing was ever sent. */
    submitted_at: Date | null;
    ended_at: Date | null;
  };
  payout_events: {
    id: Generated<number>;
    payout_id: number;
    kind: PayoutEventKind;
    detail: string;
    fact: JsonOrNull<StoredFact>;
    actor: string | null;
    created_at: Generated<Date>;
  };
  payout_notices: { id: Generated<number>; payout_id: number; report: Json<PayoutReport>; created_at: Generated<Date> };
  cosigners: {
    channel_id: number;
    signs: boolean;
    sign_every_seconds: number;
    collects: boolean;
    collect_every_seconds: number;
    signing_ran_at: Date | null;
    signing_problem: string | null;
    signing_fact: JsonOrNull<StoredFact>;
    collection_ran_at: Date | null;
    collection_problem: string | null;
    collection_fact: JsonOrNull<StoredFact>;
  };
  authorised_transfers: {
    id: Generated<number>;
    request_key: string;
    channel_id: number;
    status: Generated<(typeof AUTHORISATION_STATUSES)[number]>;
    /** With none, any of the merchant's addresses may send. */
    from_address: string | null;
    to_address: string;
    amount: string;
    chain_id: string;
    note: string;
    authorised_by: string;
    expires_at: Date;
    created_at: Generated<Date>;
  };
  signature_requests: {
    id: Generated<number>;
    channel_id: number;
    transfer_id: string;
    from_address: string;
    to_address: string;
    /** As the gateway wrote it, since that text is what gets signed. */
    amount: string;
    chain_id: string;
    /** `gone` left the gateway's list before we saw our signature taken. */
    status: Generated<(typeof SIGNATURE_STATUSES)[number]>;
    decision: (typeof SIGNATURE_DECISIONS)[number] | null;
    decided_by: string | null;
    decided_at: Date | null;
    authorisation_id: number | null;
    /** An approval that is unsigned by then is withdrawn. */
    approval_expires_at: Date | null;
    /** When an approval last went out with no definite refusal, so the gateway may have acted on it. */
    approval_sent_at: Date | null;
    /** While a signature is on its way, the decision cannot change. */
    sending_until: Date | null;
    seen_at: Date;
    created_at: Generated<Date>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends PayoutTables {}
}

export type Payout = Selectable<PayoutTables['payouts']>;
export type PayoutTerms = Selectable<PayoutTables['payout_terms']>;
export type SignatureRequest = Selectable<PayoutTables['signature_requests']>;

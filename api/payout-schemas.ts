import { z } from 'zod';
import { PAYOUT_KINDS, PAYOUT_NETWORKS } from '../activities/money/payouts/tables.js';
import { WITHDRAWAL_STATUSES } from '../activities/money/payouts/withdrawals.js';
import { decimal, money, positiveMoney } from '../activities/platform/common/money.js';
import { id, idempotencyKey } from '../activities/platform/common/schemas.js';

export const payoutPlan = z.strictObject({
  channel_id: id,
  amount: positiveMoney.describe("What the payee gets, in the site's currency. The fee comes on top."),
});

export const payoutRequest = payoutPlan.extend({
  network: z.enum(PAYOUT_NETWORKS),
  address: z.string().max(200).optional().describe('For TRC20 and ERC20'),
  payee: z
    .record(z.string().max(40), z.string().max(200))
    .optional()
    .describe("For BANK: the channel's `payee_fields`"),
  expected: z
    .strictObject({ total: money, send_amount: decimal })
    .optional()
    .describe('From the quote. If either has changed since, the request is refused.'),
  idempotency_key: idempotencyKey,
});

const amounts = z.object({
  amount: z.string(),
  fee: z.string(),
  exchange_rate: z.string().describe("The site's currency for one of `send_currency`"),
  send_amount: z.string(),
  send_currency: z.string(),
});

export const payoutQuote = amounts.extend({ total: z.string(), needs_approval: z.boolean() });

/** What both a buyer and an operator see of a payout. */
export const payoutBasics = amounts.extend({
  id: z.int(),
  reference: z.string(),
  kind: z.enum(PAYOUT_KINDS),
  channel_id: z.int(),
  network: z.enum(PAYOUT_NETWORKS),
  address: z.string().describe("For BANK, the card's last four digits"),
  tx_hash: z.string().nullable(),
  gateway_url: z.string().nullable().describe('A page on which the payee follows the order'),
  created_at: z.date(),
  ended_at: z.date().nullable(),
});

/** A payout as its buyer sees it. */
export const withdrawal = payoutBasics.extend({
  status: z.enum(WITHDRAWAL_STATUSES),
  may_cancel: z.boolean(),
  rejection_reason: z.string().nullable(),
});

export const refundedElsewhere = z.object({ id: z.int(), amount: z.string(), created_at: z.date() });

export const payoutChannel = z.object({
  id: z.int(),
  name: z.string(),
  send_currency: z.string(),
  networks: z.array(z.enum(PAYOUT_NETWORKS)),
  payee_fields: z.record(z.string(), z.unknown()).nullable().describe('A JSON Schema for `payee`'),
});

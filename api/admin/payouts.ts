import { z } from 'zod';
import { requestPayoutCheck } from '../../activities/money/payouts/check.js';
import { approvePayout, rejectPayout, resolvePayout } from '../../activities/money/payouts/decisions.js';
import { readGuestRefund } from '../../activities/money/payouts/guest-refunds.js';
import { listPayouts, payoutFilter, readPayout, revealPayee } from '../../activities/money/payouts/lists.js';
import { payoutOrigin } from '../../activities/money/payouts/origin.js';
import { planPayout, requestPayout } from '../../activities/money/payouts/request.js';
import { findPayout } from '../../activities/money/payouts/state.js';
import { PAYOUT_EVENTS, PAYOUT_STATUSES } from '../../activities/money/payouts/tables.js';
import { done, id, OK, reason } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { workflowLink, workflowLinkSchema } from '../../activities/platform/outbox/links.js';
import { recordRefundElsewhere, refundElsewhere } from '../../activities/trade/checkout/guest-credit.js';
import { payoutBasics, payoutPlan, payoutQuote, payoutRequest, refundedElsewhere } from '../payout-schemas.js';
import { adminRoute } from './route.js';

const payout = payoutBasics.extend({
  status: z.enum(PAYOUT_STATUSES),
  buyer_id: z.int().nullable(),
  payment_id: z.int().nullable(),
  note: z.string(),
  requester_id: z.int().nullable().describe('The operator who asked, and who therefore cannot approve'),
  requested_by: z.string(),
  decided_by: z.string().nullable(),
  needs_owner: z.boolean().describe('Only an owner may approve it'),
  origin: payoutOrigin.nullable().describe('Null on a payout from before money was traced'),
  gateway_id: z.string().nullable(),
  gateway_status: z.string().nullable(),
  gateway_fee: z.string().nullable(),
  problem: z.string().nullable(),
  resolution: z.string().nullable(),
  approved_at: z.date().nullable(),
  submitted_at: z.date().nullable(),
});

const listed = payout.extend({ channel: z.string(), buyer_email: z.string().nullable() });

const event = z.object({
  kind: z.enum(PAYOUT_EVENTS),
  detail: z.string(),
  detail_zh: z.string(),
  actor: z.string().nullable(),
  created_at: z.date(),
});

const source = {
  buyer_id: id
    .optional()
    .describe("Whose wallet pays, a guest's included. With no buyer and no payment, the house pays."),
  payment_id: id.optional().describe("Makes it a refund of this payment, from its buyer's wallet"),
  charge_fee: z.boolean().default(false).describe("Also take the channel's withdrawal fee from the wallet"),
};

const evidence = reason.describe("What the gateway's console or support says");

export const payoutRoutes = [
  adminRoute({
    method: 'GET',
    path: '/payouts',
    summary: 'List withdrawals, payouts and refunds',
    query: payoutFilter,
    response: pageOf(listed),
    handle: ({ site, query }) => listPayouts(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/quote',
    summary: 'What a payout would cost and send',
    body: payoutPlan.extend(source),
    response: payoutQuote.extend({ needs_owner: z.boolean(), origin: payoutOrigin }),
    handle: async ({ site, body, caller }) => (await planPayout(site, { ...body, operator: caller })).quote,
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts',
    summary: "Pay out or refund, from a buyer's wallet or from the house",
    body: payoutRequest.extend({ ...source, note: z.string().trim().max(500).optional() }),
    response: payout,
    handle: ({ site, body, caller }) => requestPayout(site, { ...body, operator: caller }),
  }),

  adminRoute({
    method: 'GET',
    path: '/payouts/:id',
    summary: 'A payout with its timeline',
    response: listed.extend({
      requester: z
        .string()
        .describe("An operator's name, a buyer's email, or the order number of a guest who gave none"),
      problem_zh: z.string().nullable(),
      events: z.array(event),
      workflow: workflowLinkSchema,
    }),
    async handle({ site, params }) {
      const found = await readPayout(site.db, params.id);
      return { ...found, workflow: workflowLink(site, 'payout', found.reference) };
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/reveal-payee',
    summary: "Show a payout's bank details",
    response: z.object({ payee: z.record(z.string(), z.string()) }),
    handle: async ({ site, params, caller }) => ({ payee: await revealPayee(site, params.id, caller.username) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/approve',
    summary: 'Approve a payout that someone else requested. One with `needs_owner` takes an owner.',
    response: payout,
    handle: ({ site, params, caller }) => approvePayout(site, params.id, caller),
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/reject',
    summary: 'Reject or take back an unapproved payout, and release its money',
    body: z.strictObject({ reason: reason.describe('The buyer sees it') }),
    response: payout,
    handle: ({ site, params, body, caller }) => rejectPayout(site, params.id, body.reason, caller.username),
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/check',
    summary: 'Ask the gateway about a payout now',
    response: done,
    async handle({ site, params }) {
      await requestPayoutCheck(site.db, (await findPayout(site.db, params.id)).reference);
      return OK;
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/mark-paid',
    summary: 'End a submitted payout as paid',
    body: z.strictObject({ evidence, tx_hash: z.string().trim().toLowerCase().min(1).max(200).optional() }),
    response: payout,
    handle: ({ site, params, body, caller }) =>
      resolvePayout(site, params.id, {
        outcome: 'paid',
        evidence: body.evidence,
        txHash: body.tx_hash,
        by: caller.username,
      }),
  }),

  adminRoute({
    method: 'POST',
    path: '/payouts/:id/mark-failed',
    summary: 'End an unresolved payout as failed, and release its money',
    body: z.strictObject({ evidence }),
    response: payout,
    handle: ({ site, params, body, caller }) =>
      resolvePayout(site, params.id, { outcome: 'failed', evidence: body.evidence, by: caller.username }),
  }),

  adminRoute({
    method: 'GET',
    path: '/orders/:id/guest-refund',
    summary: "What the shop owes an order's guest, and what it has sent them",
    response: z.object({
      buyer_id: z.int(),
      owed: z.string(),
      guest_may_name_address: z.boolean(),
      payouts: z.array(payout),
      refunded_elsewhere: z.array(refundedElsewhere.extend({ by: z.string(), evidence: z.string().nullable() })),
    }),
    async handle({ site, params }) {
      const refund = await readGuestRefund(site, params.id);
      return { ...refund, guest_may_name_address: refund.channels.length > 0 };
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/guests/:buyer_id/record-refund',
    summary: 'Record that a guest was refunded outside the shop, and take it out of their wallet',
    body: refundElsewhere,
    response: z.object({ amount: z.string(), owed: z.string() }),
    handle: ({ site, caller, params, body }) => recordRefundElsewhere(site, params.buyer_id, body, caller.username),
  }),
];

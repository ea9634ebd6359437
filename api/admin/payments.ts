import { z } from 'zod';
import {
  listPayments,
  listWebhooks,
  paymentFilter,
  showPayment,
  showWebhook,
  webhookFilter,
} from '../../activities/money/payments/lists.js';
import {
  acceptShortPayment,
  confirmation,
  confirmPayment,
  requestPaymentCheck,
} from '../../activities/money/payments/operator-actions.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES, WEBHOOK_STATUSES } from '../../activities/money/payments/tables.js';
import { done, OK, reason } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { workflowLinkSchema } from '../../activities/platform/outbox/links.js';
import { adminRoute } from './route.js';

const payment = z.object({
  id: z.int(),
  reference: z.string(),
  status: z.enum(PAYMENT_STATUSES),
  outcome: z.enum(PAYMENT_OUTCOMES).nullable(),
  channel_id: z.int(),
  channel: z.string(),
  gateway: z.string(),
  buyer_id: z.int(),
  buyer_email: z.string().nullable(),
  order_id: z.int().nullable().describe('Null for a top-up'),
  order_no: z.string().nullable(),
  paid_order: z.boolean(),
  amount: z.string().describe("What it is to bring, in the site's currency, as are `fee` and both `credited` fields"),
  fee: z.string(),
  credited: z.string(),
  credited_by_shop: z.string(),
  exchange_rate: z.string(),
  currency: z.string().describe('Of `asked`, `due`, `received` and `gateway_fee`'),
  asked: z.string(),
  due: z.string(),
  coins_due: z
    .object({ amount: z.string(), currency: z.string() })
    .nullable()
    .describe('What the buyer was told to send, where the gateway converts a price in fiat'),
  received: z.string(),
  gateway_fee: z.string().nullable(),
  gateway_id: z.string().nullable(),
  gateway_status: z.string().nullable(),
  tx_hash: z.string().nullable(),
  problem: z.string().nullable().describe('The last trouble in reaching the gateway'),
  problem_zh: z.string().nullable(),
  review_reason: z.string().nullable(),
  review_reason_zh: z.string().nullable(),
  confirmed_by: z.string().nullable(),
  created_at: z.date(),
  expires_at: z.date(),
  paid_at: z.date().nullable(),
});

const paymentDetail = payment.extend({ workflow: workflowLinkSchema });

const webhook = z.object({
  id: z.int(),
  channel_id: z.int(),
  channel: z.string(),
  status: z.enum(WEBHOOK_STATUSES),
  reason: z.string().nullable(),
  reason_zh: z.string().nullable(),
  reference: z.string().nullable(),
  payment_id: z.int().nullable(),
  copies: z.int(),
  created_at: z.date(),
});

export const paymentRoutes = [
  adminRoute({
    method: 'GET',
    path: '/payments',
    summary: 'List payment attempts',
    query: paymentFilter,
    response: pageOf(payment),
    handle: ({ site, query }) => listPayments(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/payments/:id',
    summary: 'A payment attempt',
    response: paymentDetail,
    handle: ({ site, params }) => showPayment(site, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/payments/:id/check',
    summary: 'Ask the gateway about a payment now',
    response: done,
    handle: ({ site, params }) => requestPaymentCheck(site, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/payments/:id/confirm',
    summary: 'Credit money that you have seen arrive',
    body: confirmation,
    response: paymentDetail,
    async handle({ site, caller, params, body }) {
      await confirmPayment(site, params.id, body, caller.username);
      return showPayment(site, params.id);
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/payments/:id/accept',
    summary: "Take a short payment as whole, at the shop's cost",
    body: z.strictObject({ reason }),
    response: paymentDetail,
    async handle({ site, caller, params, body }) {
      await acceptShortPayment(site, params.id, body.reason, caller.username);
      return showPayment(site, params.id);
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/webhooks',
    summary: "List gateways' webhooks, refused ones too",
    query: webhookFilter,
    response: pageOf(webhook),
    handle: ({ site, query }) => listWebhooks(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/webhooks/:id',
    summary: 'A webhook with its body',
    access: 'operator',
    response: webhook.extend({ body: z.string() }),
    handle: ({ site, params }) => showWebhook(site, params.id),
  }),
];

import { z } from 'zod';
import { searchEverything } from '../../activities/oversight/overview/search.js';
import { positiveMoney } from '../../activities/platform/common/money.js';
import { done, emailAddress, idempotencyKey, localized, OK, reason } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { workflowLinkSchema } from '../../activities/platform/outbox/links.js';
import { resendCallback } from '../../activities/trade/callbacks/give-up.js';
import { CARD_STATUSES } from '../../activities/trade/cards/cards.js';
import { giveLink, linkRequest, resendDeliveryMail } from '../../activities/trade/checkout/give-link.js';
import { cancelByOperator } from '../../activities/trade/checkout/unpaid.js';
import { readLineContent, readOrderDetails } from '../../activities/trade/orders/details.js';
import { listManualQueue, listOrders, MAX_SEARCH_LENGTH, orderFilter } from '../../activities/trade/orders/lists.js';
import { deliverByHand } from '../../activities/trade/orders/manual-delivery.js';
import { replaceDelivery, replacementRequest } from '../../activities/trade/orders/replace.js';
import { LINE_STATUSES, ORDER_STATUSES } from '../../activities/trade/orders/tables.js';
import { cancelPaidLine, requestRefund } from '../../activities/trade/procurement/cancel.js';
import { discountRoutes } from './discounts.js';
import { adminRoute } from './route.js';
import { replyWith, verdictReply } from './verdict.js';

const fields = z.record(z.string(), z.unknown());

const order = z.object({
  id: z.int(),
  order_no: z.string(),
  source: z.enum(['peer', 'shop']),
  status: z.enum(ORDER_STATUSES),
  title: localized.describe('Of the first line'),
  amount: z.string(),
  currency: z.string(),
  buyer_id: z.int(),
  buyer_email: z.string().nullable(),
  buyer_kind: z.enum(['member', 'guest']),
  downstream_order_no: z.string().nullable(),
  trace_id: z.string().nullable(),
  expires_at: z.date().nullable(),
  paid_at: z.date().nullable(),
  created_at: z.date(),
});

const line = z.object({
  id: z.int(),
  order_id: z.int(),
  line_no: z.string(),
  status: z.enum(LINE_STATUSES),
  product_id: z.int(),
  sku_id: z.int(),
  title: localized,
  spec_values: fields,
  supply: z.enum(['cards', 'text', 'manual', 'supplier']),
  quantity: z.int(),
  unit_price: z.string(),
  promotion_discount: z.string(),
  coupon_discount: z.string(),
  amount: z.string().describe('What the buyer paid'),
  cost: z.string().nullable().describe('Of own goods, where it is known'),
  refunded_amount: z.string(),
  delivered_at: z.date().nullable(),
  replaced_at: z.date().nullable(),
  mailed_at: z.date().nullable(),
});

const details = order.extend({
  callback_url: z.string().nullable(),
  callback: z
    .object({
      status: z.string(),
      attempts: z.int(),
      last_error: z.string().nullable(),
      last_error_zh: z.string().nullable(),
    })
    .nullable(),
  notify_email: z.string().nullable().describe('Where its goods are mailed'),
  coupon_code: z.string().nullable(),
  lines: z.array(
    line.extend({
      procurement_id: z.int().nullable(),
      procurement_status: z.string().nullable(),
      variant_code: z.string().nullable().describe('Names the variant where `spec_values` is empty'),
      has_stock_cards: z.boolean().describe('It shows cards from stock, which can be replaced one by one'),
    }),
  ),
  workflows: z.array(workflowLinkSchema),
  timeline: z.array(
    z.object({
      at: z.date(),
      kind: z.string(),
      outcome: z.string(),
      detail: z.string(),
      detail_zh: z.string(),
      accounts: z
        .array(z.object({ account: z.string(), name: z.string().nullable() }))
        .nullable()
        .describe('Of a ledger transfer: from, and to'),
      amount: z.string().nullable(),
      line_id: z.int().nullable(),
    }),
  ),
});

const referenced = z.array(z.object({ id: z.int(), reference: z.string() }));

const otherHits = z.object({
  payments: referenced,
  payouts: referenced,
  buyers: z.array(z.object({ id: z.int(), email: z.string().nullable() })),
  credentials: z.array(z.object({ buyer_id: z.int(), buyer_email: z.string().nullable() })),
  products: z.array(z.object({ id: z.int(), title: localized })),
  cards: z.array(z.object({ id: z.int(), batch_id: z.int(), status: z.enum(CARD_STATUSES) })).optional(),
});

export const orderRoutes = [
  adminRoute({
    method: 'POST',
    path: '/search',
    summary: "Find orders, and whatever else a reference names. It may be a card, so it stays out of proxies' logs.",
    access: 'read_only',
    onlyReads: true,
    query: pageQuery,
    body: z.strictObject({ reference: z.string().trim().min(1).max(MAX_SEARCH_LENGTH) }),
    response: pageOf(order).extend({ others: otherHits.nullable() }),
    handle: ({ site, query, body }) => searchEverything(site, body.reference, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/orders',
    summary: 'List orders, or find one by any of its references',
    query: orderFilter,
    response: pageOf(order),
    handle: ({ site, query }) => listOrders(site, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/orders/:id',
    summary: 'An order with its lines, workflows and timeline',
    response: details,
    handle: ({ site, params }) => readOrderDetails(site, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/orders/:id/cancel',
    summary: 'Cancel an unpaid order. A paid one is canceled line by line.',
    response: done,
    handle: ({ site, params, caller }) => cancelByOperator(site, params.id, caller.username).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/orders/:id/resend-callback',
    summary: "Send the order's state to its buyer again",
    response: done,
    handle: ({ site, params, caller }) => resendCallback(site, params.id, caller.username).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/orders/:id/resend-mail',
    summary: "Mail the order's delivered goods to its buyer again",
    body: z.strictObject({ email: emailAddress.optional().describe("Corrects the buyer's address") }),
    response: done,
    handle: ({ site, params, body, caller }) =>
      resendDeliveryMail(site, params.id, body.email, caller.username).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/orders/:id/link',
    summary: "Give a buyer their order's secret link again, to copy or by mail",
    body: linkRequest,
    response: z.object({ link: z.string(), mailed_to: z.string().nullable() }),
    handle: ({ site, params, body, caller }) => giveLink(site, params.id, body, caller.username),
  }),

  adminRoute({
    method: 'GET',
    path: '/manual-deliveries',
    summary: 'The paid lines that wait to be delivered by hand',
    query: pageQuery,
    response: pageOf(line.extend({ order_no: z.string(), paid_at: z.date().nullable() })),
    handle: ({ site, query }) => listManualQueue(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/lines/:id/content',
    summary: 'What the buyer filled in, and what they were given',
    access: 'operator',
    response: z.object({
      form_data: fields.nullable(),
      payload: z.string().nullable(),
      delivery_data: fields.nullable(),
    }),
    handle: ({ site, params }) => readLineContent(site, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/lines/:id/deliver',
    summary: 'Deliver a manual line',
    body: z.strictObject({ payload: z.string().max(500_000).optional(), delivery_data: fields.optional() }),
    response: done,
    handle: ({ site, params, body, caller }) => deliverByHand(site, params.id, body, caller.username).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/lines/:id/replace',
    summary: 'Replace bad cards from stock, or correct a delivery by hand. The buyer is mailed or called back.',
    body: replacementRequest,
    response: done,
    handle: ({ site, params, body, caller }) => replaceDelivery(site, params.id, body, caller.username).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/lines/:id/cancel',
    summary: 'Cancel a paid line and refund it, upstream first',
    body: z.strictObject({ reason }),
    response: verdictReply,
    handle: async ({ site, params, body, caller }) =>
      replyWith(await cancelPaidLine(site, params.id, { reason: body.reason, by: caller.username })),
  }),

  adminRoute({
    method: 'POST',
    path: '/lines/:id/refund',
    summary: "Refund some or all of a line to the buyer's wallet. An open purchase is canceled upstream first.",
    body: z.strictObject({ amount: positiveMoney.optional(), reason, idempotency_key: idempotencyKey }),
    response: verdictReply,
    async handle({ site, params, body: { amount, reason, idempotency_key }, caller }) {
      const request = { amount, reason, idempotencyKey: idempotency_key, by: caller.username };
      return replyWith(await requestRefund(site, params.id, request));
    },
  }),

  ...discountRoutes,
];

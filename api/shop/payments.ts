import { z } from 'zod';
import {
  buyerPayment,
  listBuyerPayments,
  payMethod,
  showBuyerPayment,
} from '../../activities/money/payments/buyer-view.js';
import { listOfferedChannels } from '../../activities/money/payments/quote.js';
import {
  orderPaymentRequest,
  startOrderPayment,
  startTopUp,
  topUpRequest,
} from '../../activities/money/payments/start.js';
import { positiveMoney } from '../../activities/platform/common/money.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { clientAddress } from '../routing/request.js';
import { requestedOrder } from './orders.js';
import { buyerRoute, shopRoute } from './route.js';

const offeredChannel = z.object({
  id: z.int(),
  name: z.string(),
  ...payMethod,
  currency: z.string(),
  fee_percent: z.string(),
  fee_fixed: z.string(),
  min_amount: z.string(),
  max_amount: z.string().nullable(),
  payer_fields: z.record(z.string(), z.unknown()).nullable().describe('A JSON Schema of what the payer must fill in'),
  is_available: z.boolean().describe('For the amount in the query, as are `fee` and `asked`'),
  fee: z.string().nullable(),
  asked: z.string().nullable().describe("In `currency`. Null where the rate is the gateway's own."),
});

export const paymentRoutes = [
  shopRoute({
    method: 'GET',
    path: '/payment-channels',
    summary: 'The ways to pay, with what an amount would cost through each',
    query: z.object({
      amount: positiveMoney.optional(),
      product_ids: z
        .string()
        .regex(/^\d{1,15}(,\d{1,15}){0,99}$/)
        .optional()
        .describe('With commas between. Leaves out the channels that one of these products does not take.'),
    }),
    response: z.object({ items: z.array(offeredChannel) }),
    handle: async ({ site, query }) => ({
      items: await listOfferedChannels(site, query.amount, query.product_ids?.split(',').map(Number)),
    }),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/payments',
    summary: 'Start paying an order through a channel. While the status is `creating`, ask again.',
    body: orderPaymentRequest,
    response: buyerPayment,
    async handle(request) {
      const order = await requestedOrder(request);
      const address = clientAddress(request.ctx, request.site.config.trustedProxies);
      const { reference } = await startOrderPayment(request.site, order, request.body, address);
      return showBuyerPayment(request.site, { orderId: order.id }, reference);
    },
  }),

  shopRoute({
    method: 'GET',
    path: '/orders/:order_no/payments',
    summary: "An order's payment attempts",
    query: pageQuery,
    response: pageOf(buyerPayment),
    handle: async (request) =>
      listBuyerPayments(request.site, { orderId: (await requestedOrder(request)).id }, request.query),
  }),

  shopRoute({
    method: 'GET',
    path: '/orders/:order_no/payments/:reference',
    summary: 'One payment attempt',
    response: buyerPayment,
    handle: async (request) =>
      showBuyerPayment(request.site, { orderId: (await requestedOrder(request)).id }, request.params.reference),
  }),

  buyerRoute({
    method: 'POST',
    path: '/top-ups',
    summary: 'Start topping up my wallet. While the status is `creating`, ask again.',
    body: topUpRequest,
    response: buyerPayment,
    async handle({ site, caller, body, ctx }) {
      const { reference } = await startTopUp(site, caller.id, body, clientAddress(ctx, site.config.trustedProxies));
      return showBuyerPayment(site, { buyerId: caller.id }, reference);
    },
  }),

  buyerRoute({
    method: 'GET',
    path: '/top-ups',
    summary: 'My top-ups',
    query: pageQuery,
    response: pageOf(buyerPayment),
    handle: ({ site, caller, query }) => listBuyerPayments(site, { buyerId: caller.id }, query),
  }),

  buyerRoute({
    method: 'GET',
    path: '/top-ups/:reference',
    summary: 'One of my top-ups',
    response: buyerPayment,
    handle: ({ site, caller, params }) => showBuyerPayment(site, { buyerId: caller.id }, params.reference),
  }),
];

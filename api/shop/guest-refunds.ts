import { z } from 'zod';
import { cancelWithdrawal } from '../../activities/money/payouts/decisions.js';
import { quoteGuestRefund, readGuestRefund, requestGuestRefund } from '../../activities/money/payouts/guest-refunds.js';
import { asWithdrawal } from '../../activities/money/payouts/withdrawals.js';
import { notFound } from '../../activities/platform/common/errors.js';
import {
  payoutChannel,
  payoutPlan,
  payoutQuote,
  payoutRequest,
  refundedElsewhere,
  withdrawal,
} from '../payout-schemas.js';
import { requestedOrder } from './orders.js';
import { shopRoute } from './route.js';

/** A member's money is in their wallet, which an order's link must not reach. */
async function guestOrder(request: Parameters<typeof requestedOrder>[0]) {
  const order = await requestedOrder(request);
  if (!order.is_guest) throw notFound("The guest's order");
  return order;
}

export const guestRefundRoutes = [
  shopRoute({
    method: 'GET',
    path: '/orders/:order_no/refund',
    summary: 'What the shop owes the guest of this order, the ways to get it, and what was sent',
    response: z.object({
      owed: z.string(),
      channels: z.array(payoutChannel).describe('With none, the shop refunds by hand'),
      payouts: z.array(withdrawal),
      refunded_elsewhere: z.array(refundedElsewhere),
    }),
    async handle(request) {
      const refund = await readGuestRefund(request.site, (await guestOrder(request)).id);
      return { ...refund, payouts: refund.payouts.map(asWithdrawal) };
    },
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/refund/quote',
    summary: "What a guest's refund would send",
    body: payoutPlan.omit({ amount: true }),
    response: payoutQuote,
    handle: async (request) => quoteGuestRefund(request.site, (await guestOrder(request)).id, request.body.channel_id),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/refund',
    summary: 'Name where a guest wants what they are owed. An owner approves it, and it has no fee.',
    body: payoutRequest.omit({ amount: true }),
    response: withdrawal,
    handle: async (request) =>
      asWithdrawal(await requestGuestRefund(request.site, (await guestOrder(request)).id, request.body)),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/refund/:reference/cancel',
    summary: 'Take back a refund that is not approved yet, as to correct its address',
    response: withdrawal,
    handle: async (request) =>
      asWithdrawal(
        await cancelWithdrawal(request.site, (await guestOrder(request)).buyer_id, request.params.reference),
      ),
  }),
];

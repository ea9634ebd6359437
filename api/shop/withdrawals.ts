import { z } from 'zod';
import { cancelWithdrawal } from '../../activities/money/payouts/decisions.js';
import { planPayout, requestPayout } from '../../activities/money/payouts/request.js';
import { listWithdrawalChannels } from '../../activities/money/payouts/terms.js';
import { asWithdrawal, listWithdrawals, readWithdrawal } from '../../activities/money/payouts/withdrawals.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { payoutChannel, payoutPlan, payoutQuote, payoutRequest, withdrawal } from '../payout-schemas.js';
import { guestRefundRoutes } from './guest-refunds.js';
import { buyerRoute } from './route.js';

const offer = payoutChannel.extend({
  exchange_rate: z.string(),
  fee_fixed: z.string(),
  fee_percent: z.string(),
  min_amount: z.string(),
  max_amount: z.string(),
});

export const withdrawalRoutes = [
  buyerRoute({
    method: 'GET',
    path: '/withdrawal-channels',
    summary: 'The ways to withdraw. With none, withdrawals are off.',
    response: z.object({ items: z.array(offer) }),
    handle: async ({ site }) => ({ items: await listWithdrawalChannels(site) }),
  }),

  buyerRoute({
    method: 'POST',
    path: '/withdrawals/quote',
    summary: 'What a withdrawal would cost and send',
    body: payoutPlan,
    response: payoutQuote,
    handle: async ({ site, body, caller }) => (await planPayout(site, { ...body, buyer_id: caller.id })).quote,
  }),

  buyerRoute({
    method: 'POST',
    path: '/withdrawals',
    summary: 'Withdraw from the wallet. The amount and fee are held at once.',
    body: payoutRequest,
    response: withdrawal,
    handle: ({ site, body, caller }) => requestPayout(site, { ...body, buyer_id: caller.id }).then(asWithdrawal),
  }),

  buyerRoute({
    method: 'GET',
    path: '/withdrawals',
    summary: 'List the payouts from the wallet',
    query: pageQuery,
    response: pageOf(withdrawal),
    handle: ({ site, query, caller }) => listWithdrawals(site.db, caller.id, query),
  }),

  buyerRoute({
    method: 'GET',
    path: '/withdrawals/:reference',
    summary: 'One payout from the wallet',
    response: withdrawal,
    handle: ({ site, params, caller }) => readWithdrawal(site.db, caller.id, params.reference),
  }),

  buyerRoute({
    method: 'POST',
    path: '/withdrawals/:reference/cancel',
    summary: 'Take back a withdrawal that is not approved yet',
    response: withdrawal,
    handle: ({ site, params, caller }) => cancelWithdrawal(site, caller.id, params.reference).then(asWithdrawal),
  }),

  ...guestRefundRoutes,
];

import { z } from 'zod';
import { payoutSettings } from '../../activities/money/payouts/settings.js';
import { listPayoutChannels, payoutTerms, setPayoutTerms } from '../../activities/money/payouts/terms.js';
import { readSettings, writeSettings } from '../../activities/platform/settings/settings.js';
import { payoutChannel } from '../payout-schemas.js';
import { adminRoute } from './route.js';

const channel = payoutChannel.extend({
  gateway: z.string(),
  has_refunds: z.boolean(),
  has_cosigner: z.boolean(),
  terms: z.object(payoutTerms.shape).nullable(),
});

export const payoutSetupRoutes = [
  adminRoute({
    method: 'GET',
    path: '/settings/payouts',
    summary: 'The approval threshold and the limits on payouts',
    response: payoutSettings.schema,
    handle: ({ site }) => readSettings(site, payoutSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/payouts',
    summary: 'Set the approval threshold and the limits on payouts',
    access: 'owner',
    body: payoutSettings.schema,
    response: payoutSettings.schema,
    handle: ({ site, body }) => writeSettings(site, payoutSettings, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/payout-channels',
    summary: 'The channels whose gateway can pay out, each with its terms if it has any',
    response: z.object({ items: z.array(channel) }),
    handle: async ({ site }) => ({ items: await listPayoutChannels(site) }),
  }),

  adminRoute({
    method: 'PUT',
    path: '/payout-channels/:id',
    summary: 'Turn payouts on or off for a channel, and set their rate and fee',
    access: 'owner',
    body: payoutTerms,
    response: channel,
    handle: ({ site, params, body }) => setPayoutTerms(site, params.id, body),
  }),
];

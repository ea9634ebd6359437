import { z } from 'zod';
import { payMethod } from '../../activities/money/payments/buyer-view.js';
import { readChannel } from '../../activities/money/payments/channel.js';
import {
  addChannel,
  changeChannel,
  channelChanges,
  deleteChannel,
  describeChannel,
  listChannels,
  newChannel,
} from '../../activities/money/payments/channel-setup.js';
import { readChannelBalance, testChannel } from '../../activities/money/payments/channel-test.js';
import { listGateways } from '../../activities/money/payments/gateway-forms.js';
import { channelsOfProduct, limitProductToChannels } from '../../activities/money/payments/product-channels.js';
import { done, id, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { adminRoute } from './route.js';

const gateway = z.object({
  name: z.string(),
  title: z.string(),
  capabilities: z.record(z.string(), z.boolean()),
  settings_schema: z
    .record(z.string(), z.unknown())
    .describe('A JSON Schema. Each field has `title` and `titleZh`, and may have `secret` and `multiline`.'),
});

const channel = z.object({
  id: z.int(),
  name: z.string(),
  gateway: z.string(),
  is_enabled: z.boolean(),
  is_sandbox: z.boolean(),
  currency: z.string(),
  pays_with: payMethod.pays_with,
  exchange_rate: z.string().nullable(),
  fee_percent: z.string(),
  fee_fixed: z.string(),
  gateway_fee_percent: z.string(),
  gateway_fee_fixed: z.string(),
  min_amount: z.string(),
  max_amount: z.string().nullable(),
  position: z.int(),
  settings: z.record(z.string(), z.unknown()).describe('Without the secret ones'),
  secrets_set: z.array(z.string()),
  webhook_url: z.string(),
  created_at: z.date(),
});

const finding = z.object({
  level: z.enum(['error', 'warning']),
  about: z.enum(['url', 'key', 'clock', 'settings', 'gateway']),
  message: z.string(),
  message_zh: z.string(),
});

const productChannels = z.strictObject({
  channel_ids: z.array(id).max(200).describe('Empty lets buyers use any channel'),
});

// A channel's settings decide where buyers' money goes, so only an owner may change them.
export const channelRoutes = [
  adminRoute({
    method: 'GET',
    path: '/gateways',
    summary: 'The gateways that a channel can use',
    response: z.object({ items: z.array(gateway) }),
    handle: async () => ({ items: listGateways() }),
  }),

  adminRoute({
    method: 'GET',
    path: '/channels',
    summary: 'List payment channels',
    query: pageQuery,
    response: pageOf(channel),
    handle: ({ site, query }) => listChannels(site, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/channels',
    summary: 'Add a channel',
    access: 'owner',
    body: newChannel,
    response: channel,
    handle: ({ site, body }) => addChannel(site, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/channels/:id',
    summary: 'A channel',
    response: channel,
    handle: async ({ site, params }) => describeChannel(site, await readChannel(site.db, params.id)),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/channels/:id',
    summary: 'Change a channel. Payments under way keep their quotes.',
    access: 'owner',
    body: channelChanges,
    response: channel,
    handle: ({ site, params, body }) => changeChannel(site, params.id, body),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/channels/:id',
    summary: 'Delete a channel that was never used',
    access: 'owner',
    response: done,
    handle: ({ site, params }) => deleteChannel(site, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/channels/:id/test',
    summary: 'Say what is wrong with a channel, moving no money',
    response: z.object({ ok: z.boolean(), findings: z.array(finding) }),
    async handle({ site, params }) {
      const { ok, findings } = await testChannel(site, params.id);
      return { ok, findings: findings.map((found) => ({ ...found, message_zh: found.messageZh })) };
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/channels/:id/balance',
    summary: 'Ask the gateway for our balance',
    response: z.object({ amount: z.string(), currency: z.string() }),
    handle: ({ site, params }) => readChannelBalance(site, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/products/:id/channels',
    summary: 'The channels that a product is limited to',
    response: productChannels,
    handle: async ({ site, params }) => ({ channel_ids: await channelsOfProduct(site.db, params.id) }),
  }),

  adminRoute({
    method: 'PUT',
    path: '/products/:id/channels',
    summary: 'Limit a product to some channels. A wallet can always pay for it.',
    body: productChannels,
    response: productChannels,
    handle: async ({ site, params, body }) => ({
      channel_ids: await limitProductToChannels(site, params.id, body.channel_ids),
    }),
  }),
];

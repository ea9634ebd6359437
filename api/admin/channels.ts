import { z } from 'zod';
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
import { done, OK } from '../../activities/platform/common/schemas.js';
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
  exchange_rate: z.string().nullable(),
  fee_percent: z.string(),
  fee_fixed: z.string(),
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
    handle: ({ site, params }) => testChannel(site, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/channels/:id/balance',
    summary: 'Ask the gateway for our balance',
    response: z.object({ amount: z.string(), currency: z.string() }),
    handle: ({ site, params }) => readChannelBalance(site, params.id),
  }),
];

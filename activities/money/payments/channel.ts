import { conflict, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { HttpRequest } from '../../platform/http/client.js';
import type { Account } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { type Capabilities, type Gateway, type GatewayClient, gatewayNamed, usesSandbox } from '../gateways/index.js';
import type { Channel } from './tables.js';

export const WEBHOOK_PATH = '/api/v1/webhooks';

export interface ConnectedChannel {
  gateway: Gateway;
  client: GatewayClient;
}

export const accountOfChannel = (channelId: number): Account => `channel:${channelId}`;

export function readChannel(db: Db, id: number): Promise<Channel> {
  return db.selectFrom('channels').selectAll().where('id', '=', id).executeTakeFirstOrThrow(orNotFound('The channel'));
}

export function settingsOf(site: Site, channel: Pick<Channel, 'sealed_settings'>): Record<string, unknown> {
  return site.vault.openJson(channel.sealed_settings);
}

export const TEST_COINS = both(
  'these are sandbox credentials, which only a site with ALLOW_SANDBOX may use',
  '这是沙盒或测试网络的配置，只有开启了 ALLOW_SANDBOX 的站点才能使用',
);

/** Test coins must buy no real goods. */
export function isForbiddenSandbox(site: Site, channel: Pick<Channel, 'gateway' | 'sealed_settings'>): boolean {
  return !site.config.allowSandbox && usesSandbox(gatewayNamed(channel.gateway), settingsOf(site, channel));
}

export function refuseSandbox(site: Site, channel: Pick<Channel, 'gateway' | 'sealed_settings'>): void {
  if (isForbiddenSandbox(site, channel)) throw conflict('sandbox_not_allowed', TEST_COINS);
}

/** The check is made here too, because a demo's database can be restored into a real site. */
export function connectChannel(site: Site, channel: Channel): ConnectedChannel {
  refuseSandbox(site, channel);

  const gateway = gatewayNamed(channel.gateway);
  const http = { send: (request: HttpRequest) => site.metrics.timeGatewayCall(channel, () => site.http.send(request)) };
  const context = { http, now: site.now, currency: site.config.currency };
  return { gateway, client: gateway.connect(settingsOf(site, channel), context) };
}

/** What a channel's settings make of its gateway. Nothing in it can call the gateway, so any channel may be asked. */
export function describeClient(site: Site, channel: Pick<Channel, 'gateway' | 'sealed_settings'>) {
  const gateway = gatewayNamed(channel.gateway);
  const client = gateway.connect(settingsOf(site, channel), { ...site, currency: site.config.currency });
  const capabilities: Capabilities = {
    ...gateway.capabilities,
    queryPayment: client.queryPayment !== undefined,
    closePayment: client.closePayment !== undefined,
  };
  return { currency: client.currency, method: client.method, sharedWallet: client.sharedWallet, capabilities };
}

/** Answers `busy`, without calling `work`, while this channel's gateway is too slow to take another call. */
export function callGateway<Result>(
  site: Site,
  channel: Channel,
  work: (client: GatewayClient) => Promise<Result>,
): Promise<Result | 'busy'> {
  return site.gate.run(accountOfChannel(channel.id), () => work(connectChannel(site, channel).client));
}

export function webhookUrlOf(site: Site, channel: Channel): string {
  return `${site.config.publicUrl}${WEBHOOK_PATH}/${channel.webhook_token}`;
}

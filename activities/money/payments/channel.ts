import { conflict, orNotFound } from '../../platform/common/errors.js';
import type { Db } from '../../platform/db/database.js';
import type { HttpRequest } from '../../platform/http/client.js';
import type { Account } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { type Gateway, type GatewayClient, gatewayNamed, usesSandbox } from '../gateways/index.js';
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

export function settingsOf(site: Site, channel: Channel): Record<string, unknown> {
  return site.vault.openJson(channel.sealed_settings);
}

export function isForbiddenSandbox(site: Site, settings: Record<string, unknown>): boolean {
  return usesSandbox(settings) && !site.config.allowSandbox;
}

export function refuseSandbox(site: Site, settings: Record<string, unknown>): void {
  if (isForbiddenSandbox(site, settings)) {
    throw conflict(
      'sandbox_not_allowed',
      'these are sandbox credentials, which only a site with ALLOW_SANDBOX may use',
    );
  }
}

/** The check is made here too, because a demo's database can be restored into a real site. */
export function connectChannel(site: Site, channel: Channel): ConnectedChannel {
  const settings = settingsOf(site, channel);
  refuseSandbox(site, settings);

  const gateway = gatewayNamed(channel.gateway);
  const http = { send: (request: HttpRequest) => site.metrics.timeGatewayCall(channel, () => site.http.send(request)) };
  return { gateway, client: gateway.connect(settings, { http, now: site.now }) };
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

import { conflict, Refusal } from '../../platform/common/errors.js';
import { both, type Fact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { Cosigner, Gateway, Payouts } from '../gateways/index.js';
import { connectChannel, readChannel } from '../payments/channel.js';
import type { Channel } from '../payments/tables.js';
import { facts } from './facts.js';
import type { PayoutTerms } from './tables.js';

/** A channel whose gateway can pay out, ready to be called. */
export interface Route {
  channel: Channel;
  gateway: Gateway;
  payouts: Payouts;
  cosigner?: Cosigner;
}

function routeOf(site: Site, channel: Channel): Route {
  const { gateway, client } = connectChannel(site, channel);
  if (!client.payouts)
    throw conflict('no_payouts', both(`${gateway.title} does not pay out`, `${gateway.title} 不支持出款`));
  return { channel, gateway, payouts: client.payouts, cosigner: client.cosigner };
}

/** Inside a transaction, pass it as `db`. */
export async function openRoute(site: Site, channelId: number, db: Db = site.db): Promise<Route> {
  return routeOf(site, await readChannel(db, channelId));
}

/** For workflows, which must carry on when a channel's settings have become unusable. */
export async function tryRoute(site: Site, channelId: number) {
  return routeOrProblem(site, await readChannel(site.db, channelId));
}

export function routeOrProblem(site: Site, channel: Channel): Route | { problem: Fact } {
  try {
    return routeOf(site, channel);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { problem: facts.channel_unusable({ why: error.wording }) };
  }
}

export const channelName = async (db: Db, channelId: number) => (await readChannel(db, channelId)).name;

export function findTerms(db: Db, channelId: number): Promise<PayoutTerms | undefined> {
  return db.selectFrom('payout_terms').selectAll().where('channel_id', '=', channelId).executeTakeFirst();
}

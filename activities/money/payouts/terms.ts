import { z } from 'zod';
import { money, percentage, positiveDecimal } from '../../platform/common/money.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { gateways } from '../gateways/index.js';
import { formOf } from '../payments/gateway-forms.js';
import { openRoute, type Route, routeOrProblem } from './channel.js';
import { largestPayout } from './limits.js';
import { payoutSettings } from './settings.js';
import type { PayoutTerms } from './tables.js';

export const payoutTerms = z.strictObject({
  is_enabled: z.boolean().default(false),
  is_offered_to_buyers: z.boolean().default(false),
  exchange_rate: positiveDecimal.describe("The site's currency for one of `send_currency`"),
  fee_fixed: money.default('0.00'),
  fee_percent: percentage.default('0'),
  min_amount: money.default('1.00').describe("For buyers' withdrawals"),
  max_amount: money.nullable().default(null),
});

function describe({ channel, gateway, payouts }: Route, terms: PayoutTerms | undefined) {
  return {
    id: channel.id,
    name: channel.name,
    gateway: gateway.name,
    send_currency: payouts.currency,
    networks: payouts.networks,
    payee_fields: gateway.payeeFields ? formOf(gateway.payeeFields) : null,
    has_refunds: gateway.capabilities.refunds,
    has_cosigner: gateway.capabilities.cosigner,
    terms: terms ?? null,
  };
}

export async function listPayoutChannels(site: Site) {
  const names = gateways.filter(({ capabilities }) => capabilities.payouts).map(({ name }) => name);
  const channels = await site.db
    .selectFrom('channels')
    .selectAll()
    .where('gateway', 'in', names)
    .orderBy('id')
    .execute();
  const terms = await site.db.selectFrom('payout_terms').selectAll().execute();

  // One channel with unusable settings must not hide the others.
  return channels.flatMap((channel) => {
    const route = routeOrProblem(site, channel);
    const own = terms.find(({ channel_id }) => channel_id === channel.id);
    return 'problem' in route ? [] : [describe(route, own)];
  });
}

/** The channels that can send a payout now, with their terms. */
export async function listOpenChannels(site: Site) {
  const settings = await readSettings(site, payoutSettings);
  return (await listPayoutChannels(site)).flatMap(({ terms, ...channel }) =>
    terms?.is_enabled && channel.networks.length > 0
      ? [{ ...channel, ...terms, max_amount: largestPayout(terms, settings) }]
      : [],
  );
}

export async function listWithdrawalChannels(site: Site) {
  return (await listOpenChannels(site)).filter(({ is_offered_to_buyers }) => is_offered_to_buyers);
}

export async function setPayoutTerms(site: Site, channelId: number, terms: z.output<typeof payoutTerms>) {
  const route = await openRoute(site, channelId);
  const stored = await site.db
    .insertInto('payout_terms')
    .values({ channel_id: channelId, ...terms })
    .onConflict((clash) => clash.column('channel_id').doUpdateSet(terms))
    .returningAll()
    .executeTakeFirstOrThrow();
  return describe(route, stored);
}

import Big from 'big.js';
import { z } from 'zod';
import { badRequest, conflict, parseOrRefuse } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { money, percentage, positiveDecimal } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, isForeignKeyViolation, isUniqueViolation, type Trx } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { type Gateway, gatewayNamed, usesSandbox } from '../gateways/index.js';
import { describeClient, isForbiddenSandbox, readChannel, refuseSandbox, settingsOf, webhookUrlOf } from './channel.js';
import { secretSettingsOf } from './gateway-forms.js';
import { tellPayment } from './state.js';
import type { Channel } from './tables.js';

const fields = {
  name: z.string().trim().min(1).max(60).describe('Buyers see it'),
  settings: z.record(z.string(), z.unknown()).describe("As the gateway's `settings_schema` says"),
  is_enabled: z.boolean().describe('Whether buyers may start new payments'),
  exchange_rate: positiveDecimal
    .nullable()
    .describe(
      "The site's currency for one unit of the channel's. Null follows the gateway's rate, if it has one. A channel in the site's own currency needs none.",
    ),
  fee_percent: percentage,
  fee_fixed: money.describe('Both fees are added to what the buyer pays'),
  gateway_fee_percent: percentage,
  gateway_fee_fixed: money.describe('What the gateway keeps, for the profit figures, where it does not report that'),
  min_amount: money,
  max_amount: money.nullable(),
  position: z.int().min(-1_000_000).max(1_000_000).describe('Lower comes first'),
};

export const newChannel = z.strictObject({
  ...fields,
  gateway: z.string(),
  is_enabled: fields.is_enabled.default(true),
  exchange_rate: fields.exchange_rate.default(null),
  gateway_fee_percent: fields.gateway_fee_percent.default('0'),
  gateway_fee_fixed: fields.gateway_fee_fixed.default('0.00'),
  fee_percent: fields.fee_percent.default('0'),
  fee_fixed: fields.fee_fixed.default('0.00'),
  min_amount: money.default('0.01'),
  max_amount: fields.max_amount.default(null),
  position: fields.position.default(0),
});

export const channelChanges = z
  .strictObject({
    ...fields,
    settings: fields.settings.describe('Those left out, secrets too, stay as they are. Null clears one.'),
  })
  .partial();

export async function addChannel(site: Site, input: z.output<typeof newChannel>) {
  const { settings, ...terms } = input;
  const checked = checkAndSeal(site, gatewayNamed(input.gateway), settings, terms);
  refuseSandbox(site, { ...terms, ...checked });

  const channel = await site.db
    .insertInto('channels')
    .values({ ...terms, ...checked, webhook_token: randomHex(20) })
    .returningAll()
    .executeTakeFirstOrThrow()
    .catch(refuseTakenName);
  return describeChannel(site, channel);
}

export function changeChannel(site: Site, id: number, { settings, ...terms }: z.output<typeof channelChanges>) {
  return inTransaction(site.db, async (trx) => {
    await trx.selectFrom('channels').select('id').where('id', '=', id).forNoKeyUpdate().execute();
    const old = await readChannel(trx, id);
    const given = Object.entries({ ...settingsOf(site, old), ...settings });
    const merged = Object.fromEntries(given.filter(([, value]) => value !== null));
    const checked = checkAndSeal(site, gatewayNamed(old.gateway), merged, { ...old, ...terms });
    // Switching such a channel off is the very remedy.
    if (settings || (terms.is_enabled ?? old.is_enabled)) refuseSandbox(site, { ...old, ...checked });
    if (settings && isForbiddenSandbox(site, old)) await markAsTests(trx, id);

    const channel = await trx
      .updateTable('channels')
      .set({ ...terms, ...checked })
      .where('id', '=', id)
      .returningAll()
      .executeTakeFirstOrThrow()
      .catch(refuseTakenName);
    if (settings) await recheckReviews(trx, id);
    return describeChannel(site, channel);
  });
}

export async function deleteChannel(site: Site, id: number): Promise<void> {
  await readChannel(site.db, id);
  try {
    await site.db.deleteFrom('channels').where('id', '=', id).execute();
  } catch (error) {
    if (!isForeignKeyViolation(error)) throw error;
    throw conflict(
      'channel_in_use',
      both(
        'this channel has payments or payouts, or a product is limited to it; disable it instead',
        '该渠道已有收款、出款记录，或有商品限定使用它，请改为停用',
      ),
    );
  }
}

export async function listChannels(site: Site, page: PageQuery) {
  const found = await fetchPage(site.db.selectFrom('channels').selectAll(), 'channels.id', page);
  return { ...found, items: found.items.map((channel) => describeChannel(site, channel)) };
}

export function describeChannel(site: Site, channel: Channel) {
  const gateway = gatewayNamed(channel.gateway);
  const settings = settingsOf(site, channel);
  const secrets = secretSettingsOf(gateway);
  const { currency, method } = describeClient(site, channel);

  return {
    ...channel,
    currency,
    pays_with: method.name,
    settings: Object.fromEntries(Object.entries(settings).filter(([name]) => !secrets.includes(name))),
    secrets_set: secrets.filter((name) => Boolean(settings[name])),
    is_sandbox: usesSandbox(gateway, settings),
    webhook_url: webhookUrlOf(site, channel),
  };
}

type Terms = Pick<Channel, 'exchange_rate' | 'min_amount' | 'max_amount'>;

function checkAndSeal(site: Site, gateway: Gateway, given: Record<string, unknown>, terms: Terms) {
  const { settings } = parseOrRefuse(z.object({ settings: gateway.settings }), { settings: given });
  const sealed_settings = site.vault.sealJson(settings);
  const { currency } = describeClient(site, { gateway: gateway.name, sealed_settings });
  const isOurCurrency = currency === site.config.currency;

  if (terms.exchange_rate === null && !gateway.capabilities.rate && !isOurCurrency) {
    throw badRequest(
      both(
        `exchange_rate: ${gateway.title} publishes no rate, so the channel needs one`,
        `${gateway.title} 以 ${currency} 收款且不提供汇率，请填写汇率`,
      ),
    );
  }
  if (terms.max_amount !== null && new Big(terms.max_amount).lt(terms.min_amount)) {
    throw badRequest(both('max_amount: must not be below min_amount', '单笔最高不能低于单笔最低'));
  }
  // A rate left over from a coin's channel would sell at a seventh of the price.
  const takesNoRate = isOurCurrency && gateway.capabilities.takesFiatPrice;
  return { sealed_settings, exchange_rate: takesNoRate ? null : terms.exchange_rate };
}

/** Test coins could still pay these, and would count once the channel has real settings. */
async function markAsTests(trx: Trx, channelId: number): Promise<void> {
  await trx
    .updateTable('payments')
    .set({ is_test: true })
    .where('channel_id', '=', channelId)
    .where('status', '<>', 'paid')
    .execute();
}

function refuseTakenName(error: unknown): never {
  throw isUniqueViolation(error)
    ? conflict('name_taken', both('another channel has this name', '已有同名的渠道'))
    : error;
}

/** New settings may name a status, or a node, that settles them. */
async function recheckReviews(trx: Trx, channelId: number): Promise<void> {
  const inReview = await trx
    .selectFrom('payments')
    .select('id')
    .where('channel_id', '=', channelId)
    .where('status', '=', 'review')
    .execute();
  for (const { id } of inReview) await tellPayment(trx, id, 'operatorActed');
}

import Big from 'big.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { amountToCollect } from '../gateways/coins.js';
import { gatewayNamed } from '../gateways/index.js';
import { callGateway, connectChannel, describeClient, isForbiddenSandbox } from './channel.js';
import { formOf } from './gateway-forms.js';
import { channelsRuledOut } from './product-channels.js';
import type { Channel, Payment } from './tables.js';

/** A gateway's rate that has more than halved or doubled in a day is likelier a fault than the market. */
const MOST_RATE_CHANGE = 2;

export type Quote = Pick<Payment, 'amount' | 'fee' | 'exchange_rate' | 'currency' | 'asked'>;

/** What a buyer must send through this channel for `amount` to reach their wallet. */
function quoteAt(channel: Channel, currency: string, rate: string, amount: Money): Quote {
  if (new Big(amount).lt(channel.min_amount)) {
    throw conflict(
      'amount_too_small',
      both(`${channel.name} takes at least ${channel.min_amount}`, `${channel.name} 单笔最低 ${channel.min_amount}`),
    );
  }
  if (channel.max_amount !== null && new Big(amount).gt(channel.max_amount)) {
    throw conflict(
      'amount_too_large',
      both(`${channel.name} takes at most ${channel.max_amount}`, `${channel.name} 单笔最高 ${channel.max_amount}`),
    );
  }

  const fee = toMoney(new Big(amount).times(channel.fee_percent).div(100).plus(channel.fee_fixed));
  const asked = amountToCollect(new Big(amount).plus(fee), rate, currency);
  if (new Big(asked).eq(0)) {
    throw conflict(
      'amount_too_small',
      both(`${amount} is too little to pay in ${currency}`, `${amount} 太少，无法用 ${currency} 支付`),
    );
  }
  return { amount, fee, exchange_rate: rate, currency, asked };
}

export async function quotePayment(site: Site, channel: Channel, amount: Money): Promise<Quote> {
  return quoteAt(channel, connectChannel(site, channel).client.currency, await rateOf(site, channel), amount);
}

/** Null where only the gateway knows it. */
function fixedRateOf(site: Site, channel: Channel, currency: string): string | null {
  return channel.exchange_rate ?? (currency === site.config.currency ? '1' : null);
}

export async function rateOf(site: Site, channel: Channel): Promise<string> {
  const { currency } = describeClient(site, channel);
  const fixed = fixedRateOf(site, channel, currency);
  if (fixed !== null) return fixed;

  const { name } = channel;
  const rate = await callGateway(site, channel, async (client) => client.rate?.());
  if (rate === 'busy' || rate?.kind !== 'ok' || !(await isBelievable(site, channel, currency, rate.value.buy))) {
    throw conflict('rate_unavailable', both(`${name} cannot quote a rate just now`, `${name} 暂时无法提供汇率`));
  }
  const [theirs, ours] = [rate.value.fiat, site.config.currency];
  if (theirs !== ours) {
    throw conflict(
      'rate_unavailable',
      both(`${name} quotes in ${theirs}, not in ${ours}`, `${name} 的汇率以 ${theirs} 计，而不是 ${ours}`),
    );
  }
  return rate.value.buy;
}

async function isBelievable(site: Site, channel: Channel, currency: string, quoted: string): Promise<boolean> {
  const latest = await site.db
    .selectFrom('payments')
    .select('exchange_rate')
    .where('channel_id', '=', channel.id)
    .where('currency', '=', currency)
    .where('created_at', '>', new Date(site.now().getTime() - DAY_MS))
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();

  const [rate, before] = [new Big(quoted), new Big(latest?.exchange_rate ?? quoted)];
  return rate.gt(0) && rate.lte(before.times(MOST_RATE_CHANGE)) && before.lte(rate.times(MOST_RATE_CHANGE));
}

/** The channels that buyers may choose from. It calls no gateway, so one that follows a gateway's rate has no `asked`. */
export async function listOfferedChannels(site: Site, amount: Money | undefined, productIds: number[] = []) {
  const ruledOut = await channelsRuledOut(site.db, productIds);
  const channels = await site.db
    .selectFrom('channels')
    .selectAll()
    .where('is_enabled', '=', true)
    .orderBy('position')
    .orderBy('id')
    .execute();

  return channels
    .filter((channel) => !ruledOut.has(channel.id) && !isForbiddenSandbox(site, channel))
    .map((channel) => {
      const { payerFields } = gatewayNamed(channel.gateway);
      const { currency, method } = describeClient(site, channel);
      return {
        ...channel,
        currency,
        method: method.kind,
        pays_with: method.name,
        payer_fields: payerFields ? formOf(payerFields) : null,
        ...preview(channel, currency, fixedRateOf(site, channel, currency), amount),
      };
    });
}

function preview(channel: Channel, currency: string, rate: string | null, amount: Money | undefined) {
  if (amount === undefined) return { is_available: true, fee: null, asked: null };
  try {
    const { fee, asked } = quoteAt(channel, currency, rate ?? '1', amount);
    return { is_available: true, fee, asked: rate && asked };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { is_available: false, fee: null, asked: null };
  }
}

import Big from 'big.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Site } from '../../platform/site.js';
import { amountToCollect } from '../gateways/coins.js';
import { callGateway, connectChannel, isForbiddenSandbox, settingsOf } from './channel.js';
import { formOf } from './gateway-forms.js';
import type { Channel, Payment } from './tables.js';

export type Quote = Pick<Payment, 'amount' | 'fee' | 'exchange_rate' | 'currency' | 'asked'>;

/** What a buyer must send through this channel for `amount` to reach their wallet. */
function quoteAt(channel: Channel, currency: string, rate: string, amount: Money): Quote {
  if (new Big(amount).lt(channel.min_amount)) {
    throw conflict('amount_too_small', `${channel.name} takes at least ${channel.min_amount}`);
  }
  if (channel.max_amount !== null && new Big(amount).gt(channel.max_amount)) {
    throw conflict('amount_too_large', `${channel.name} takes at most ${channel.max_amount}`);
  }

  const fee = toMoney(new Big(amount).times(channel.fee_percent).div(100).plus(channel.fee_fixed));
  const asked = amountToCollect(new Big(amount).plus(fee), rate, currency);
  if (new Big(asked).eq(0)) throw conflict('amount_too_small', `${amount} is too little to pay in ${currency}`);
  return { amount, fee, exchange_rate: rate, currency, asked };
}

export async function quotePayment(site: Site, channel: Channel, amount: Money): Promise<Quote> {
  return quoteAt(channel, connectChannel(site, channel).client.currency, await rateOf(site, channel), amount);
}

export async function rateOf(site: Site, channel: Channel): Promise<string> {
  if (channel.exchange_rate !== null) return channel.exchange_rate;

  const rate = await callGateway(site, channel, async (client) => client.rate?.());
  if (rate === 'busy' || rate?.kind !== 'ok' || new Big(rate.value.buy).lte(0)) {
    throw conflict('rate_unavailable', `${channel.name} cannot quote a rate just now`);
  }
  if (rate.value.fiat !== site.config.currency) {
    throw conflict('rate_unavailable', `${channel.name} quotes in ${rate.value.fiat}, not in ${site.config.currency}`);
  }
  return rate.value.buy;
}

/** The channels that buyers may choose from. It calls no gateway, so one that follows a gateway's rate has no `asked`. */
export async function listOfferedChannels(site: Site, amount: Money | undefined) {
  const channels = await site.db
    .selectFrom('channels')
    .selectAll()
    .where('is_enabled', '=', true)
    .orderBy('position')
    .orderBy('id')
    .execute();

  return channels
    .filter((channel) => !isForbiddenSandbox(site, settingsOf(site, channel)))
    .map((channel) => {
      const { gateway, client } = connectChannel(site, channel);
      return {
        ...channel,
        currency: client.currency,
        payer_fields: gateway.payerFields ? formOf(gateway.payerFields) : null,
        ...preview(channel, client.currency, amount),
      };
    });
}

function preview(channel: Channel, currency: string, amount: Money | undefined) {
  if (amount === undefined) return { is_available: true, fee: null, asked: null };
  try {
    const { fee, asked } = quoteAt(channel, currency, channel.exchange_rate ?? '1', amount);
    return { is_available: true, fee, asked: channel.exchange_rate && asked };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { is_available: false, fee: null, asked: null };
  }
}

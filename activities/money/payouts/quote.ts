import Big from 'big.js';
import { Refusal } from '../../platform/common/errors.js';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { findTerms, openRoute, type Route } from './channel.js';
import { largestPayout, overLimit, requireWithinDailyLimit } from './limits.js';
import { payoutSettings } from './settings.js';
import type { Payout } from './tables.js';

export interface QuoteRequest {
  kind: Payout['kind'];
  channelId: number;
  buyerId: number | null;
  amount: Money;
  chargesFee: boolean;
  /** A refund goes back at the rate that its payment came in at, if that was priced in the coin that is sent. */
  payment?: { currency: string; exchange_rate: string };
}

export interface Quote {
  amount: Money;
  fee: Money;
  total: Money;
  exchange_rate: string;
  send_amount: string;
  send_currency: string;
  needs_approval: boolean;
}

/** Prices a payout, and refuses one that the channel or the limits would. Inside a transaction, pass it as `db`. */
export async function quotePayout(
  site: Site,
  request: QuoteRequest,
  db: Db = site.db,
): Promise<{ quote: Quote; route: Route }> {
  const { amount, channelId } = request;
  const isWithdrawal = request.kind === 'withdrawal';
  const terms = await findTerms(db, channelId);
  if (!terms?.is_enabled || (isWithdrawal && !terms.is_offered_to_buyers)) {
    throw new Refusal(
      409,
      'payouts_off',
      `this channel is not enabled for ${isWithdrawal ? 'withdrawals' : 'payouts'}`,
    );
  }

  const settings = await readSettings(site, payoutSettings, db);
  const largest = largestPayout(terms, settings);
  if (new Big(amount).gt(largest)) throw overLimit('amount_too_large', `one payout may be at most ${largest}`);
  if (isWithdrawal && new Big(amount).lt(terms.min_amount)) {
    throw overLimit('amount_too_small', `a withdrawal must be at least ${terms.min_amount}`);
  }
  await requireWithinDailyLimit(db, settings, request, site.now());

  const route = await openRoute(site, channelId, db);
  const { currency } = route.payouts;
  const rate = request.payment?.currency === currency ? request.payment.exchange_rate : terms.exchange_rate;
  const sendAmount = toMoney(new Big(amount).div(rate));
  if (new Big(sendAmount).eq(0)) throw overLimit('amount_too_small', `this is less than 0.01 ${currency}`);
  const fee = toMoney(
    request.chargesFee ? new Big(amount).times(terms.fee_percent).div(100).plus(terms.fee_fixed) : '0',
  );

  const quote = {
    amount,
    fee,
    total: sumOf([amount, fee]),
    exchange_rate: rate,
    send_amount: sendAmount,
    send_currency: currency,
    needs_approval: new Big(amount).gt(settings.approval_above),
  };
  return { quote, route };
}

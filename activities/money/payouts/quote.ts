import Big from 'big.js';
import { Refusal } from '../../platform/common/errors.js';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { amountToSend, isOverACent } from '../gateways/coins.js';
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
  payment?: { currency: string; exchange_rate: string; coins_left: string };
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

/** Two decimals where they come within a cent of `amount`, and otherwise as many as the coin has. */
export function coinsFor(amount: Money, rate: string, currency: string): string {
  const exact = new Big(amount).div(rate);
  const short = exact.round(2, Big.roundHalfUp);
  return short.eq(0) || isOverACent(short.minus(exact).abs(), rate)
    ? amountToSend(amount, rate, currency)
    : short.toFixed(2);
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
      both(
        `this channel is not enabled for ${isWithdrawal ? 'withdrawals' : 'payouts'}`,
        `该渠道未开启${isWithdrawal ? '提现' : '出款'}`,
      ),
    );
  }

  const settings = await readSettings(site, payoutSettings, db);
  const largest = largestPayout(terms, settings);
  if (new Big(amount).gt(largest))
    throw overLimit('amount_too_large', both(`one payout may be at most ${largest}`, `单笔最多 ${largest}`));
  if (isWithdrawal && new Big(amount).lt(terms.min_amount)) {
    throw overLimit(
      'amount_too_small',
      both(`a withdrawal must be at least ${terms.min_amount}`, `单笔提现至少 ${terms.min_amount}`),
    );
  }
  await requireWithinDailyLimit(db, settings, request, site.now());

  const route = await openRoute(site, channelId, db);
  const { currency } = route.payouts;
  const refunded = request.payment?.currency === currency ? request.payment : undefined;
  const rate = refunded?.exchange_rate ?? terms.exchange_rate;
  const worth = coinsFor(amount, rate, currency);
  const sendAmount = refunded && new Big(worth).gt(refunded.coins_left) ? refunded.coins_left : worth;
  if (new Big(sendAmount).lte(0))
    throw overLimit(
      'amount_too_small',
      both(`this is too little to send in ${currency}`, `金额太小，无法以 ${currency} 汇出`),
    );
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

import Big from 'big.js';

const FIAT = new Set(Intl.supportedValuesOf('currency'));

/** Chains hold more decimals than these, but gateways take no more. */
const COIN_DECIMALS = new Map([
  ...['USDT', 'USDC', 'TRX'].map((coin) => [coin, 4] as const),
  ...['BTC', 'WBTC', 'BCH', 'LTC', 'ETH', 'BNB', 'SOL'].map((coin) => [coin, 8] as const),
]);
const OTHER_COIN_DECIMALS = 6;
const CENT = '0.01';

/** How many decimals an amount of this coin or currency may have, in a payment and in a payout. */
export function decimalsOf(currency: string): number {
  return FIAT.has(currency) ? 2 : (COIN_DECIMALS.get(currency) ?? OTHER_COIN_DECIMALS);
}

export const smallestStepOf = (currency: string) => new Big(`1e-${decimalsOf(currency)}`);

/** Whether `amount`, at `rate`, is worth over a cent of the site's currency. */
export const isOverACent = (amount: Big, rate: string) => amount.times(rate).gt(CENT);

/** `value` in the site's currency as an amount to ask a payer for: the nearest, unless that gives away over a cent. */
export function amountToCollect(value: Big | string, rate: string, currency: string): string {
  const exact = new Big(value).div(rate);
  const nearest = exact.round(decimalsOf(currency), Big.roundHalfUp);
  return (isOverACent(exact.minus(nearest), rate) ? nearest.plus(smallestStepOf(currency)) : nearest).toFixed();
}

/** `value` in the site's currency as an amount to pay out: the nearest, unless that gives away over a cent. */
export function amountToSend(value: Big | string, rate: string, currency: string): string {
  const exact = new Big(value).div(rate);
  const nearest = exact.round(decimalsOf(currency), Big.roundHalfUp);
  return (isOverACent(nearest.minus(exact), rate) ? nearest.minus(smallestStepOf(currency)) : nearest).toFixed();
}

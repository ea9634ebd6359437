import Big from 'big.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import { exchangeRateOf, type SupplierCurrency } from './exchange-rate.js';

const HIGHEST_PRICE = '999999999999.99';
const PLACES = { ceil_tenth: 1, ceil_int: 0 };

export interface PriceRules extends SupplierCurrency {
  markup_percent: string;
  markup_fixed: Money;
  rounding: 'none' | keyof typeof PLACES;
}

export interface ResalePrice {
  /** Exact, in the site's currency. */
  cost: string;
  price: Money;
}

/** Cost × rate, plus markup, rounded once. Undefined where there is no rate, or the price is too high to store. */
export function resalePrice(supplierPrice: string, rules: PriceRules, siteCurrency: string): ResalePrice | undefined {
  const rate = exchangeRateOf(rules, siteCurrency);
  if (!rate) return undefined;

  const cost = new Big(supplierPrice).times(rate);
  const exact = cost.plus(cost.times(rules.markup_percent).times('0.01')).plus(rules.markup_fixed);
  const rounded =
    rules.rounding === 'none' ? exact.round(2, Big.roundHalfUp) : exact.round(PLACES[rules.rounding], Big.roundUp);

  // Rounding down below the cost would trip the loss guard.
  const price = rounded.lt(cost) ? cost.round(2, Big.roundUp) : rounded;
  if (price.gt(HIGHEST_PRICE)) return undefined;
  return { cost: cost.eq(toMoney(cost)) ? toMoney(cost) : cost.toFixed(), price: toMoney(price) };
}

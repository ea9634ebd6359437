import Big from 'big.js';
import { z } from 'zod';
import { rule } from './issues.js';

/** An exact decimal as text. In the site's currency it always has two places. */
export type Money = string;

/** The one rounding rule: half up, to the cent, once, at the end of a calculation. */
export function toMoney(value: Big | string): Money {
  return new Big(value).toFixed(2, Big.roundHalfUp);
}

export function sumOf(amounts: Money[]): Money {
  return toMoney(amounts.reduce((sum, amount) => sum.plus(amount), new Big(0)));
}

/** Rates, coin amounts and other people's prices: any precision, but no sign and no exponent. */
export const decimal = z.string().regex(/^\d{1,20}(\.\d{1,18})?$/, {
  error: rule('must be a decimal in quotes, such as "7.25"', '必须是数字，例如 7.25'),
  abort: true,
});

export const money = z
  .string()
  .regex(/^\d{1,12}(\.\d{1,2})?$/, {
    error: rule(
      'must be an amount in quotes with at most two decimals, such as "9.90"',
      '必须是金额，最多两位小数，例如 9.90',
    ),
    abort: true,
  })
  .overwrite(toMoney);

const ABOVE_ZERO = rule('must be more than zero', '必须大于 0');

export const positiveMoney = money.refine((amount) => new Big(amount).gt(0), ABOVE_ZERO);

export const positiveDecimal = decimal.refine((amount) => new Big(amount).gt(0), ABOVE_ZERO);

export const percentage = decimal.refine(
  (percent) => new Big(percent).lte(100),
  rule('must be at most 100', '不能大于 100'),
);

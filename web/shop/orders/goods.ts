import { textOf } from '../../shared/value-text.js';
import { centsOf, fromCents } from '../amounts.js';
import { describeLine } from '../parts/facts.js';

/** A line's variant, price and quantity. A variant with no name of its own goes by its code. */
export function describeGoods(
  line: Parameters<typeof describeLine>[0] & { variant_code: string | null },
  currency?: string,
): string {
  return describeLine({ ...line, spec_values: textOf(line.spec_values) || line.variant_code }, currency);
}

/** What stands beside a line. Its coupon is shown apart, as taken off this. */
export function beforeCoupon(line: { amount: string; coupon_discount: string }): string {
  return fromCents(centsOf(line.amount) + centsOf(line.coupon_discount));
}

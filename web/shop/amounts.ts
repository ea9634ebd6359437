/** Amounts in the shop's currency have two decimals at most, so whole cents are exact. */
export function centsOf(amount: string): bigint {
  const [whole, fraction = ''] = amount.split('.');
  return BigInt(`${whole}${fraction.padEnd(2, '0')}`);
}

export const fromCents = (cents: bigint) => `${cents / 100n}.${String(cents % 100n).padStart(2, '0')}`;

export const isLess = (left: string, right: string) => centsOf(left) < centsOf(right);

export const isAmount = (text: string) => /^\d{1,12}(\.\d{1,2})?$/.test(text) && centsOf(text) > 0n;

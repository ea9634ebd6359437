import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExactJson } from '../../activities/platform/common/json.js';
import {
  decimal,
  money,
  positiveDecimal,
  positiveMoney,
  sumOf,
  toMoney,
} from '../../activities/platform/common/money.js';
import { oddValue, runs } from './support.js';

// The expected values are worked out in whole numbers, with no decimal library.
const cents = fc.bigInt({ min: 0n, max: 10n ** 14n - 1n });
const written = (units, places = 2) => {
  const digits = String(units).padStart(places + 1, '0');
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
};

const nearlyAnAmount = fc.oneof(
  oddValue,
  fc.string({ unit: fc.constantFrom(...'0123456789012345..-+e, _\n１٣x'), maxLength: 16 }),
);

test('an amount is read to the cent, however it is padded', () => {
  const property = fc.property(cents, (amount) => {
    const text = written(amount);
    for (const form of [text, text.replace(/\.?0{1,2}$/, '')]) expect(money.parse(form)).toBe(text);
  });
  fc.assert(property, runs(500));
});

test('anything but plain digits is refused, and never with an exception', () => {
  const property = fc.property(nearlyAnAmount, (value) => {
    const [whole, fraction = '0', ...rest] = typeof value === 'string' ? value.split('.') : [''];
    const areDigits = (text, most) =>
      text !== '' && text.length <= most && [...text].every((c) => c >= '0' && c <= '9');
    const fits = (before, after) => rest.length === 0 && areDigits(whole, before) && areDigits(fraction, after);
    const isPositive = () => BigInt(whole + fraction) > 0n;

    expect(money.safeParse(value).success).toBe(fits(12, 2));
    expect(decimal.safeParse(value).success).toBe(fits(20, 18));
    expect(positiveMoney.safeParse(value).success).toBe(fits(12, 2) && isPositive());
    expect(positiveDecimal.safeParse(value).success).toBe(fits(20, 18) && isPositive());
  });
  fc.assert(property, runs(3000));
});

test('rounding is half up, and sums are exact', () => {
  const property = fc.property(cents, fc.bigInt({ min: 0n, max: 99n }), fc.array(cents), (amount, rest, amounts) => {
    for (const hundredths of [rest, 49n, 50n]) {
      expect(toMoney(written(amount * 100n + hundredths, 4))).toBe(written(hundredths < 50n ? amount : amount + 1n));
    }
    expect(sumOf(amounts.map((each) => written(each)))).toBe(written(amounts.reduce((a, b) => a + b, 0n)));
  });
  fc.assert(property, runs(500));
});

test("a bare number in a counterparty's JSON keeps every digit", () => {
  const property = fc.property(
    fc.bigInt({ min: 0n, max: 10n ** 38n }),
    fc.integer({ min: 1, max: 18 }),
    (units, places) => {
      const text = written(units, places);
      expect(parseExactJson(Buffer.from(`{"amount":${text}}`))).toEqual({ amount: text });
    },
  );
  fc.assert(property, runs(500));
});

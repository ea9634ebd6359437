import fc from 'fast-check';
import { expect, it } from 'vitest';
import { offersOf } from '../../../activities/trade/catalog/offers.js';
import { couponShares, unitPrice } from '../../../activities/trade/catalog/pricing.js';

const hundredths = (text) => BigInt(text.replace('.', ''));
const written = (count) => `${count / 100n}.${String(count % 100n).padStart(2, '0')}`;
const least = (...counts) => counts.sort((one, other) => Number(one - other))[0];

const prices = fc.oneof(fc.bigInt(1n, 2000n), fc.bigInt(1n, 10n ** 14n - 1n)).map(written);
const quantities = fc.integer({ min: 1, max: 30 });
const levels = fc.option(fc.record({ id: fc.integer({ min: 1, max: 3 }), rate: fc.bigInt(1n, 10_000n).map(written) }));

// Tiers in any order and at any price, as an edit of the base price can leave them.
const skus = fc.record({
  price: prices,
  level_prices: fc.dictionary(fc.constantFrom('1', '2'), prices),
  tiers: fc.array(fc.record({ min_quantity: fc.integer({ min: 2, max: 30 }), unit_price: prices }), { maxLength: 5 }),
});

const holds = (property) => fc.assert(property, { seed: 20_261_218, numRuns: 1000 });

it.each([
  ['10.00', '90', '9.00'],
  ['0.05', '90', '0.05'],
  ['1.15', '50', '0.58'],
  ['0.01', '0.01', '0.01'],
])('prices %s at rate %s as %s', (price, rate, expected) => {
  expect(unitPrice({ price, level_prices: {}, tiers: [] }, { id: 1, rate }, 1)).toBe(expected);
});

it('agrees with whole-cent arithmetic', () => {
  holds(
    fc.property(skus, levels, quantities, (sku, level, quantity) => {
      const reached = sku.tiers.filter((tier) => tier.min_quantity <= quantity);
      const listed = least(hundredths(sku.price), ...reached.map((tier) => hundredths(tier.unit_price)));
      const byRate = level ? (listed * hundredths(level.rate) + 5000n) / 10_000n : listed;
      const own = sku.level_prices[level?.id];

      expect(unitPrice(sku, level, quantity)).toBe(written(least(listed, own ? hundredths(own) : byRate) || 1n));
    }),
  );
});

it('never charges more for membership or for a larger quantity, and never nothing', () => {
  holds(
    fc.property(skus, levels, quantities, quantities, (sku, level, quantity, more) => {
      const price = hundredths(unitPrice(sku, level, quantity));
      expect(price).toBeGreaterThan(0n);
      expect(price).toBeLessThanOrEqual(hundredths(unitPrice(sku, null, quantity)));
      expect(hundredths(unitPrice(sku, level, quantity + more))).toBeLessThanOrEqual(price);
    }),
  );
});

it('advertises strictly falling tiers that give the price charged', () => {
  holds(
    fc.property(skus, levels, quantities, (sku, level, quantity) => {
      const [offer] = offersOf([{ ...sku, cost: null, is_active: true, is_delisted: false }], level);
      const steps = [{ min_quantity: 1, unit_price: offer.price }, ...offer.tiers];

      for (const [index, tier] of offer.tiers.entries()) {
        expect(tier.min_quantity).toBeGreaterThan(steps[index].min_quantity);
        expect(hundredths(tier.unit_price)).toBeLessThan(hundredths(steps[index].unit_price));
      }
      expect(steps.findLast((step) => step.min_quantity <= quantity).unit_price).toBe(unitPrice(sku, level, quantity));
    }),
  );
});

const promotion = (type, value, min_amount = '0') => ({ type, value, min_amount });

it.each([
  ['rounds its own step', [promotion('percent', '33.35')], 1, '6.67'],
  ['takes a sum off each unit', [promotion('fixed', '1.50')], 2, '8.50'],
  ['never raises a price', [promotion('special_price', '12')], 1, '10.00'],
  ['waits for its minimum', [promotion('fixed', '1', '30')], 2, '10.00'],
  [
    'has the highest minimum, not the lowest price',
    [promotion('fixed', '5'), promotion('fixed', '1', '30')],
    3,
    '9.00',
  ],
  ['yields to a lower tier', [promotion('fixed', '1')], 5, '8.00'],
  ['beats a higher tier', [promotion('fixed', '3')], 5, '7.00'],
  ['stops at nothing', [promotion('fixed', '11')], 1, '0.00'],
])('the promotion that applies %s', (_rule, promotions, quantity, expected) => {
  const tiers = [{ min_quantity: 5, unit_price: '8.00' }];
  expect(unitPrice({ price: '10.00', level_prices: {}, tiers, promotions }, null, quantity)).toBe(expected);
});

it("spreads exactly a coupon's worth, and takes no line below nothing", () => {
  const small = fc.bigInt(1n, 300n).map(written);
  const lines = fc.array(fc.record({ amount: fc.oneof(small, prices), quantity: quantities }), { minLength: 1 });
  const coupons = fc.record({
    type: fc.constantFrom('fixed', 'percent'),
    value: fc.oneof(small, fc.bigInt(1n, 10_000n).map(written)),
    per_item_discount: fc.boolean(),
    max_discount: fc.oneof(fc.constant('0.00'), small),
  });
  const sum = (counts) => counts.reduce((total, count) => total + count, 0n);

  holds(
    fc.property(coupons, lines, (coupon, cart) => {
      const subtotal = sum(cart.map((line) => hundredths(line.amount)));
      const units = coupon.per_item_discount ? sum(cart.map((line) => BigInt(line.quantity))) : 1n;
      const value = hundredths(coupon.value);
      const offered = coupon.type === 'fixed' ? value * units : (subtotal * value + 5000n) / 10_000n;

      const shares = couponShares(coupon, cart).map(hundredths);
      expect(sum(shares)).toBe(least(offered, subtotal, hundredths(coupon.max_discount) || subtotal));
      expect(shares.every((share, index) => share >= 0n && share <= hundredths(cart[index].amount))).toBe(true);
    }),
  );
});

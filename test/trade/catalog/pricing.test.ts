import fc from 'fast-check';
import { expect, it } from 'vitest';
import { offersOf } from '../../../activities/trade/catalog/offers.js';
import { unitPrice } from '../../../activities/trade/catalog/pricing.js';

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

import Big from 'big.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExactJson, parseRequestJson } from '../../../activities/platform/common/json.js';
import { resalePrice } from '../../../activities/trade/catalog/resale-price.js';
import { disguiserFor } from '../../../activities/trade/suppliers/disguise.js';
import { readSupplierProduct } from '../../../activities/trade/suppliers/reader.js';
import { productOf, skuOf } from './support.js';

const read = (product) => readSupplierProduct(parseExactJson(JSON.stringify(product)));
const SEEDED = { seed: 20260401, numRuns: 1500 };

test('whatever a supplier sends is either reported or can be stored', () => {
  const nasty = fc.constantFrom('a\0b', '\ud800', '-0', '1e9', '0', '9'.repeat(30), `${'x'.repeat(499)}😀`);
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    nasty,
    fc.dictionary(fc.oneof(nasty, fc.constant('en')), nasty, { maxKeys: 2 }),
    nasty.map((text) => [text]),
    nasty.map((text) => ({ fields: [{ key: 'a', type: 'select', options: [text] }] })),
  );
  const damage = (keys) => fc.dictionary(fc.constantFrom(...keys), junk, { maxKeys: 3 });
  const productKeys = [...Object.keys(productOf(1)), 'content', 'seo_meta', 'images', 'tags'];
  let stored = 0;

  fc.assert(
    fc.property(damage(productKeys), damage([...Object.keys(skuOf(1)), 'spec_values']), (fields, skuFields) => {
      const product = read(productOf(1, { fulfillment_type: 'manual', skus: [skuOf(1, skuFields)], ...fields }));

      // This refuses what PostgreSQL cannot hold.
      parseRequestJson(Buffer.from(JSON.stringify(product)));
      if ('problem' in product) return;

      stored += 1;
      for (const { id, price, stock } of product.skus) {
        expect(Number.isSafeInteger(id) && id > 0).toBe(true);
        expect(price === null || new Big(price).gt(0)).toBe(true);
        expect(stock === null || (Number.isInteger(stock) && stock >= 0 && stock < 2 ** 31)).toBe(true);
      }
    }),
    SEEDED,
  );
  expect(stored).toBeGreaterThan(SEEDED.numRuns / 4);
});

test.for([
  [{ stock_quantity: -5 }, { stock: null }],
  [{ stock_quantity: '42' }, { stock: 42 }],
  [{ stock_quantity: undefined }, { stock: 0 }],
  [{ stock_quantity: undefined, stock_status: 'unlimited' }, { stock: null }],
  [{ price_amount: 7.9 }, { price: '7.9' }],
  [{ price_amount: '' }, { price: null }],
  [{ price_amount: '-1.00' }, { price: null }],
  [{ is_active: 0 }, { is_active: false }],
])('a SKU with %j reads as %j', ([fields, expected]) => {
  expect(read(productOf(1, { skus: [skuOf(1, fields)] })).skus[0]).toMatchObject(expected);
});

test('a product without its list of SKUs is unreadable, not empty', () => {
  expect(read(productOf(1, { skus: undefined }))).toMatchObject({ id: 1, problem: 'its skus cannot be read' });
  expect(read(productOf(1, { skus: null })).skus).toEqual([]);
});

test('no rate, markup or rounding prices goods below their cost', () => {
  const amount = (places) =>
    fc.integer({ min: 1, max: 9_999_999 }).map((units) => new Big(units).div(10 ** places).toFixed());
  const rules = fc.record({
    currency: fc.constant('USD'),
    exchange_rate: amount(5),
    markup_percent: fc.constantFrom('0', '0.01', '12.5'),
    markup_fixed: fc.constantFrom('0.00', '0.30'),
    rounding: fc.constantFrom('none', 'ceil_tenth', 'ceil_int'),
  });

  fc.assert(
    fc.property(amount(4), rules, (supplierPrice, rule) => {
      const { price } = resalePrice(supplierPrice, rule, 'CNY');
      expect(new Big(price).gte(new Big(supplierPrice).times(rule.exchange_rate))).toBe(true);
      expect(price).toMatch({ none: /\.\d\d$/, ceil_tenth: /\.\d0$/, ceil_int: /\.00$/ }[rule.rounding]);
    }),
    SEEDED,
  );
});

test.for([
  ['https://api.cards.example', '见https://WWW.Cards.example/a?b=1，或 help@cards.example', '见，或 '],
  ['https://cards.example', 'https://go.example/?to=https%3A%2F%2Fcards%2Eexample', ''],
  ['https://cards.example', '<a href=//cdn.cards.example/x>x</a>', '<a >x</a>'],
  ['https://cards.example', 'giftcards.example and cards.examples', 'giftcards.example and cards.examples'],
  ['https://shop.com.cn', 'other.com.cn', 'other.com.cn'],
  ['https://卡密.example', '来 卡密.example 买', '来  买'],
  ['http://cards:8080', 'Gift cards: http://cards:8080/a', 'Gift cards: '],
])('for a supplier at %s, "%s" becomes "%s"', ([siteUrl, text, expected]) => {
  expect(disguiserFor(new URL(siteUrl).origin)(text)).toBe(expected);
});

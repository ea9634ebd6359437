import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../../activities/platform/common/errors.js';
import { isStorable, parseRequestJson } from '../../../activities/platform/common/json.js';
import { money, toMoney } from '../../../activities/platform/common/money.js';
import { readReply } from '../../../activities/platform/protocol/reply.js';
import { readSignatureHeaders, sign } from '../../../activities/platform/protocol/signing.js';
import { peerOrder } from '../../../activities/trade/peers/sell.js';
import { supplierOrder } from '../../../activities/trade/procurement/supplier-order.js';

const SEEDED = { seed: 20261218, numRuns: 500 };
const vectors = JSON.parse(readFileSync(new URL('../../fixtures/peer-signatures.json', import.meta.url), 'utf8'));

const read = (body, status = 200) => readReply({ status, body: Buffer.from(body) }, supplierOrder);

test.each(vectors)('signature vector: $name', ({ input, signature }) => {
  expect(sign(input.secret, { ...input, path: input.path.split('?')[0] }, input.timestamp)).toBe(signature);
});

test('a skew of exactly sixty seconds passes', () => {
  const at = (timestamp) =>
    readSignatureHeaders(
      { 'dujiao-next-api-key': 'k', 'dujiao-next-signature': 's', 'dujiao-next-timestamp': timestamp },
      new Date(1_000_000),
    );
  expect([at('940'), at('1060')]).toMatchObject([{ apiKey: 'k' }, { apiKey: 'k' }]);
  expect([at('939'), at('1061'), at('1000.5')]).toEqual([
    'timestamp_expired',
    'timestamp_expired',
    'invalid_timestamp',
  ]);
});

test("a supplier's amount keeps its digits, even as a bare number", () => {
  expect(read('{"ok":true,"order_id":7,"status":"paid","amount":10.50}').value).toMatchObject({
    id: 7,
    amount: '10.50',
  });
});

test.each([
  ['completed', { payload: 'A' }, 'delivered'],
  ['FULFILLED', { payload: 'A' }, 'delivered'],
  ['partially_refunded', { payload: 'A' }, 'delivered'],
  ['delivered', { payload: '', delivery_data: { note: 'A' } }, 'delivered'],
  ['delivered', { payload: ' ', delivery_data: [] }, 'open'],
  ['delivered', null, 'open'],
  ['failed', null, 'open'],
  ['cancelled', { payload: 'A' }, 'canceled'],
  ['refunded', { payload: 'A' }, 'refunded'],
])('%s with %j is %s', (status, fulfillment, state) => {
  expect(read(JSON.stringify({ ok: true, order_id: 1, status, fulfillment })).value.state).toBe(state);
});

test.each([
  [200, '<html>', 'unknown'],
  [502, '<html>', 'unknown'],
  [404, '<html>', 'unknown'],
  [200, '{"ok":true}', 'unknown'],
  [200, '{"ok":false}', 'unknown'],
  [500, '{"ok":false,"error_code":"internal_error"}', 'unknown'],
  [201, '{"ok":true,"order_id":1}', 'unknown'],
  [200, '{"ok":false,"error_code":"payment_failed"}', 'refused'],
  [409, '{"ok":false,"error_code":"insufficient_stock"}', 'refused'],
])('HTTP %i %s is %s', (status, body, kind) => {
  expect(read(body, status).kind).toBe(kind);
});

const anyValue = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.string({ unit: 'binary' }),
  fc.constantFrom('a\0b', '\ud800', 1e30),
);
const withAnyOf = (names) => fc.dictionary(fc.constantFrom(...names), anyValue);

test('no reply makes the reader throw, or yields text that cannot be stored', () => {
  const fields = [
    'ok',
    'order_id',
    'order_no',
    'status',
    'amount',
    'currency',
    'fulfillment',
    'error_code',
    'error_message',
  ];
  fc.assert(
    fc.property(withAnyOf(fields), fc.constantFrom(200, 400, 500), (changes, status) => {
      const { value, reason = '' } = read(JSON.stringify({ ok: true, order_id: 1, ...changes }), status);
      expect(isStorable([reason, value?.number, value?.status, value?.currency].join())).toBe(true);
      expect(Number.isSafeInteger(value?.id ?? 1)).toBe(true);
    }),
    SEEDED,
  );
});

test('an order request is refused or comes out within bounds', () => {
  const fields = ['sku_id', 'quantity', 'downstream_order_no', 'trace_id', 'callback_url', 'manual_form_data'];
  const bodies = withAnyOf(fields).map((changes) =>
    Buffer.from(JSON.stringify({ sku_id: 1, quantity: 1, ...changes })),
  );

  fc.assert(
    fc.property(fc.oneof(bodies, fc.uint8Array().map(Buffer.from)), (body) => {
      let json;
      try {
        json = parseRequestJson(body);
      } catch (error) {
        return void expect(error).toBeInstanceOf(Refusal);
      }
      const order = peerOrder.safeParse(json).data;
      if (!order) return;
      expect(Number.isSafeInteger(order.sku_id) && order.quantity >= 1 && order.quantity <= 10_000).toBe(true);
      expect(isStorable(`${order.downstream_order_no}${order.trace_id}`)).toBe(true);
    }),
    SEEDED,
  );
});

test('an amount is refused or kept exactly', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[-+0-9.e ]{0,16}$/), (text) => {
      const { data } = money.safeParse(text);
      const [whole, cents = ''] = text.split('.');
      if (data) expect(data).toBe(`${BigInt(whole)}.${cents.padEnd(2, '0')}`);
    }),
    { ...SEEDED, numRuns: 3000 },
  );
  expect(['1.005', '1.0049', '999999999999.995'].map(toMoney)).toEqual(['1.01', '1.00', '1000000000000.00']);
});

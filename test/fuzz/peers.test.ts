import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pollSupplier } from '../../activities/trade/procurement/poll.js';
import { submitPurchase } from '../../activities/trade/procurement/submit.js';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { jsonClient } from '../support/http.js';
import { addPeer, peerHeaders } from '../support/peer.js';
import { damage, ODD_TEXTS, runs, startSealedSite } from './support.js';

let shop;
let peer;

beforeAll(async () => {
  shop = await startSealedSite();
  peer = await addPeer(shop, { balance: '100000000.00' });
});
afterAll(() => Promise.all([shop.stop(), shop.supplier.close()]));

// The site keeps what each try did, so a shrunk one would not meet the same site.
const check = (property, count) => fc.assert(property, { ...runs(count), endOnFailure: true });

function expectAnAnswer({ status, body }) {
  expect(status, shop.errors.at(-1)).toBeLessThan(500);
  expect(body.ok || (body.error_message ?? body.message)).toBeTruthy();
}

/** Makes functions that cut a message short, or overwrite one of its bytes. */
const corruption = fc.tuple(fc.nat(), fc.option(fc.nat(255))).map(([position, byte]) => (message) => {
  const bytes = Buffer.from(JSON.stringify(message));
  const at = position % bytes.length;
  return byte === null ? bytes.subarray(0, at) : bytes.fill(byte, at, at + 1);
});
const spoiling = fc.oneof({ arbitrary: damage, weight: 5 }, { arbitrary: corruption, weight: 1 });
const bytesOf = (message) => (Buffer.isBuffer(message) ? message : Buffer.from(JSON.stringify(message) ?? ''));

describe("a peer's request", () => {
  test('is charged for if it is taken, and otherwise refused with a reason', async () => {
    const fields = [
      { key: 'account', type: 'text', required: true },
      { key: 'level', type: 'number' },
      { key: 'extras', type: 'checkbox', options: ['a', 'b'] },
    ];
    const goods = [await addCardProduct(shop, { count: 500 }), await addManualProduct(shop, { form: { fields } })];
    const charges = new Map();
    const before = await peer.balance();

    await check(
      fc.asyncProperty(fc.constantFrom(...goods, shop.supplier), spoiling, async ({ skuId }, spoil) => {
        const order = {
          sku_id: skuId,
          quantity: 1,
          manual_form_data: { account: 'someone', level: 3, extras: ['a'] },
          downstream_order_no: randomUUID(),
          trace_id: randomUUID(),
          callback_url: shop.supplier.url,
        };
        const reply = await peer.send('POST', '/orders', bytesOf(spoil(order)));
        expectAnAnswer(reply);
        if (reply.body.ok) charges.set(reply.body.order_id, Number(reply.body.amount));
      }),
      300,
    );

    expect(charges.size).toBeGreaterThan(20);
    expect(before - (await peer.balance())).toBe([...charges.values()].reduce((a, b) => a + b));
    await shop.expectCleanBooks();
  });

  test('is answered whatever its path and query hold', async () => {
    const text = fc.oneof(
      fc.constantFrom(...ODD_TEXTS.filter(({ length }) => length < 1000)),
      fc.stringMatching(/^\d{1,20}$/),
    );
    const escaped = fc.oneof(
      text.map((each) => encodeURIComponent(each.toWellFormed())),
      fc.constantFrom('%', '%ff', '%00'),
    );
    const places = [
      '/orders/',
      '/products/',
      ...['page', 'page_size', 'updated_after'].map((name) => `/products?${name}=`),
    ];

    await check(
      fc.asyncProperty(fc.constantFrom(...places), escaped, async (place, value) => {
        expectAnAnswer(await peer.send('GET', place + value));
      }),
      300,
    );
  });

  test('is refused once any of its three headers is changed', async () => {
    const header = fc.constantFrom('Api-Key', 'Timestamp', 'Signature').map((name) => `Dujiao-Next-${name}`);
    const value = fc.oneof(
      fc.string(),
      fc.stringMatching(/^-?[0-9a-f]{1,64}$/),
      fc.constantFrom('é'.repeat(64), '1e9'),
    );

    await check(
      fc.asyncProperty(header, value, async (name, text) => {
        const { status } = await peer.send('POST', '/ping', undefined, { [name]: text });
        expect([401, 403]).toContain(status);
      }),
      150,
    );
  });
});

describe('what a supplier says', () => {
  const STATUSES = ['paid', 'completed', 'canceled', 'refunded', 'partially_refunded'];
  let lastId = 1000;

  const reportOn = (order_id, status) => ({
    ok: true,
    order_id,
    order_no: `DJ${order_id}`,
    status,
    amount: '8.00',
    refunded_amount: status === 'partially_refunded' ? '1.00' : '0.00',
    currency: 'CNY',
    fulfillment: {
      payload: status === 'completed' ? 'CARD' : '',
      delivery_data: { note: 'Enjoy', entries: [{ key: 'code', value: 'CARD' }] },
    },
  });

  async function newLine() {
    const order = await peer.buy(shop.supplier.skuId);
    return { order, lineNo: `${order.order_no}-01`, id: ++lastId };
  }

  async function acceptedLine() {
    const line = await newLine();
    shop.supplier.on.create = () => ({ body: reportOn(line.id, 'paid') });
    expect((await submitPurchase(shop.site, line.lineNo)).state.status).toBe('accepted');
    return line;
  }

  /** Whatever was said, the buyer can read the order, and has goods or money only where it has ended so. */
  async function outcomeOf({ order }) {
    const { status, fulfillment, refunded_amount } = await peer.read(order);
    expect(Boolean(fulfillment?.payload.trim())).toBe(status === 'completed');
    expect(refunded_amount).toBe(status === 'canceled' ? '10.00' : '0.00');
    return status;
  }

  async function fuzzReports(tell) {
    const outcomes = new Set();
    await check(
      fc.asyncProperty(fc.constantFrom(...STATUSES), spoiling, async (status, spoil) => {
        const line = await tell(({ id, lineNo }) =>
          bytesOf(spoil({ ...reportOn(id, status), downstream_order_no: lineNo })),
        );
        outcomes.add(await outcomeOf(line));
      }),
      100,
    );
    expect(outcomes.size).toBeGreaterThan(1);
    await shop.expectCleanBooks();
  }

  // A step that throws is repeated for ever, so its order would be stuck with no case.
  test('in its reply to a purchase never makes the step throw', () =>
    fuzzReports(async (report) => {
      const line = await newLine();
      shop.supplier.on.create = () => ({ body: report(line) });
      await submitPurchase(shop.site, line.lineNo);
      return line;
    }));

  test('in its reply to a poll never makes the step throw', () =>
    fuzzReports(async (report) => {
      const line = await acceptedLine();
      shop.supplier.orders.push({ order_id: line.id });
      shop.supplier.on.read = () => ({ body: report(line) });
      await pollSupplier(shop.site, line.lineNo);
      return line;
    }));

  test('in a callback is taken or refused with a reason', () =>
    fuzzReports(async (report) => {
      const line = await acceptedLine();
      const body = report(line);
      const headers = peerHeaders(shop.supplier.credential, 'POST', '/callback', body);
      expectAnAnswer(await jsonClient(shop.url).send('POST', '/api/v1/upstream/callback', body, headers));
      return line;
    }));
});

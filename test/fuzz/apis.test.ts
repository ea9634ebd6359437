import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startSandbox } from '../../sandbox/index.js';
import { addChannel, attemptOn } from '../support/gateways.js';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { addMember, guestOf, item, liftCheckoutCaps } from '../support/shoppers.js';
import { TRON, valuesOf } from './from-schema.js';
import { damage, ODD_TEXTS, runs, startSealedSite } from './support.js';

// Made-up settings may name any mail server.
vi.mock('nodemailer', () => ({
  createTransport: () => ({ sendMail: () => Promise.reject(new Error('sealed')), close() {} }),
}));

const REQUESTS_PER_ROUTE = 20;

let shop;
let guestOrder;

beforeAll(async () => {
  shop = await startSealedSite();
  const cards = await addCardProduct(shop, { count: 200 });
  const manual = await addManualProduct(shop);

  const peer = await addPeer(shop);
  for (const { skuId } of [cards, manual, shop.supplier]) await peer.buy(skuId);
  await shop.admin.post('/categories', { slug: 'games', name: { en: 'Games' } });
  await liftCheckoutCaps(shop);
  guestOrder = await guestOf(shop).buy([item(cards)]);

  // The sandbox only supplies the channels' settings: the site cannot reach it.
  const sandbox = await startSandbox();
  for (const gateway of ['tetheru', 'payprotocol', '1bitpay']) {
    const { id } = await addChannel(shop, sandbox, gateway);
    await shop.admin.put(`/payout-channels/${id}`, {
      is_enabled: true,
      is_offered_to_buyers: true,
      exchange_rate: '7',
    });
  }
  await sandbox.close();

  const member = await addMember(shop);
  await member.post('/withdrawals', {
    channel_id: 1,
    amount: '70.00',
    network: 'TRC20',
    address: TRON,
    idempotency_key: 'one',
  });
  await member.post('/top-ups', attemptOn({ id: 1 }, { amount: '70.00' }));
});
afterAll(() => Promise.all([shop.stop(), shop.supplier.close()]));

const inUrl = (value) => encodeURIComponent(String(value).toWellFormed());

function requestsFor(path, { parameters, requestBody }) {
  const schema = requestBody?.content['application/json']?.schema;
  const allowed = schema ? valuesOf(schema) : fc.constant(undefined);
  const damaged = fc.tuple(allowed, damage).map(([body, swap]) => swap(body));
  const upload = fc.oneof(fc.uint8Array(), fc.constantFrom(...ODD_TEXTS)).map((bytes) => Buffer.from(bytes));

  function parameterValues({ name, schema, required }) {
    const usual = name === 'order_no' ? fc.constant(guestOrder.order_no) : valuesOf({ minimum: 1, ...schema });
    const values = fc.oneof({ arbitrary: usual, weight: 9 }, { arbitrary: fc.constantFrom(...ODD_TEXTS), weight: 1 });
    return required ? values : fc.oneof(values, fc.constant(undefined), fc.constant(undefined));
  }

  const url = fc.tuple(...parameters.map(parameterValues)).map((values) => {
    const given = parameters.map((parameter, index) => ({ ...parameter, value: values[index] }));
    const query = given.filter((each) => each.in === 'query' && each.value !== undefined);
    const filled = path.replace(/{(\w+)}/g, (_, name) => inUrl(given.find((each) => each.name === name).value));
    return `${filled}?${query.map(({ name, value }) => `${name}=${inUrl(value)}`).join('&')}`;
  });
  return fc.record({ url, body: schema ? fc.oneof(allowed, allowed, damaged) : requestBody ? upload : allowed });
}

/** Every route of the API's own description, so a new one is fuzzed without being listed here. Deletions come last. */
async function fuzzApi(openApi, clientFor) {
  const routes = Object.entries(openApi.paths)
    .flatMap(([path, methods]) => Object.entries(methods).map(([method, route]) => [method.toUpperCase(), path, route]))
    .sort(([a], [b]) => (a === 'DELETE') - (b === 'DELETE'));
  const failures = new Map();
  let reached = 0;

  for (const [method, path, route] of routes) {
    const client = await clientFor();
    const replies = [];

    for (const { url, body } of fc.sample(requestsFor(path, route), runs(REQUESTS_PER_ROUTE))) {
      const reply = client.send(method, url, body, { 'Order-Token': guestOrder.token }).then(({ status }) => {
        const request = `${url} ${JSON.stringify(body)}`.slice(0, 400);
        if (status >= 500) failures.set(`${method} ${path}: ${shop.errors.at(-1)?.split('\n')[0]}`, request);
        return status;
      });
      replies.push(reply);
      // Some routes wait seconds for the worker, which is not running. The next request need not.
      await Promise.race([reply, sleep(200)]);
    }
    if ((await Promise.all(replies)).includes(200)) reached += 1;
  }

  expect(Object.fromEntries(failures)).toEqual({});
  expect(reached / routes.length, 'the share of routes that took some request').toBeGreaterThan(0.5);
  await shop.expectCleanBooks();
}

test('no request to the shop API gets a 500', async () => {
  // A route may have signed the last member out.
  let member = await addMember(shop);
  await fuzzApi(await shop.shop().get('/openapi.json'), async () => {
    if ((await member.send('GET', '/me')).status !== 200) member = await addMember(shop);
    return member;
  });
}, 600_000);

test('no request to the admin API gets a 500', async () => {
  await fuzzApi(await shop.admin.get('/openapi.json'), () => shop.admin);
}, 600_000);

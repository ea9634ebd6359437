import Big from 'big.js';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { gatewayNamed, gateways, usesSandbox } from '../../../../activities/money/gateways/index.js';
import { GATEWAY_NAMES } from '../../../../sandbox/index.js';
import { listen } from '../../../support/http.js';
import { okValue, useSandbox } from './support.js';

const { channel } = useSandbox();
const errorsIn = (findings) => findings.filter(({ level }) => level === 'error').map(({ about }) => about);
const exact = ({ amount, currency }) => `${new Big(amount)} ${currency}`;

/** The query's word where there is one, and otherwise the last webhook's. */
const reportOf = (payment, { client, notices }) => (client.queryPayment ? payment.query() : notices.at(-1).report);

test('every gateway has a stand-in, and an unknown name is refused with the choices', () => {
  expect(gateways.map(({ name }) => name)).toEqual(GATEWAY_NAMES);
  expect(() => gatewayNamed('paypal')).toThrow('tetheru, uugate');
});

describe.each(GATEWAY_NAMES)('%s', (name) => {
  const { capabilities } = gatewayNamed(name);
  const currency = capabilities.takesFiatPrice ? 'CNY' : 'USDT';
  // A case that the gateway cannot have is left out, rather than listed as skipped.
  const testIf = (applies) => (applies ? test : () => {});

  test('has just what it declares', async () => {
    const { client } = await channel(name, name === 'epay' ? { version: 'v2' } : {});
    const { queryPayment, closePayment, rate, balance, payouts, cosigner } = client;
    const members = { queryPayment, closePayment, rate, balance, payouts, cosigner };
    const present = Object.entries({
      ...members,
      queryPayout: payouts?.query,
      payoutConfirmation: payouts?.confirmation,
    });
    expect(capabilities).toMatchObject(Object.fromEntries(present.map(([member, value]) => [member, Boolean(value)])));
  });

  test('describes each field in both languages, and marks its secrets', async () => {
    const { gateway, settings } = await channel(name);
    for (const schema of [gateway.settings, gateway.payerFields, gateway.payeeFields].filter(Boolean)) {
      for (const io of ['input', 'output']) {
        for (const field of Object.values(z.toJSONSchema(schema, { io }).properties)) {
          expect(field).toMatchObject({
            title: expect.stringMatching(/\w/),
            titleZh: expect.any(String),
            type: expect.any(String),
          });
        }
      }
    }
    const fields = Object.entries(z.toJSONSchema(gateway.settings).properties);
    const secrets = fields.filter(([, field]) => field.secret).map(([key]) => key);
    expect(secrets).toEqual(
      {
        tetheru: ['privateKey'],
        uugate: ['key'],
        sparkpay: ['privateKey'],
        payprotocol: ['apiSecret'],
        eppay: ['apiKey', 'rpcUrl'],
        '1bitpay': ['apiKey', 'apiSecret', 'keyShard'],
        epay: ['key', 'privateKey'],
        bepusdt: ['token'],
        epusdt: ['token'],
      }[name],
    );
    const stored = gateway.settings.parse(settings);
    expect(gateway.settings.parse(stored)).toEqual(stored);
  });

  test("tells the stand-in's credentials from real ones", async () => {
    const { gateway, settings } = await channel(name);
    expect(usesSandbox(gateway, settings)).toBe(true);
    expect(usesSandbox(gateway, JSON.parse(JSON.stringify(settings).replaceAll('waystation-sandbox-', '')))).toBe(
      false,
    );
  });

  test.each([false, true])('takes a payment (bare numbers: %s)', async (bareNumbers) => {
    const joined = await channel(name);
    await joined.standIn.misbehave({ bareNumbers });
    const payment = await joined.create();
    expect(exact(payment.checkout.pay)).toBe(name === 'tetheru' ? '10.53 USDT' : `10.5 ${currency}`);
    expect((await fetch(payment.checkout.url)).status).toBe(200);
    if (capabilities.queryPayment) expect((await payment.query()).state).toBe('waiting');

    expect(await joined.standIn.pay(payment.reference)).toMatchObject([{ acknowledged: true }]);
    const { gatewayId } = (await joined.standIn.payments()).at(-1);
    if (bareNumbers) expect(gatewayId).toMatch(/^\d{20}$/);
    expect(joined.notices).toMatchObject([{ kind: 'payment', report: { gatewayId } }]);

    const report = await reportOf(payment, joined);
    expect(report).toMatchObject({ state: 'paid', reference: payment.reference, gatewayId });
    // Epusdt's query gives nothing but the status.
    expect(exact(report.received ?? joined.notices[0].report.received)).toBe(exact(payment.checkout.pay));
  });

  testIf(currency === 'USDT')('keeps every digit of an amount that no float holds', async () => {
    const joined = await channel(name, {}, { merchant: 'other' });
    await joined.standIn.misbehave({ bareNumbers: true });
    const payment = await joined.create({ amount: '9007199254740993.0001' });
    await joined.standIn.pay(payment.reference);
    const { received } = await reportOf(payment, joined);
    expect(received.amount).toBe(name === 'tetheru' ? '9007199254740993.0301' : '9007199254740993.0001');
  });

  testIf(currency === 'USDT')('reports what a short payment brought', async () => {
    const joined = await channel(name);
    const payment = await joined.create();
    await joined.standIn.pay(payment.reference, { amount: '4.25' });
    const report = await reportOf(payment, joined);
    expect(exact(report.received)).toBe('4.25 USDT');
    expect(report.state).toBe({ payprotocol: 'partial', eppay: 'review' }[name] ?? 'paid');
  });

  test.each(['77', 'constructor'])('never takes the status %s for paid', async (rawStatus) => {
    const joined = await channel(name);
    const payment = await joined.create();
    await joined.standIn.pay(payment.reference, { rawStatus });
    expect(await reportOf(payment, joined)).toMatchObject({ state: 'unrecognised', rawStatus });
  });

  test('can be paid after it expired', async () => {
    const joined = await channel(name);
    const payment = await joined.create();
    await joined.standIn.expire(payment.reference);
    const expired = {
      uugate: 'expired',
      sparkpay: 'expired',
      payprotocol: 'failed',
      '1bitpay': 'failed',
      bepusdt: 'expired',
      epusdt: 'expired',
    };
    expect((await reportOf(payment, joined)).state).toBe(expired[name] ?? 'waiting');
    await joined.standIn.pay(payment.reference);
    expect((await reportOf(payment, joined)).state).toBe('paid');
  });

  test.each(capabilities.signedWebhooks ? [{ badSignature: true }, { signedBy: 'other' }] : [])(
    'refuses a webhook with %o',
    async (options) => {
      const { create, standIn, notices } = await channel(name);
      const deliveries = await standIn.sendWebhook((await create()).reference, { state: 'paid', ...options });
      expect(deliveries).toMatchObject([{ status: 400, acknowledged: false }]);
      expect(notices).toEqual([{ ok: false, reason: 'the signature does not match', reasonZh: '签名不正确' }]);
    },
  );

  testIf(capabilities.queryPayment)('is not moved by a webhook that the query contradicts', async () => {
    const { create, standIn, notices } = await channel(name);
    const payment = await create();
    await standIn.sendWebhook(payment.reference, { state: 'paid', times: 10, atOnce: 5 });
    expect(notices.map(({ report }) => report.state)).toEqual(Array(10).fill(name === 'eppay' ? 'confirming' : 'paid'));
    expect((await payment.query()).state).toBe('waiting');
  });

  test('hears a webhook before the create reply, and none while they are dropped', async () => {
    const { create, standIn, notices } = await channel(name);
    await standIn.misbehave({ payBeforeCreateReply: true });
    await create();
    expect(notices).toHaveLength(1);
    await standIn.misbehave({ dropWebhooks: true });
    await create();
    expect(notices).toHaveLength(1);
    expect((await standIn.payments()).at(-1).state).toBe('paid');
  });

  test.each([
    ['drop', 'unknown', true],
    ['html', 'unknown', true],
    ['error500', 'unknown', true],
    ['unavailable', 'unknown', false],
    ['refuse', 'refused', false],
  ])('a create that meets "%s" is %s', async (fault, kind, isMade) => {
    const { client, order, standIn } = await channel(name);
    const asked = order();
    await standIn.misbehave({ replies: [{ operation: 'create', fault, reference: asked.reference }] });
    expect((await client.createPayment(asked)).kind).toBe(kind);
    expect((await standIn.payments()).some(({ reference }) => reference === asked.reference)).toBe(isMade);
    okValue(await client.createPayment(order()));
  });

  test('a create that times out is unknown', async () => {
    const { client, order, standIn } = await channel(name, {}, { timeoutMs: 200 });
    await standIn.misbehave({ replies: [{ operation: 'create', fault: 'hang' }] });
    expect(await client.createPayment(order())).toMatchObject({ kind: 'unknown', reason: 'no answer within 0.2 s' });
  });

  test.each(['0', '-1', '1e3', '1.00001', ''])('does not send the amount "%s"', async (amount) => {
    const { client, order } = await channel(name);
    expect(await client.createPayment(order({ amount }))).toMatchObject({ kind: 'refused', sent: false });
  });

  testIf(capabilities.queryPayment)('passes on "not found" for as long as the gateway says it', async () => {
    const { client, create, standIn } = await channel(name);
    const payment = await create();
    await standIn.misbehave({ replies: [{ operation: 'query', fault: 'notFound', times: 2 }] });
    const ask = async () => (await client.queryPayment(payment)).kind;
    expect([await ask(), await ask(), await ask()]).toEqual(['not_found', 'not_found', 'ok']);
  });

  describe('the channel test', () => {
    const errorsWith = async (changes) => errorsIn(await (await channel(name, changes)).client.test());

    test('passes a good channel', async () => expect(await errorsWith({})).toEqual([]));

    test('names a URL that serves a web page, and one where nothing listens', async () => {
      const site = await listen(() => ({ status: 404, body: '<html>' }));
      expect(await errorsWith({ baseUrl: site.url })).toEqual(['url']);
      await site.close();
      const closed = await listen(() => 'drop');
      await closed.close();
      expect(await errorsWith({ baseUrl: closed.url })).toEqual(['url']);
    });

    testIf(name !== 'eppay')('names a wrong key', async () => {
      const { settings } = await channel(name, {}, { merchant: 'other' });
      const field = ['key', 'privateKey', 'apiSecret', 'token'].find((candidate) => candidate in settings);
      // A token is all that names a merchant, so another's would be a right one.
      expect(await errorsWith({ [field]: field === 'token' ? 'wrong' : settings[field] })).toEqual(['key']);
    });

    test('names a wrong clock, and does not blame the key', async () => {
      const { client, standIn } = await channel(name);
      await standIn.misbehave({ clockSkewSeconds: 3600 });
      const findings = await client.test();
      expect(findings).toContainEqual(
        expect.objectContaining({ about: 'clock', message: expect.stringContaining('behind') }),
      );
      expect(errorsIn(findings)).toEqual(['tetheru', 'sparkpay', 'payprotocol'].includes(name) ? ['clock'] : []);
    });
  });
});

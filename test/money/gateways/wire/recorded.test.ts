import { hash } from 'node:crypto';
import { parse } from 'lossless-json';
import { describe, expect, test } from 'vitest';
import { signingWith } from '../../../../activities/money/gateways/bepusdt/index.js';
import { isSigned, withSignature } from '../../../../activities/money/gateways/epay/signature.js';
import { sign } from '../../../../activities/money/gateways/epusdt/protocol.js';
import { fixture, okValue, paymentOrder, readWebhook, scripted, useSandbox } from './support.js';

const { token, exchanges } = fixture('bepusdt-exchanges');
const bench = useSandbox();
const EPAY = { pid: '1000', key: token, version: 'v1', type: 'usdt.polygon', query: false };

const sent = ({ request }) => JSON.parse(request.body);
const formOf = ({ request }) => Object.fromEntries(new URLSearchParams(request.body ?? request.path.split('?')[1]));
const cny = (amount) => ({ amount, currency: 'CNY' });
const usdt = (amount) => ({ amount, currency: 'USDT' });

/** Has the adapter make the recorded call, and gives it the recorded reply. */
function bepusdt(exchange, tradeType = 'usdt.polygon') {
  return scripted('bepusdt', { token, tradeType }, () => exchange.reply, undefined, sent(exchange).fiat);
}

async function create(exchange) {
  const { order_id, amount, trade_type = 'usdt.trc20' } = sent(exchange);
  const { client, requests } = bepusdt(exchange, trade_type);
  const outcome = await client.createPayment(paymentOrder({ reference: order_id, amount: String(amount) }));
  expect(requests[0].url).toBe(`http://127.0.0.1:1${exchange.request.path}`);
  expect(JSON.parse(requests[0].body)).toMatchObject({ order_id, amount: Number(amount), trade_type });
  return outcome;
}

const creates = (expected) => async (exchange) => expect(okValue(await create(exchange))).toMatchObject(expected);
const isRefused = (words) => async (exchange) =>
  expect(await create(exchange)).toMatchObject({ kind: 'refused', sent: true, reason: expect.stringContaining(words) });

const cancels = (kind) => async (exchange) => {
  const { client, requests } = bepusdt(exchange);
  expect((await client.closePayment({ gatewayId: sent(exchange).trade_id })).kind).toBe(kind);
  expect(requests).toMatchObject([
    { url: expect.stringContaining(exchange.request.path), body: exchange.request.body },
  ]);
};

const queries = (reference, expected) => async (exchange) => {
  const { client, requests } = bepusdt(exchange);
  const outcome = await client.queryPayment({ reference, gatewayId: sent(exchange).trade_id });
  expect(outcome.value ?? outcome).toMatchObject(expected);
  expect(outcome.value?.received).toEqual(expected.received);
  expect(requests).toMatchObject([
    { url: expect.stringContaining(exchange.request.path), body: exchange.request.body },
  ]);
};

const notifies = (expected) => (exchange) => {
  const { client } = bepusdt(exchange);
  const { report } = readWebhook(client, exchange.request.body);
  expect(report).toMatchObject(expected);
  expect([report.received, report.txHash]).toEqual([expected.received, expected.txHash]);
  expect(readWebhook(client, exchange.request.body.replace('"amount":', '"amount":9')).ok).toBe(false);
};

async function submits(exchange) {
  const form = formOf(exchange);
  expect(withSignature(form, EPAY)).toEqual(form);

  // BEpusdt drops `param`, which the adapter never sends.
  const { param: _dropped, ...fields } = form;
  const { client, requests } = scripted('epay', { ...EPAY, type: form.type });
  const order = { reference: form.out_trade_no, amount: form.money, description: form.name };
  const { url } = okValue(
    await client.createPayment(paymentOrder({ ...order, webhookUrl: form.notify_url, returnUrl: form.return_url })),
  );
  const money = Number(form.money).toFixed(2);
  expect(Object.fromEntries(new URL(url).searchParams)).toEqual(withSignature({ ...fields, money }, EPAY));
  expect([new URL(url).pathname, requests]).toEqual(['/submit.php', []]);
}

const notifiesAsEpay =
  (expected) =>
  ({ request }) => {
    const { client } = scripted('epay', EPAY);
    const query = request.path.split('?')[1];
    expect(readWebhook(client, '', { query }).report).toMatchObject({ state: 'paid', ...expected });
    expect(readWebhook(client, query)).toEqual(readWebhook(client, '', { query }));
    expect(readWebhook(client, '', { query: query.replace('money=', 'money=9') }).ok).toBe(false);
  };

const HASH = '0xe66b79050dff4c6ddd5a1aecba3741eb02a534dd446c84bda6e29f5bf011dd0c';
const EXPECTED = {
  'create 28.80': creates({
    gatewayId: 'Yag6P2PtchFsSS4kFj',
    pay: cny('28.8'),
    send: usdt('4'),
    address: `0x${'1'.repeat(40)}`,
    network: 'Polygon',
    reused: false,
  }),
  'create 10.00, default trade type': creates({ pay: cny('10'), send: usdt('1.39'), network: 'TRC20' }),
  'create 0.5 USD, with empty, null and non-ASCII fields': creates({ pay: { amount: '0.5', currency: 'USD' } }),
  '1000000: signature accepted, over the default limit': isRefused('99999'),
  '1000000, limit raised': creates({ pay: cny('1000000'), send: usdt('138888.89') }),
  'amount as a string: refused': isRefused('cannot unmarshal'),
  'bad signature: 28.80 signed as written': isRefused('签名错误'),
  'repeated order_id, already paid: old amount returned': creates({ pay: cny('28.8'), reused: true }),
  cancel: cancels('ok'),
  'cancel again: refused': cancels('refused'),
  'info, waiting': queries('WS1001', { state: 'waiting' }),
  'info, paid': queries('WS1001', { state: 'paid', received: cny('28.8'), settled: usdt('4'), txHash: HASH }),
  'info, unknown trade': queries('WS1001', { kind: 'not_found' }),
  'notification, waiting': notifies({ state: 'waiting', reference: 'WS1001' }),
  'notification, paid': notifies({ state: 'paid', received: cny('28.8'), settled: usdt('4'), txHash: HASH }),
  'notification, expired': notifies({ state: 'expired' }),
  'notification, paid by hand with no hash': notifies({ state: 'paid', received: cny('10') }),
  'notification, paid, 1000000': notifies({
    state: 'paid',
    received: cny('1000000'),
    txHash: expect.stringMatching(/^0x544c/),
  }),
  'Epay submit by GET': submits,
  'Epay submit by POST': submits,
  'Epay submit, unsupported type': submits,
  'Epay notification': notifiesAsEpay({ reference: 'WS2001', gatewayId: 'O6mFtfXC3LDe27HzyE', received: cny('10.5') }),
  'Epay notification, characters that need decoding': notifiesAsEpay({ reference: 'E 6/+', received: cny('23') }),
  'info on the paid Epay trade: redirect_url is the signed return': queries('WS2001', {
    state: 'paid',
    received: cny('10.5'),
  }),
};

describe.each(exchanges)('recorded: $name', (exchange) => {
  test('the adapter agrees', () => EXPECTED[exchange.name](exchange));

  if (!exchange.request.body?.includes('"signature"')) return;
  test('it is signed as the adapter signs', () => {
    const { signature, ...fields } = parse(exchange.request.body);
    expect(sign(fields, signingWith(token)) === signature).toBe(!exchange.signature_is_wrong);
  });
});

test("the stand-in takes the recorded requests' numbers as BEpusdt did", async () => {
  const { settings } = await bench.channel('bepusdt');
  const creations = exchanges.filter(
    ({ name, request }) => request.path.endsWith('create-transaction') && !/repeated|over the default/.test(name),
  );

  for (const { request, reply, signed_string } of creations) {
    const body = request.body.replace(sent({ request }).signature, hash('md5', signed_string + settings.token));
    const answer = await (await fetch(settings.baseUrl + request.path, { method: 'POST', body })).json();
    const recorded = JSON.parse(reply.body);
    expect([answer.status_code, answer.data?.amount, answer.data?.actual_amount]).toEqual([
      recorded.status_code,
      recorded.data?.amount,
      recorded.data?.actual_amount,
    ]);
  }
});

describe('computed vectors', () => {
  const order = {
    notify_url: 'https://shop.example/n',
    order_id: 'WS1001',
    amount: '28.8',
    currency: 'cny',
    pid: '1000',
  };

  test.each([
    ['md5', 'a171e9b9ea4791107c7420f698fa3515'],
    ['hmac', 'aac66b54ef0c0cacc86ed46bc79167c4e064a5364c8c66aef756febf3e5b3f49'],
  ])('GMPay with %s', (algorithm, expected) => expect(sign(order, { token, algorithm })).toBe(expected));

  test('Epusdt signs a million without an exponent', async () => {
    const { client, requests } = scripted('epusdt', { token });
    await client.createPayment(paymentOrder({ amount: '1000000.00' }));
    const { signature, ...fields } = JSON.parse(requests[0].body);
    expect(signature).toBe(sign({ ...fields, amount: '1000000' }, { token, algorithm: 'md5' }));
  });

  test('Epay v2', () => {
    const platformPublicKey =
      'MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAtZpFCwlAGUdKA6JBofhhMNQ3voXJ9IwoKtN6PtDpxdPBVH4ekPqXYYnPgAKTyD9+uMPEjs2VmBURuHQZH6B+ZWicSEmWLCEHpoFGj691RhRnn+mUYYY4McBDGgbtWAPRn5iva6wh6TQuVBG247sDOoq7s1Oxj/hjv4ZuTD/Ye2NGpq9N9qxEqth/ZL/1ewFQV5q752laZRq9u5P4tzDJOtFLav8TPOuv+N7lL7ULLIwKhOeDJXkaIa+2XerIeWSyGNtnstbHHDXPaEFV6HUJx9efYmRqBLnY7i8xUIYIBCI7Nmq6CDhck9wPNMJcsSxjhnklrJMhVmgvvBg1NWDDAwIDAQAB';
    const fields = {
      out_trade_no: 'WS1001',
      pid: '1001',
      timestamp: '1767225600',
      sign: 'Q3+HzqKn2AmFrCl6/Vy9wWq4Xog89oPC2qchAkVHIMGx768CmHLmyu/USM1f5JzIDr6ev7hV0tALFJ0kK5HiWye8oiOeM/IyUxY7w0AIlKUMDtUbPgzf1KsRRQbDhj4MVm6d9auul3hi1axPYcQpS3l5JtLcZii/ihlwY865U/J+vjqyE6OpUcsOp9B1b1IpxcSUWUhpNDtOsH/pFLIHBQWt+xamkFrQk7ezb4D5h8UuL6VtrXTIHPTrcia6LcwTgtUhZPPfAu8SBQlkBZgF0PELc7yzuARGVAC8yUEzuiAqgfERECVe3Uceiy/ZVOY8646I9tuQKM1MQ/gwo6uYbg==',
    };
    expect(isSigned(fields, { version: 'v2', platformPublicKey })).toBe(true);
    expect(isSigned({ ...fields, pid: '1002' }, { version: 'v2', platformPublicKey })).toBe(false);
  });
});

describe('Epay servers as they differ', () => {
  const key = 'a/secret+key';
  const settings = { pid: '1001', key, mode: 'mapi' };
  const ask = (reply) => scripted('epay', settings, () => reply).client;

  test.each(['http://127.0.0.1:1/pay/x', 'http://127.0.0.1:1/pay/x/', 'http://127.0.0.1:1/pay/x/submit.php'])(
    'the base URL %s keeps its path',
    async (baseUrl) => {
      const { client, requests } = scripted('epay', { ...settings, baseUrl });
      await client.createPayment(paymentOrder());
      expect(requests[0].url).toBe('http://127.0.0.1:1/pay/x/mapi.php');
    },
  );

  test.each([
    [{ payurl: 'https://pay.example/1' }, { url: 'https://pay.example/1' }],
    [{ qrcode: 'weixin://wxpay/bizpayurl?pr=1' }, { qrText: 'weixin://wxpay/bizpayurl?pr=1' }],
    [{ urlscheme: 'alipays://platformapi/1' }, { appUrl: 'alipays://platformapi/1' }],
    [{ html: '<form>' }, { url: expect.stringContaining('/submit.php?') }],
    [
      { payurl: 'javascript:alert(1)', urlscheme: 'javascript://%0aalert(1)' },
      { url: expect.stringContaining('/submit.php?') },
    ],
    [{ code: -1, msg: '请使用页面跳转支付' }, { url: expect.stringContaining('/submit.php?') }],
  ])('mapi.php answers %o', async (fields, expected) => {
    const checkout = okValue(
      await ask(JSON.stringify({ code: 1, trade_no: '1', ...fields })).createPayment(paymentOrder()),
    );
    expect(checkout).toMatchObject(expected);
    expect(JSON.stringify(checkout)).not.toContain('javascript');
  });

  test.each([
    [{ status: 0 }, 'waiting'],
    [{ status: '1' }, 'paid'],
    [{ status: 2 }, 'refunded'],
    [{ status: 3 }, 'review'],
    [{ status: 4 }, 'review'],
    [{ status: 1, pid: 1002 }, 'unknown'],
    [{ status: 1, out_trade_no: 'B' }, 'unknown'],
    [{}, 'unknown'],
    [{ code: -1, msg: '订单号不存在' }, 'not_found'],
    [{ code: -3, msg: '商户密钥错误' }, 'refused'],
  ])('a query that answers %o is %s', async (fields, expected) => {
    const reply = JSON.stringify({ code: 1, pid: 1001, trade_no: '1', out_trade_no: 'A', money: '10.5', ...fields });
    const outcome = await ask(reply).queryPayment({ reference: 'A' });
    expect(outcome.value?.state ?? outcome.kind).toBe(expected);
  });

  test.each([key, encodeURIComponent(key), key.replace('/', '\\/')])(
    'the key, echoed as %s, is struck out',
    async (echo) => {
      const client = ask(`{"code":-3,"msg":"bad key ${echo}"}`);
      const said = JSON.stringify([await client.queryPayment({ reference: 'A' }), await client.test()]);
      expect(said).toContain('bad key ***');
      expect(said).not.toContain('secret');
    },
  );

  test('our own signed request is no notification, with or without a status added', async () => {
    const { client } = scripted('epay', { ...settings, mode: 'submit' });
    const query = new URL(okValue(await client.createPayment(paymentOrder())).url).search.slice(1);
    for (const forged of [query, `${query}&trade_status=TRADE_SUCCESS&trade_no=1`]) {
      expect(readWebhook(client, '', { query: forged }).ok).toBe(false);
    }
  });
});

import { createCipheriv, createPublicKey, sign } from 'node:crypto';
import forge from 'node-forge';
import { describe, expect, test } from 'vitest';
import { sign as signOneBitPay } from '../../../../activities/money/gateways/1bitpay/signature.js';
import { sign as signTetherU } from '../../../../activities/money/gateways/tetheru/signature.js';
import { sign as signUUGate } from '../../../../activities/money/gateways/uugate/signature.js';
import { okValue, PAYER, paymentOrder, payoutOrder, readWebhook, scripted, useSandbox } from './support.js';

const { channel } = useSandbox();

describe('TetherU', () => {
  const settings = { merchantId: '1', privateKey: 'key' };
  const fields = {
    merchantid: '1',
    orderid: 'PYS1',
    out_trade_id: 'T1',
    amount: '10.7300',
    poundage: '0',
    status: '2',
  };
  const signature = signTetherU(fields, 'key');
  const form = (entries) => new URLSearchParams(entries).toString();
  const { client } = scripted('tetheru', settings);

  test.each([
    ['nested JSON', JSON.stringify({ code: 0, msg: 'x', data: { ...fields, sign: signature } })],
    ['JSON with sign beside data', JSON.stringify({ data: fields, sign: signature, amount: '999' })],
    ['flat JSON', JSON.stringify({ ...fields, code: 1, sign: signature.toLowerCase() })],
    ['a flat form', form({ ...fields, sign: signature })],
    [
      'a PHP form',
      form([...Object.entries(fields).map(([key, value]) => [`data[${key}]`, value]), ['sign', signature]]),
    ],
    ['a form that holds JSON', form({ code: '1', data: JSON.stringify(fields), sign: signature })],
  ])('reads a notification sent as %s', (_, body) => {
    expect(readWebhook(client, body).report).toMatchObject({
      state: 'paid',
      received: { amount: '10.7300' },
      fee: { amount: '0' },
    });
  });

  test('refuses signed text that was cut into other fields, or is for another merchant', () => {
    const { poundage: _, ...rest } = fields;
    const recut = [
      { ...fields, amount: undefined, am: 'ount10.7300' },
      { ...rest, out_trade_id: 'T1poundage0', status: undefined, s: 'tatus2' },
    ];
    for (const data of recut) {
      expect(signTetherU(data, 'key')).toBe(signature);
      expect(readWebhook(client, JSON.stringify({ data, sign: signature })).reason).toMatch('malformed');
    }
    const data = { ...fields, merchantid: '2' };
    expect(readWebhook(client, JSON.stringify({ data, sign: signTetherU(data, 'key') })).reason).toMatch(
      'another merchant',
    );
  });

  test('takes no field from a prototype', () => {
    const body = `{"data":{"__proto__":{"transaction_id":"unsigned"},${JSON.stringify(fields).slice(1)},"sign":"${signature}"}`;
    expect(readWebhook(client, body).report?.txHash).toBeUndefined();
  });

  test('gives an address in the other cashier mode, and hears form webhooks', async () => {
    const { create, standIn, notices } = await channel('tetheru', { cashier: 'address' });
    const { checkout, reference } = await create();
    expect(checkout).toMatchObject({
      url: undefined,
      address: expect.stringMatching(/^T/),
      network: 'TRC20',
      qrImage: expect.stringMatching(/^data:image/),
    });
    await standIn.misbehave({ formWebhooks: true });
    await standIn.pay(reference);
    expect(notices[0].report).toMatchObject({ state: 'paid', fee: { amount: '0.1053' } });
  });

  test.each([
    [{ code: 0, msg: 'Failed' }, { kind: 'unknown' }],
    [{ code: 0, data: { orderid: 'P1', status: 3 } }, { value: { state: 'pending' } }],
    [{ code: 0, data: { orderid: 'P1', status: 2 } }, { value: { state: 'paid' } }],
    [{ code: 0, data: { orderid: 'P1', status: 4 } }, { kind: 'refused' }],
    [{ code: 0, data: { orderid: 'P2', status: 4 } }, { kind: 'unknown' }],
    [{ code: 'success', data: { orderid: 'P1', status: 5 } }, { value: { state: 'failed' } }],
  ])('goes by the status of a payout, not the code: %j', async (reply, expected) => {
    const answer = ({ url }) =>
      JSON.stringify(url.endsWith('balance.html') ? { code: 1, data: { balance: '99' } } : reply);
    expect(
      await scripted('tetheru', settings, answer).client.payouts.submit(payoutOrder({ reference: 'P1' })),
    ).toMatchObject(expected);
  });

  test('does not believe an answer about another order, or a cashier link that is a script', async () => {
    const answering = (data) => scripted('tetheru', settings, () => JSON.stringify({ code: 1, data })).client;
    const other = answering({ ...fields, trade_state: 'SUCCESS' });
    expect(await other.queryPayment({ reference: 'T2' })).toMatchObject({ kind: 'unknown' });
    const script = answering({ orderid: 'T1', amount: '1', cashier_url: 'javascript:alert(1)' });
    expect((await script.createPayment(paymentOrder({ reference: 'T1' }))).kind).toBe('unknown');
  });
});

describe('UUGate', () => {
  const { client } = scripted('uugate', { uid: '1', key: 'key' });

  test.each([
    [
      { Status: '补单已完成', AmountInFact: '9.5' },
      { state: 'paid', received: { amount: '9.5' } },
    ],
    [{ Status: '付款风险', AmountInFact: '10' }, { state: 'review' }],
    [{ Status: '付款超时' }, { state: 'expired' }],
    [
      { Status: '已完成', AmountInFact: null },
      { state: 'review', received: undefined },
    ],
    [{ OrderStatus: '已完成', AmountInFact: '10' }, { state: 'paid' }],
    [{ Status: '待付款', OrderStatus: '已完成' }, { state: 'waiting' }],
  ])('reads %j', (fields, expected) => {
    const ReceiveOrder = { OrderNo: 'SK1', CustomerOrderNo: 'T1', Amount: '10', ...fields };
    const envelope = {
      uid: '1',
      timestamp: '1',
      data: JSON.stringify({ OrderType: 'ReceiveOrder', ReceiveOrder }, null, 1),
    };
    const body = JSON.stringify({ ...envelope, sign: signUUGate(envelope, 'key').toUpperCase() });
    expect(readWebhook(client, body).report).toMatchObject(expected);
  });

  test('gives the balance', async () => {
    const { client: live, standIn } = await channel('uugate');
    await standIn.plant({ balance: '2.8222' });
    expect(okValue(await live.balance())).toEqual({ amount: '2.8222', currency: 'USDT' });
  });
});

describe('SparkPay', () => {
  test('closes an unpaid order, and cannot close a paid one', async () => {
    const { client, create, standIn } = await channel('sparkpay');
    const [unpaid, paid] = [await create(), await create()];
    await standIn.pay(paid.reference);
    okValue(await client.closePayment(unpaid));
    expect(await unpaid.query()).toMatchObject({ state: 'expired', rawStatus: 'CLOSED' });
    expect((await client.closePayment(paid)).kind).toBe('refused');
  });

  test('Pro prices in fiat', async () => {
    const { create, standIn } = await channel('sparkpay', { edition: 'pro', currency: 'HKD' });
    const payment = await create({ amount: '78' });
    await standIn.pay(payment.reference, { amount: '5' });
    expect(await payment.query()).toMatchObject({
      received: { amount: '39', currency: 'HKD' },
      settled: { amount: '5.00', currency: 'USDT' },
    });
  });

  test('credits nothing until the channel names the paid status', async () => {
    const { client, create, standIn } = await channel('sparkpay', { paidStatus: '' });
    const payment = await create();
    await standIn.pay(payment.reference);
    expect(await payment.query()).toMatchObject({
      state: 'unrecognised',
      note: expect.stringContaining('SANDBOX_PAID'),
    });
    expect(await client.test()).toMatchObject([{ level: 'warning', about: 'settings' }]);
  });

  test('refuses settings that cannot work, and takes keys as bare Base64', async () => {
    const { settings } = await channel('sparkpay');
    for (const changes of [
      { paidStatus: 'OK, CLOSED' },
      { platformPublicKey: settings.privateKey },
      { privateKey: 'x' },
    ]) {
      await expect(channel('sparkpay', changes)).rejects.toThrow(Object.keys(changes)[0]);
    }
    const bare = (pem) => pem.replace(/-----.*-----|\n/g, '');
    const { client } = await channel('sparkpay', {
      privateKey: bare(settings.privateKey),
      platformPublicKey: bare(settings.platformPublicKey),
    });
    expect(await client.test()).toEqual([]);
  });

  /** Plays the platform with the merchant's own key pair, which saves making another. */
  async function asPlatform() {
    const { privateKey } = (await channel('sparkpay')).settings;
    const platformPublicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' });
    const settings = { merchantNo: 'M', appId: 'A', privateKey, platformPublicKey, paidStatus: 'PAID' };
    return { settings, signed: (text) => sign('sha256', Buffer.from(text), privateKey).toString('base64') };
  }

  test('believes only a reply that is signed, fresh and new', async () => {
    const { settings, signed } = await asPlatform();
    const body = '{"code":"0","data":{"pay_status":"PAID","real_pay_amount":"1","request_no":"t1"}}';
    async function ask(nonce, { age = 0, sent = body } = {}) {
      const timestamp = String(1_767_225_600 - age);
      const headers = {
        'sparkpay-timestamp': timestamp,
        'sparkpay-nonce': nonce,
        'sparkpay-signature': signed(`${timestamp}\n${nonce}\n${body}\n`),
      };
      const { client } = scripted(
        'sparkpay',
        settings,
        () => ({ headers, body: sent }),
        () => new Date(1_767_225_600_000),
      );
      const outcome = await client.queryPayment({ reference: 'T1' });
      return outcome.reason ?? outcome.value.state;
    }
    expect(await ask('n1', { age: 300 })).toBe('paid');
    expect(await ask('n1')).toMatch('nonce');
    expect(await ask('n2', { age: 301 })).toMatch('timestamp');
    expect(await ask('n3', { age: -301 })).toMatch('timestamp');
    expect(await ask('n4', { sent: body.replace('"1"', '"9"') })).toMatch('not signed');
    expect((await scripted('sparkpay', settings, () => body).client.queryPayment({ reference: 'T1' })).reason).toMatch(
      'not signed',
    );
  });

  test.each(['sha1', 'sha256'])('opens a notification whose key is masked with %s, if it is signed', async (mask) => {
    const { settings, signed } = await asPlatform();
    const [key, text] = ['k'.repeat(32), '{"request_no":"T1","pay_status":"CLOSED"}'];
    const options = { md: forge.md.sha256.create(), mgf1: { md: forge.md[mask].create() } };
    const wrapped = forge.pki.publicKeyFromPem(settings.platformPublicKey).encrypt(key, 'RSA-OAEP', options);
    const cipher = createCipheriv('aes-256-cbc', key, key.slice(16));
    const body = Buffer.concat([cipher.update(text), cipher.final()]).toString('base64');
    const head = { app_id: 'A', aes_key: forge.util.encode64(wrapped) };

    const read = (message) => readWebhook(scripted('sparkpay', settings).client, JSON.stringify(message));
    expect(read({ head: { ...head, sign: signed(text) }, body }).report.state).toBe('expired');
    expect(read({ head, body: { ciphertext: body }, sign: signed(text) }).report.state).toBe('expired');
    expect(read({ head, body }).reason).toBe('the signature does not match');
  });
});

describe('Pay Protocol', () => {
  test('is short, then topped up, on a chain with 18 decimals', async () => {
    const { create, standIn } = await channel('payprotocol', { chainId: 3 });
    const payment = await create();
    expect(payment.checkout.address).toBeUndefined();
    await standIn.pay(payment.reference, { amount: '10.499999999999999999' });
    expect(await payment.query()).toMatchObject({ state: 'partial', received: { amount: '10.499999999999999999' } });
    await standIn.pay(payment.reference);
    expect(await payment.query()).toMatchObject({ state: 'paid', rawStatus: '0', received: { amount: '10.5' } });
  });

  test.each([
    [{}, { amount: '72', currency: 'CNY' }],
    [{ amount: '9.999999' }, { amount: '71.9999928', currency: 'CNY' }],
    [{ currency: 'TRX' }, { amount: '10', currency: 'TRX' }],
  ])('values %o against a fiat price', async (paid, received) => {
    const { create, standIn } = await channel('payprotocol', { fiat: 'CNY' });
    const payment = await create({ amount: '72' });
    await standIn.pay(payment.reference, paid);
    expect((await payment.query()).received).toEqual(received);
  });

  test('never takes a missing status for zero', () => {
    const { client } = scripted('payprotocol', { apiKey: 'a', apiSecret: 's', chainId: 1 });
    for (const paymentStatus of [undefined, null, '', false]) {
      expect(client.translateWebhook(JSON.stringify({ outTradeNo: 'T1', chainId: 1, paymentStatus })).kind).toBe(
        'unreadable',
      );
    }
  });

  test('signs its prefix once, and the test lists the chains when one is wrong', async () => {
    const { settings } = await channel('payprotocol');
    const { client } = await channel('payprotocol', {
      baseUrl: settings.baseUrl.replace('/api/mer', '/'),
      tronChainId: 2,
    });
    expect(await client.test()).toMatchObject([{ about: 'settings', message: expect.stringContaining('136 (Tron)') }]);
  });
});

describe('EpPay', () => {
  test.each([
    [{ chain: { missing: true } }, 'review', 'not on the chain'],
    [{ chain: { missing: true, ageSeconds: 0 } }, 'confirming', 'not on the chain'],
    [{ chain: { reverted: true } }, 'review', 'failed'],
    [{ chain: { to: `0x${'1'.repeat(40)}` } }, 'review', 'sent no USDT'],
    [{ currency: 'USDC' }, 'review', 'sent no USDT'],
    [{ chain: { ageSeconds: 3600 } }, 'review', 'older than the payment'],
    [{ amount: '500' }, 'review', "another payer's"],
    [{ txHash: '0xabc' }, 'review', 'no valid transaction hash'],
  ])('does not take the word of a payer who did %j', async (paid, state, note) => {
    const { create, standIn } = await channel('eppay');
    const payment = await create();
    await standIn.pay(payment.reference, paid);
    expect(await payment.query()).toMatchObject({ state, note: expect.stringContaining(note) });
  });

  test('waits for confirmations, and knows nothing while the node is down', async () => {
    const { client, create, standIn } = await channel('eppay');
    const payment = await create();
    await standIn.pay(payment.reference, { chain: { confirmations: 14 } });
    expect(await payment.query()).toEqual(
      expect.objectContaining({ state: 'confirming', note: 'It has 14 of 15 confirmations.' }),
    );
    await standIn.mine(1);
    expect(await payment.query()).toMatchObject({ state: 'paid', txHash: expect.stringMatching(/^0x/) });
    await standIn.misbehave({ replies: [{ operation: 'rpc', fault: 'refuse' }] });
    expect((await client.queryPayment(payment)).kind).toBe('unknown');
  });

  test('leaves it to an operator when there is no node', async () => {
    const { create, standIn } = await channel('eppay', { rpcUrl: '' });
    const payment = await create();
    await standIn.pay(payment.reference);
    const report = await payment.query();
    expect([report.state, report.received]).toEqual(['review', undefined]);
  });

  test('says when it was handed an earlier payment', async () => {
    const { create, standIn } = await channel('eppay');
    await standIn.misbehave({ reuseOrders: true });
    const [first, second] = [await create({ amount: '3' }), await create({ amount: '3' })];
    expect(first.checkout).toMatchObject({ reused: false, qrText: `product=uuideppay&id=${first.gatewayId}` });
    expect(second.checkout).toMatchObject({ reused: true, gatewayId: first.gatewayId });
  });

  test.each([
    [{ network: 'eth' }, 'It does on: bsc'],
    [{ tokenContract: `0x${'2'.repeat(40)}` }, 'token contract'],
  ])('the test names the setting %o', async (changes, message) => {
    expect((await (await channel('eppay', changes)).client.test())[0].message).toMatch(message);
  });

  test('refuses a mistyped wallet', async () => {
    await channel('eppay', { walletAddress: '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed' });
    await expect(channel('eppay', { walletAddress: '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAee' })).rejects.toThrow(
      'checksum',
    );
  });
});

describe('1BitPay', () => {
  test('gives its rates, and the test finds the right sort order', async () => {
    expect(okValue(await (await channel('1bitpay')).client.rate())).toEqual({
      coin: 'USDT',
      fiat: 'CNY',
      buy: '7.20',
      sell: '7.10',
    });
    const { client } = await channel('1bitpay', { sortOrder: 'ascii' });
    expect(await client.test()).toMatchObject([
      { about: 'settings', message: expect.stringContaining('case-insensitive') },
    ]);
  });

  test.each([{ idCard: 'secret!' }, { userName: 'secret&bank=x' }])(
    'names a bad identity field but not its value',
    async (bad) => {
      const { client, order } = await channel('1bitpay');
      const { reason, sent } = await client.createPayment(order({ payer: { ...PAYER, ...bad } }));
      expect([sent, reason.includes('secret'), reason.split(':')[0]]).toEqual([false, false, Object.keys(bad)[0]]);
    },
  );

  const settings = { merchantNo: 'm', apiKey: 'a', apiSecret: 's' };

  test('verifies a callback whose signature covers the common headers', () => {
    const fields = { status: 9, dealAmount: '1.10', orderNo: '1', merchantOrderNo: 'T1', orderType: 1 };
    const body = JSON.stringify({
      ...fields,
      signature: signOneBitPay({ ...fields, Nonce: '123456' }, 's', 'case-insensitive'),
    });
    const { client } = scripted('1bitpay', settings);
    expect(readWebhook(client, body, { headers: { nonce: '123456' } }).report.state).toBe('paid');
    expect(readWebhook(client, body).ok).toBe(false);
  });

  test.each([
    '{"code":50038,"message":"Order creation failed"}',
    '{"code":200,"data":{"url":"http://127.0.0.1:1/","orderNo":"1","isNew":false}}',
  ])('does not know what became of a sell order after %s', async (reply) => {
    const { client } = scripted('1bitpay', settings, () => reply);
    expect((await client.payouts.submit(payoutOrder({ network: 'BANK' }))).kind).toBe('unknown');
  });
});

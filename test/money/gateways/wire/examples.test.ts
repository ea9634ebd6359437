import { describe, expect, test } from 'vitest';
import { sign as signOneBitPay } from '../../../../activities/money/gateways/1bitpay/signature.js';
import { gatewayNamed } from '../../../../activities/money/gateways/index.js';
import { sign as signPayProtocol } from '../../../../activities/money/gateways/payprotocol/signature.js';
import { sign as signTetherU } from '../../../../activities/money/gateways/tetheru/signature.js';
import { sign as signUUGate } from '../../../../activities/money/gateways/uugate/signature.js';
import { parseExactJson } from '../../../../activities/platform/common/json.js';
import { fixture, okValue, paymentOrder, payoutOrder, readWebhook, scripted, useSandbox } from './support.js';

// The bodies that the vendors print. Their keys are not given, so each webhook is signed again with ours.
// SparkPay prints none.
const examples = fixture('vendor-examples');
const { channel } = useSandbox();

describe('TetherU', () => {
  const given = examples.tetheru;
  function answering(reply, now = 1_626_373_569, more = {}) {
    const answer = ({ url }) => (url.endsWith('/balance.html') ? given.balanceReply : reply);
    const settings = { merchantId: '1', privateKey: 'key', cashier: 'address', ...more };
    return scripted('tetheru', settings, answer, () => new Date(now * 1000));
  }
  const unsigned = (form) => ({ ...Object.fromEntries(new URLSearchParams(form)), sign: undefined });
  const webhookUrl = 'https://yourdomain.com/notify.php';

  test('requests', async () => {
    const { client, requests } = answering('{}');
    const reference = 'TEST20230101000001';
    await client.createPayment(paymentOrder({ reference, amount: '10', description: 'Test Product', webhookUrl }));
    await client.queryPayment({ reference });
    await client.payouts.submit(
      payoutOrder({ reference: '202503281035406411', amount: '10', address: 'TYour_TRC20_Address_Here', webhookUrl }),
    );
    const later = answering('{}', 1_711_603_200);
    await later.client.balance();

    expect([requests[0], requests[1], requests[3], later.requests[0]].map(({ body }) => unsigned(body))).toEqual(
      [given.createRequest, given.queryRequest, given.payoutRequest, given.balanceRequest].map(unsigned),
    );
  });

  test('create replies', async () => {
    const create = async (reply, reference) =>
      okValue(await answering(reply).client.createPayment(paymentOrder({ reference })));
    expect(await create(given.createAddressReply, '202503201546059331')).toMatchObject({
      gatewayId: 'PYS2025032450595',
      pay: { amount: '10.69', currency: 'USDT' },
      address: 'TFpS9NJ4Djm29RTmax3VonXL8HumgrC4zw',
      network: 'TRC20',
      expiresAt: new Date((1_626_373_569 + 1800) * 1000),
    });
    expect(await create(given.createHostedReply, '202503201544321601')).toMatchObject({
      pay: { amount: '10.78' },
      url: JSON.parse(given.createHostedReply).data.cashier_url,
    });
  });

  test('query, payout and balance replies', async () => {
    const queried = await answering(given.queryReply).client.queryPayment({ reference: 'TEST20230101000001' });
    expect(okValue(queried)).toMatchObject({
      state: 'paid',
      gatewayId: 'PAY202301010001',
      received: { amount: '10.0000' },
    });
    const { client } = answering(given.payoutReply);
    const submitted = await client.payouts.submit(payoutOrder({ reference: '202503281035406411' }));
    expect(okValue(submitted)).toMatchObject({
      state: 'pending',
      gatewayId: 'DFS2025032885781',
      fee: { amount: '1.00' },
    });
    expect(okValue(await client.balance())).toEqual({ amount: '1000.0000', currency: 'USDT' });
  });

  test.each([
    [
      'paymentNotification',
      'payment',
      { reference: '202503241012158778', received: { amount: '10.7300' }, fee: { amount: '0.1073' } },
    ],
    [
      'payoutNotification',
      'payout',
      { reference: '202503281034025239', sent: { amount: '10.0000' }, txHash: undefined },
    ],
  ])('%s', (example, kind, report) => {
    const { client } = answering('');
    const { data } = parseExactJson(given[example]);
    expect(readWebhook(client, given[example]).reason).toBe('the signature does not match');
    const signed = given[example].replace(data.sign, signTetherU(data, 'key'));
    expect(readWebhook(client, signed)).toMatchObject({ kind, report: { state: 'paid', ...report } });
  });

  test('double confirmation', () => {
    const { read, answer } = answering('').client.payouts.confirmation;
    expect(read(Buffer.from(given.confirmationRequest))).toEqual({
      reference: '1234567890',
      amount: '10.0000',
      address: 'TYour_TRC20_Address_Here',
    });
    expect(JSON.parse(answer(true).body)).toEqual(JSON.parse(given.confirmationApproval));
    expect(JSON.parse(answer(false).body)).toEqual(JSON.parse(given.confirmationRefusal));
  });
});

describe('UUGate', () => {
  const given = examples.uugate;
  const now = new Date(1_716_700_031_000);
  const settings = { uid: '136994', key: 'key', fromAddress: 'TMQvgsJLGRh48sth9wgFN4Xptgs6TFkAbd' };
  const answering = (reply) =>
    scripted(
      'uugate',
      settings,
      () => reply,
      () => now,
    );

  test('requests', async () => {
    const { client, requests } = answering('{}');
    await client.createPayment(paymentOrder({ reference: 'TEST127', amount: '2', returnUrl: '111', expiresAt: now }));
    await client.queryPayment({ reference: '126' });
    await client.payouts.submit(
      payoutOrder({ reference: '127', amount: '1', address: 'TSVAFSHBBsEHB6UbCn7ogUmZhjSpvHdPQN' }),
    );
    await client.payouts.query({ reference: 'FK2405211522064632' });
    await client.balance();

    // The examples say "2" where the vendor's table asks for four decimals.
    const content = (body) => [JSON.parse(body).uid, JSON.parse(body).data.replace('.0000"', '"')];
    const printed = ['createRequest', 'queryRequest', 'payoutRequest', 'payoutQueryRequest', 'balanceRequest'];
    expect(requests.map(({ body }) => content(body))).toEqual(printed.map((name) => content(given[name])));
    expect(JSON.parse(requests[0].body).timestamp).toBe('1716700031');
  });

  test('replies', async () => {
    const client = (name) => answering(given[name]).client;
    const { CheckOutUrl: url, ReceiveAddress: address } = JSON.parse(given.createReply);
    expect(okValue(await client('createReply').createPayment(paymentOrder()))).toMatchObject({ url, address });
    expect(okValue(await client('queryReply').queryPayment({ reference: '126' }))).toMatchObject({
      state: 'waiting',
      received: undefined,
    });
    expect(okValue(await client('payoutReply').payouts.submit(payoutOrder({ reference: '127' }))).gatewayId).toBe(
      'FK2405261145180046',
    );
    expect(okValue(await client('payoutQueryReply').payouts.query({ reference: 'FK2405211522064632' }))).toMatchObject({
      state: 'pending',
      sent: { amount: '123.0000' },
    });
    expect(okValue(await client('balanceReply').balance()).amount).toBe('2.8222');
    expect((await client('genericReply').payouts.submit(payoutOrder())).kind).toBe('unknown');
  });

  test.each([
    [
      'paymentCallback',
      { kind: 'payment', report: { state: 'paid', reference: '122', received: { amount: '1.0000' } } },
    ],
    ['payoutCallback', { kind: 'payout', report: { state: 'pending', reference: '127' } }],
  ])('%s', (example, notice) => {
    const envelope = parseExactJson(given[example]);
    const signed = given[example].replace(envelope.sign, signUUGate(envelope, 'key'));
    expect(readWebhook(answering('').client, signed)).toMatchObject(notice);
  });
});

describe('Pay Protocol', () => {
  const given = examples.payprotocol;
  const coins = '{"code":200,"data":[{"currencyId":1,"chainId":136,"symbol":"USDT","decimals":6}]}';
  const settings = { baseUrl: 'http://api-sandbox.invalid/api/mer', apiKey: 'key', apiSecret: 'secret', chainId: 136 };
  const answering = (reply) => scripted('payprotocol', settings, ({ url }) => (url.includes('/conf/') ? coins : reply));

  test('create', async () => {
    const asked = JSON.parse(given.createRequest);
    const { client, requests } = answering(given.createReply);
    const {
      outTradeNo: reference,
      quoteAmount: amount,
      description,
      notifyUrl: webhookUrl,
      redirectionUrl: returnUrl,
    } = asked;
    expect(
      okValue(await client.createPayment({ reference, amount, description, webhookUrl, returnUrl })),
    ).toMatchObject({
      gatewayId: '202508191519455758358',
      url: `http://payment-sandbox.invalid${JSON.parse(given.createReply).data.paymentUrl}`,
    });
    expect(JSON.parse(requests[0].body)).toEqual(asked);
  });

  test('the callback is marked paid, but its detail shows 9.9 of 9.99', async () => {
    const { client } = answering(`{"code":200,"data":${given.callback}}`);
    const signature = signPayProtocol(
      { timestamp: '1', method: 'POST', path: '/hook', body: given.callback },
      'secret',
    );
    const headers = { 'x-pay-key': 'key', 'x-pay-timestamp': '1', 'x-pay-sign': signature };
    expect(readWebhook(client, given.callback, { headers }).report).toMatchObject({
      state: 'paid',
      reference: 'ORDER20250818001',
    });
    expect(readWebhook(client, given.callback, { headers, path: '/other' }).ok).toBe(false);
    expect(okValue(await client.queryPayment({ reference: 'ORDER20250818001' })).received).toEqual({
      amount: '9.9',
      currency: 'USDT',
    });
  });
});

describe('EpPay', () => {
  const walletAddress = `0x${'ab'.repeat(20)}`;
  const given = JSON.parse(JSON.stringify(examples.eppay).replaceAll('0xYourWalletAddress', walletAddress));
  const answering = (answer) => scripted('eppay', { apiKey: 'YOUR_API_KEY', walletAddress }, answer);
  const payment = { reference: 'T1', gatewayId: '8a020135-...', createdAt: new Date() };

  test('create', async () => {
    const asked = JSON.parse(given.createRequest);
    const { client, requests } = answering(() => given.createReply);
    const { payment_id: gatewayId, qr_data: qrText, payment_url: url } = JSON.parse(given.createReply);
    const order = paymentOrder({ reference: 'T1', amount: '25.00', webhookUrl: asked.success });
    expect(okValue(await client.createPayment(order))).toMatchObject({ gatewayId, qrText, url, reused: false });
    expect(JSON.parse(requests[0].body)).toEqual({ ...asked, success: `${asked.success}?reference=T1` });
    expect((await client.createPayment({ ...order, amount: '26' })).kind).toBe('unknown');
  });

  test('status and details, whose shortened hash proves nothing', async () => {
    expect(okValue(await answering(() => given.statusPending).client.queryPayment(payment)).state).toBe('waiting');
    const { client } = answering(({ url }) => (url.endsWith('/status') ? given.statusCompleted : given.details));
    expect(okValue(await client.queryPayment(payment))).toMatchObject({ state: 'review', txHash: '0xabc123...' });
  });

  test("the callback is only a prompt, and so is the verify reply that a payer's app holds", () => {
    for (const body of [given.callback, given.verifyReply]) {
      const { report } = readWebhook(answering().client, body);
      expect([report.state, report.gatewayId, report.received]).toEqual(['confirming', '8a020135-...', undefined]);
    }
  });

  test('networks', async () => {
    const findings = await answering(() => given.networks).client.test();
    expect(findings.map(({ level }) => level)).toEqual(['warning', 'warning']);
  });
});

describe('1BitPay', () => {
  const given = examples['1bitpay'];
  const answering = async (reply) =>
    scripted('1bitpay', { ...(await channel('1bitpay')).settings, apiSecret: 'secret' }, () => reply);

  test('rate', async () => {
    const { client, requests } = await answering(given.rateReply);
    expect(okValue(await client.rate())).toMatchObject({ buy: '6.47', sell: '6.9' });
    expect(JSON.parse(requests[0].body)).toEqual(JSON.parse(given.rateRequest));
  });

  test('create, with the fields of the table where the example differs from it', async () => {
    const { merchantNo: _, bank, bankAccount, bankBranch, ...asked } = JSON.parse(given.createRequest);
    const person = { userName: asked.userName, phone: asked.phone, idCard: asked.idCard };
    const order = {
      reference: asked.merchantOrderNo,
      amount: '10',
      webhookUrl: asked.asyncUrl,
      returnUrl: asked.syncUrl,
    };
    const { client, requests } = await answering(given.createReply);

    expect(okValue(await client.createPayment({ ...order, payer: person })).gatewayId).toBe('335793449653514240');
    await client.payouts.submit({ ...order, network: 'BANK', payee: { ...person, bank, bankAccount, bankBranch } });
    expect(requests.map(({ body }) => JSON.parse(body))).toEqual([
      { ...asked, kyc: 2, payWay: 1 },
      { ...asked, kyc: 2, payWay: 1, orderType: 2, bank, bankAccount, bankBranch },
    ]);
  });

  test('the callback has status 1, which credits nothing', async () => {
    const fields = parseExactJson(given.callback);
    const signed = given.callback.replace(fields.signature, signOneBitPay(fields, 'secret', 'case-insensitive'));
    expect(readWebhook((await answering('')).client, signed).report).toMatchObject({
      state: 'waiting',
      received: undefined,
    });
    expect(JSON.parse(gatewayNamed('1bitpay').acknowledgement.body)).toEqual(JSON.parse(given.acknowledgement));
  });

  test('the pending list, which as printed lacks the quotes on two names', async () => {
    expect((await (await answering(given.pendingReply)).client.cosigner.pending(1, 20)).kind).toBe('unknown');
    const { client, requests } = await answering(given.pendingReply.replace(/(total|list):/g, '"$1":'));
    expect(okValue(await client.cosigner.pending(1, 20))).toMatchObject({
      total: 25,
      transfers: [{ id: '1', amount: '4.1', from: expect.stringMatching(/^TGG/) }],
    });
    expect(JSON.parse(requests[0].body)).toEqual(JSON.parse(given.pendingRequest));
  });

  test('approve and collect', async () => {
    const { from, to, value: amount, chainId } = JSON.parse(given.approveRequest);
    const [approving, collecting] = [await answering(given.approveReply), await answering(given.collectReply)];
    okValue(await approving.client.cosigner.sign({ id: '1', from, to, amount, chainId }, 'approve'));
    okValue(await collecting.client.cosigner.collect('main_coin'));

    const data = expect.stringMatching(/^[\w+/]{342}==$/);
    expect(JSON.parse(approving.requests[0].body)).toEqual({ ...JSON.parse(given.approveRequest), data });
    expect(JSON.parse(collecting.requests[0].body)).toEqual({ ...JSON.parse(given.collectRequest), data });
  });
});

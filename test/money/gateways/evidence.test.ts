import { describe, expect, onTestFinished, test } from 'vitest';
import { amountToCollect, amountToSend } from '../../../activities/money/gateways/index.js';
import { checkPayment } from '../../../activities/money/payments/check.js';
import { reviewWatches } from '../../../activities/oversight/monitor/monitor.js';
import { attemptOn, payerOf, paymentOf } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { addMember, guestOf, item, liftCheckoutCaps, outcomeOf } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';
import { except, share, usePaymentSite } from './support.js';

const world = usePaymentSite({ env: { TRUSTED_PROXIES: '127.0.0.0/8' } });

const lie = (channel, told) => channel.standIn.misbehave({ lies: [{ merchant: channel.merchant, ...told }] });
const confirm = async (payment, fields) =>
  outcomeOf(await world.shop.admin.send('POST', `/payments/${payment.id}/confirm`, { reason: 'Seen', ...fields }));
const ended = (payment) => world.shop.temporal.workflow.getHandle(`payment-${payment.reference}`).result();
const change = (payment, columns) =>
  world.shop.db.updateTable('payments').set(columns).where('id', '=', payment.id).execute();

describe('a reply that contradicts the request', () => {
  test.each([
    ['tetheru', '0.139'],
    ['tetheru', '0.99'],
    ['tetheru', '7.2'],
    ['eppay', '0.5'],
    ['bepusdt', '0.5'],
    ['epusdt', '0.5'],
  ])('%s wants %s times the amount: the attempt fails', async (gateway, amountTimes) => {
    const channel = await world.channel(gateway);
    await lie(channel, { in: 'create', amountTimes });
    const { payment, payer } = await world.order(channel);

    await payment.when({ status: 'failed', problem_zh: expect.stringContaining('网关') });
    expect((await payer.read(payment)).checkout).toBeNull();
  });

  test('paid all the same, it credits what came and no more', async () => {
    const channel = await world.channel('tetheru');
    await lie(channel, { in: 'create', amountTimes: '0.1' });
    const { member, payment } = await world.topUp(channel);
    await payment.pay();

    await payment.when({ status: 'short', received: '1.003' });
    expect(await member.balance()).toBe('7.02');
  });

  test("a gateway's rate that has leapt is not used", async () => {
    const channel = await world.channel('1bitpay', { exchange_rate: null });
    const { member, payment } = await world.topUp(channel);
    await change(payment, { exchange_rate: '0.72' });
    expect(outcomeOf(await member.send('POST', '/top-ups', attemptOn(channel, { amount: '70' })))).toBe(
      '409 rate_unavailable',
    );
  });
});

describe.each(except('eppay', '1bitpay'))('%s: a signed notice says half of what the query says', (gateway) => {
  test('nothing is credited, and an operator confirms the half', async () => {
    const channel = await world.channel(gateway);
    const { member, payment } = await world.topUp(channel);
    const { due } = await payment.when('waiting');
    // The notice is stored first, so that no poll gets ahead of it.
    await payment.webhook({ state: 'paid', amount: share((await payment.theirs()).due, 0.5) });
    await payment.pay({ webhook: false });

    await payment.settled();
    await payment.when({ status: 'review', credited: '0.00', review_reason_zh: expect.stringMatching(/通知|网关/) });
    expect(await confirm(payment, { received: share(due, 0.5) })).toBe('ok');
    await payment.settled();
    expect([await member.balance(), await payment.openCase()]).toEqual(['35.00', undefined]);
  });
});

test.each(except('eppay'))(
  '%s: such a notice after the credit is a case that says it was credited',
  async (gateway) => {
    const channel = await world.channel(gateway);
    const { payment } = await world.topUp(channel);
    await payment.pay();
    await payment.when('paid');

    await lie(channel, { in: 'notice', amountTimes: '0.5' });
    await payment.webhook();
    await payment.when({ status: 'paid', review_reason: expect.any(String) });
    expect(await payment.openCase()).toMatchObject({
      reason: expect.stringContaining('has been credited with 70.00'),
      reason_zh: expect.stringContaining('已入账 70.00'),
    });
  },
);

test('a notice that says more than the query is credited the less, and stays a question', async () => {
  const channel = await world.channel('uugate');
  await lie(channel, { in: 'query', amountTimes: '0.5' });
  const { member, payment } = await world.topUp(channel);
  await payment.pay();
  await payment.when('short');

  await payment.age('1 minute');
  await payment.when({ review_reason: expect.stringContaining('does not confirm') });
  expect(await member.balance()).toBe('35.00');
});

test('a notice of risk outweighs a query that says paid', async () => {
  const { payment } = await world.topUp(await world.channel('uugate'));
  await payment.when('waiting');
  await payment.webhook({ rawStatus: '付款风险' });
  await payment.pay({ webhook: false });
  expect(await payment.settled()).toMatchObject({ status: 'review', credited: '0.00' });
});

test('a notice that the query bore out does not hold back money that comes later', async () => {
  const { payment } = await world.topUp(await world.channel('uugate'));
  await payment.pay({ amount: '4' });
  await payment.when('short');
  await payment.pay({ webhook: false });
  expect(await payment.settled()).toMatchObject({ status: 'paid', review_reason: null });
});

test("1BitPay's word for several times the coins may be the fiat, and is a case", async () => {
  const { payment } = await world.topUp(await world.channel('1bitpay'));
  await payment.pay({ amount: '72' });
  await payment.when({ status: 'review', credited: '0.00' });
});

describe('no case says that a payment was not credited', () => {
  test('when it was, and the query then fails for an hour', async () => {
    const channel = await world.channel('uugate');
    const { payment } = await world.topUp(channel);
    await payment.pay({ webhook: false });
    await payment.check();
    await payment.when('paid');

    await channel.standIn.misbehave({ replies: [{ operation: 'query', fault: 'unavailable' }] });
    await payment.webhook();
    await payment.age('2 hours');
    await eventually(() =>
      world.shop.db
        .selectFrom('payments')
        .select('id')
        .where('id', '=', payment.id)
        .where('prompted_at', 'is', null)
        .executeTakeFirstOrThrow(),
    );
    expect(await payment.openCase()).toBeUndefined();
  });

  test('when we refunded it', async () => {
    const { admin } = world.shop;
    const channel = await world.channel('payprotocol');
    await admin.put(`/payout-channels/${channel.id}`, {
      is_enabled: true,
      is_offered_to_buyers: false,
      exchange_rate: '7',
    });
    await admin.put('/settings/payouts', { approval_above: '1000.00' });
    const { payment } = await world.topUp(channel);
    await payment.pay({ amount: '4' });
    await payment.when('short');

    const address = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
    const refund = await admin.post('/payouts', {
      channel_id: channel.id,
      payment_id: payment.id,
      amount: '28.00',
      network: 'TRC20',
      address,
      idempotency_key: payment.reference,
    });
    await eventually(async () => expect((await admin.get(`/payouts/${refund.id}`)).status).toBe('accepted'));
    await channel.standIn.plant({ payment: payment.reference, set: { rawStatus: '5' } });

    expect(await payment.settled()).toMatchObject({ gateway_status: '5', review_reason: null });
    expect(await payment.openCase()).toBeUndefined();
  });
});

describe('EpPay, where payers share a wallet', () => {
  test("a guest who names another's transfer gets nothing, and its sender gets the goods", async () => {
    const channel = await world.channel('eppay');
    const [cheat, honest] = [await world.order(channel), await world.order(channel)];
    expect([cheat.payment.due, honest.payment.due]).toEqual(['10.00', '10.0001']);
    expect(honest.payment).toMatchObject({ due_differs: 'told_apart', quoted: { amount: '10' } });

    await honest.payment.pay({ chain: { confirmations: 1 } });
    const { tx_hash } = await honest.payment.when('confirming');
    await cheat.payment.pay({ txHash: tx_hash });
    await cheat.payment.when('confirming');
    expect(await confirm(cheat.payment, { received: '10.0001' })).toBe('409 transaction_disputed');

    await channel.standIn.mine(50);
    expect(await cheat.payment.settled()).toMatchObject({ status: 'review', credited: '0.00' });
    await honest.payment.check();
    expect(await honest.delivered()).toMatchObject({ guest_credit: '0.00' });
  });

  test('simultaneous payments get amounts of their own, also through two channels to one wallet', async () => {
    const one = await world.channel('eppay');
    const other = await world.channel('eppay', { settings: { walletAddress: one.settings.walletAddress } });
    const started = await Promise.all([one, other, one, other].map((channel) => world.topUp(channel)));
    expect(started.map(({ payment }) => payment.due).sort()).toEqual(['10.00', '10.0001', '10.0002', '10.0003']);
  });

  test('a forgotten payment cannot take the transfer of a new one of its amount, and then neither is paid', async () => {
    const channel = await world.channel('eppay');
    const cheat = await world.topUp(channel);
    await cheat.payment.age('25 hours');
    await ended(cheat.payment);
    expect((await world.topUp(channel)).payment.due).toBe('10.0001');
    await change(cheat.payment, { expires_at: new Date(0) });

    const honest = await world.topUp(channel);
    expect(honest.payment.due).toBe(cheat.payment.due);
    const txHash = `0x${'c'.repeat(64)}`;
    await cheat.payment.pay({ txHash });
    await cheat.payment.when({ status: 'review', review_reason: expect.stringContaining(honest.payment.reference) });
    await honest.payment.pay({ txHash });
    await honest.payment.when({ status: 'review', credited: '0.00' });

    expect([
      await confirm(honest.payment, { received: '10' }),
      await confirm(cheat.payment, { received: '10' }),
    ]).toEqual(['ok', '409 transaction_used']);
    expect(await cheat.payment.settled()).toMatchObject({ credited: '0.00' });
  });

  test('a receipt from a dropped block is still confirming', async () => {
    const { payment } = await world.topUp(await world.channel('eppay'));
    await payment.pay({ chain: { orphaned: true } });
    await payment.when({ status: 'confirming', credited: '0.00' });
  });
});

describe('decimals', () => {
  test.each([
    ['100', '7.2', 'USDT', '13.8889', '13.8889'],
    ['3500', '700000', 'BTC', '0.005', '0.005'],
    ['30', '700000', 'BTC', '0.00004286', '0.00004286'],
    ['100.03', '7.2', 'USD', '13.9', '13.89'],
    ['100.05', '7.2', 'USD', '13.9', '13.89'],
  ])('%s at %s is asked and sent in %s as %s and %s', (value, rate, currency, asked, sent) => {
    expect([amountToCollect(value, rate, currency), amountToSend(value, rate, currency)]).toEqual([asked, sent]);
  });

  test('a payment in BTC is asked to the satoshi', async () => {
    const channel = await world.channel('1bitpay', { settings: { coin: 'BTC' }, exchange_rate: '700000' });
    const { member, payment } = await world.topUp(channel, '100.00');
    expect(payment).toMatchObject({ due: '0.00014286', currency: 'BTC' });
    await payment.pay();
    await eventually(async () => expect(await member.balance()).toBe('100.00'));
  });
});

describe('test coins on a real site', () => {
  async function realSite() {
    const real = await startSite({ env: { ALLOW_SANDBOX: 'false' }, worker: false });
    onTestFinished(() => real.stop());
    return real;
  }
  const tetheru = { baseUrl: 'http://127.0.0.1:1', merchantId: '1', privateKey: 'k' };

  test('no new channel takes them, and an old one is hidden, credits nothing and has a case until it is put right', async () => {
    const real = await realSite();
    const { admin, site, db } = real;
    const add = (gateway, settings) =>
      admin.send('POST', '/channels', { name: gateway, gateway, settings, exchange_rate: '7' });
    // Adding a channel calls no gateway.
    for (const [gateway, settings] of [
      ['tetheru', { ...tetheru, testNetwork: true }],
      ['1bitpay', { baseUrl: 'https://SANDBOX.1bitpay.io/', merchantNo: 'm', apiKey: 'k', apiSecret: 's' }],
      [
        'payprotocol',
        { baseUrl: 'https://api-sandbox.payprotocol.network/api/mer', apiKey: 'k', apiSecret: 's', chainId: 1 },
      ],
    ]) {
      expect(outcomeOf(await add(gateway, settings))).toBe('409 sandbox_not_allowed');
    }

    const channel = (await add('tetheru', tetheru)).body;
    const member = await addMember(real);
    const reference = 'PY1';
    await db
      .updateTable('channels')
      .set({ sealed_settings: site.vault.sealJson({ ...tetheru, testNetwork: true }) })
      .execute();
    const terms = {
      amount: '70',
      fee: '0',
      exchange_rate: '7',
      currency: 'USDT',
      asked: '10',
      due: '10',
      is_mobile: false,
    };
    const times = { created_at: new Date(), expires_at: new Date(Date.now() + 60_000) };
    await db
      .insertInto('payments')
      .values({
        ...terms,
        ...times,
        reference,
        request_key: 'k',
        status: 'waiting',
        channel_id: channel.id,
        buyer_id: member.id,
      })
      .execute();

    const cases = async () => {
      await reviewWatches(site);
      await checkPayment(site, reference);
      expect((await paymentOf(real, { reference })).problem).toContain('sandbox');
      return (await admin.get('/cases?kind=sandbox_channel')).items;
    };
    expect(await cases()).toHaveLength(1);
    expect(await real.shop().get('/payment-channels')).toEqual({ items: [] });

    expect(await admin.patch(`/channels/${channel.id}`, { is_enabled: false })).toMatchObject({ is_sandbox: true });
    await admin.patch(`/channels/${channel.id}`, { is_enabled: true, settings: { testNetwork: false } });
    expect(await cases()).toEqual([]);
  });
});

test.each([
  ['100.00', 'canceled'],
  ['0.50', 'completed'],
])('an order at 1.00 expires, the price becomes %s, and the payment comes: %s', async (price, status) => {
  const { payment, payer, goods, expire } = await world.order(await world.channel('uugate'), { price: '1.00' });
  await expire();
  await world.shop.admin.patch(`/skus/${goods.skuId}`, { price });
  await payment.pay();

  await payment.when('paid');
  expect(await payer.get('')).toMatchObject({ status, guest_credit: status === 'canceled' ? '1.00' : '0.00' });
});

test("Pay Protocol: the page follows the payer's choice of another chain, and hides the address for another coin", async () => {
  const channel = await world.channel('payprotocol');
  const { payment, payer } = await world.order(channel);
  const address = `0x${'2'.repeat(40)}`;

  for (const [set, shown] of [
    [
      { network: 'ERC20', address },
      { network: 'ERC20', address, qr_text: address },
    ],
    [{ network: 'BEP20' }, { network: 'BNB Smart Chain', address }],
    [{ currency: 'USDC' }, { network: null, address: null, qr_text: payment.checkout.url }],
  ]) {
    await channel.standIn.plant({ payment: payment.reference, set });
    await payment.settled();
    expect((await payer.read(payment)).checkout).toMatchObject(shown);
  }
});

describe.each([
  ['sparkpay', {}],
  ['bepusdt', {}],
  ['epay', { version: 'v2' }],
])('%s closes an attempt at the gateway', (gateway, settings) => {
  const isClosed = (payment) => eventually(async () => expect((await payment.theirs()).state).toBe('expired'));

  test('when its order is canceled', async () => {
    const { payment, payer } = await world.order(await world.channel(gateway, { settings }));
    await payment.when('waiting');
    await payer.post('/cancel');
    await payment.when('expired');
    await isClosed(payment);
  });

  test('when its order is paid another way', async () => {
    const { payment, attempt } = await world.order(await world.channel(gateway, { settings }));
    await (await attempt(await world.channel('uugate'))).pay();
    await payment.when('expired');
    await isClosed(payment);
  });
});

test('SparkPay with no statuses named: the payer keeps the link, and the payment is then a case', async () => {
  const channel = await world.channel('sparkpay', { settings: { paidStatus: '', waitingStatus: '' } });
  const { payment, payer } = await world.order(channel);
  expect(await payment.settled()).toMatchObject({ status: 'waiting', gateway_status: 'SANDBOX_WAITING' });
  expect((await payer.read(payment)).checkout.url).toContain('/cashier/');

  await payment.pay();
  await payment.when({ status: 'review', credited: '0.00' });
});

test('canceling does not lift the cap on attempts, for an address or for a buyer', async () => {
  const { shop } = world;
  const [channel, goods, member] = [await world.channel('1bitpay'), await addCardProduct(shop), await addMember(shop)];
  await liftCheckoutCaps(shop, { max_unpaid_orders_per_address: 2, max_unpaid_orders_per_buyer: 2 });
  onTestFinished(() => liftCheckoutCaps(shop));

  async function round(buyer, count) {
    const order = await buyer.buy([item(goods)]);
    const start = () =>
      buyer.send('POST', `/orders/${order.order_no}/payments`, attemptOn(channel), { 'Order-Token': order.token });
    const outcomes = (await Promise.all(Array.from({ length: count }, start))).map(outcomeOf);
    await payerOf(shop, order).post('/cancel');
    return outcomes.filter((outcome) => outcome !== '409 too_many_payments');
  }

  const guest = guestOf(shop, '203.0.113.1');
  expect([await round(guest, 7), await round(guest, 7)]).toEqual([Array(7).fill('ok'), Array(3).fill('ok')]);
  expect(await round(guestOf(shop, '203.0.113.2'), 1)).toEqual(['ok']);
  expect(await round(member.from('203.0.113.3'), 10)).toHaveLength(10);
  expect(await round(member.from('203.0.113.4'), 1)).toEqual([]);
});

test("a channel's test warns of a callback URL that is not https", async () => {
  const { ok, findings } = await world.shop.admin.post(`/channels/${(await world.channel('tetheru')).id}/test`);
  expect([ok, findings]).toMatchObject([
    true,
    [{ level: 'warning', about: 'url', message_zh: expect.stringContaining('回调地址没有使用 https') }],
  ]);
});

test("the channel's setting gives the fee of a gateway that reports none, as the money comes", async () => {
  const channel = await world.channel('uugate', { gateway_fee_percent: '2', gateway_fee_fixed: '0.70' });
  const { payment } = await world.topUp(channel);
  await payment.pay({ amount: '5' });
  await payment.when({ gateway_fee: '0.2' });
  await payment.pay();
  await payment.when({ status: 'paid', gateway_fee: '0.3' });

  const entries = world.shop.db
    .selectFrom('ledger_entries')
    .select('amount')
    .where('account', '=', `channel:${channel.id}`);
  expect(await entries.where('amount', '>', '0').orderBy('id').execute()).toEqual([
    { amount: '1.40' },
    { amount: '0.70' },
  ]);
});

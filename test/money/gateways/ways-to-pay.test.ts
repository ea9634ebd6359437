import { describe, expect, test } from 'vitest';
import { withSignature } from '../../../activities/money/gateways/epay/signature.js';
import { checkPayment } from '../../../activities/money/payments/check.js';
import { payments as paymentRecords } from '../../../activities/oversight/reconciliation/payments.js';
import { attemptOn, payerOf } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { textOfHistory } from '../../support/history.js';
import { topUp } from '../../support/peer.js';
import { addMember, guestOf, item, outcomeOf } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';
import { FIAT_PRICED, follow, usePaymentSite } from './support.js';

const world = usePaymentSite();

const testOf = (channel) => world.shop.admin.post(`/channels/${channel.id}/test`);

test.each([
  ['epay', { mode: 'submit' }, {}],
  ['epay', { type: 'qqpay' }, {}],
  ['epay', {}, { formWebhooks: true, wrappedReplies: true }],
  ['epay', { version: 'v2', mode: 'submit' }, {}],
  ['epay', { version: 'v2', type: 'wxpay' }, { formWebhooks: true }],
  ['epay', { version: 'v2', type: 'qqpay' }, {}],
  ['epay', { mode: 'submit', query: false }, { oldServer: true }],
  ['epay', { mode: 'mapi', query: false }, { oldServer: true }],
  ['bepusdt', { tradeType: 'usdc.polygon' }, { oldServer: true }],
  ['epusdt', { edition: 'gmpay', network: 'binance' }, {}],
  ['epusdt', { edition: 'gmpay', signature: 'hmac' }, {}],
])('%s with %o, on a server with %o, passes its test and delivers', async (gateway, settings, faults) => {
  const channel = await world.channel(gateway, { settings, exchange_rate: undefined });
  await channel.standIn.misbehave(faults);
  expect(await testOf(channel)).toMatchObject({ ok: true });

  const { payment, delivered } = await world.order(channel);
  expect(await (await fetch(payment.checkout.url ?? payment.checkout.qr_text)).text()).toContain(payment.reference);
  expect(await payment.pay()).toMatchObject([{ acknowledged: true }]);
  expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
  await payment.when({
    received: expect.stringMatching(/^70(\.00)?$/),
    currency: 'CNY',
    exchange_rate: '1',
    problem: null,
    review_reason: null,
  });
});

describe('Epay', () => {
  test('with no query call, the test says to turn querying off, and then warns that a notification is believed', async () => {
    const channel = await world.channel('epay', { settings: { mode: 'submit' } });
    await channel.standIn.misbehave({ oldServer: true });
    expect(await testOf(channel)).toMatchObject({
      ok: false,
      findings: [{ message: expect.stringContaining('turn querying off') }],
    });

    await world.shop.admin.patch(`/channels/${channel.id}`, { settings: { query: false } });
    expect((await testOf(channel)).findings[0]).toMatchObject({
      level: 'warning',
      message: expect.stringContaining('signed notification is believed'),
    });
  });

  test('turning querying off does not credit a notice that the query had refuted', async () => {
    const channel = await world.channel('epay');
    const { payment, member } = await world.topUp(channel);
    await payment.webhook({ state: 'paid' });
    await payment.settled();
    await payment.age('1 minute');
    await payment.when('review');

    await world.shop.admin.patch(`/channels/${channel.id}`, { settings: { query: false } });
    await checkPayment(world.shop.site, payment.reference);

    expect([(await payment.read()).status, await member.balance()]).toEqual(['review', '0.00']);
  });

  test('v2: the test says that it could not try the platform key', async () => {
    const { findings } = await testOf(await world.channel('epay', { settings: { version: 'v2' } }));
    expect(findings).toContainEqual(expect.objectContaining({ message: expect.stringContaining('was not tested') }));
  });

  test('a link that nobody has opened is no trouble, also to reconciliation', async () => {
    const channel = await world.channel('epay', { settings: { mode: 'submit' } });
    const { payment } = await world.order(channel);
    const { site } = world.shop;
    await checkPayment(site, payment.reference);
    expect(await payment.read()).toMatchObject({ status: 'waiting', problem: null });

    const { comparisons } = await paymentRecords.examine(site, { counterparty_id: channel.id }, payment.id);
    expect(comparisons).toMatchObject([{ verdict: 'agrees' }]);
  });

  test('v2: a notification that the platform signed for another merchant is refused', async () => {
    const [ours, theirs] = await Promise.all(
      [1, 2].map(() => world.channel('epay', { settings: { version: 'v2', query: false } })),
    );
    const { payment } = await world.topUp(theirs);
    expect(await payment.webhook({ state: 'paid', url: ours.webhook_url })).toMatchObject([{ acknowledged: false }]);
  });

  test('one link paid twice, under two of its numbers, is a case', async () => {
    const channel = await world.channel('epay');
    const { member, payment } = await world.topUp(channel);
    await payment.pay();
    await payment.when('paid');

    const { settings } = await channel.standIn.merchant(channel.merchant);
    const twin = {
      pid: settings.pid,
      trade_no: '2',
      out_trade_no: payment.reference,
      money: '70',
      trade_status: 'TRADE_SUCCESS',
    };
    await fetch(`${channel.webhook_url}?${new URLSearchParams(withSignature(twin, { ...settings, version: 'v1' }))}`);
    await payment.when({ review_reason: expect.stringContaining('paid twice') });
    expect(await member.balance()).toBe('70.00');
  });
});

test.each(FIAT_PRICED)('%s: no refusal can pass for an acknowledgement', async (gateway) => {
  const { webhook_url: url } = await world.channel(gateway);
  const replies = await Promise.all([
    fetch(url),
    fetch(`${url}?sign=ok&trade_status=success`),
    fetch(url, { method: 'POST', body: '{"signature":"ok"}' }),
    fetch(url, { method: 'POST', body: 'x'.repeat(70_000) }),
    fetch(url, { method: 'PUT' }),
    ...[`${url}0`, `${url}/more`, `${url}%00`, `${url}%`, url.replace(/\w+$/, '')].map((wrong) =>
      fetch(wrong, { redirect: 'manual' }),
    ),
  ]);
  for (const reply of replies) expect([reply.status >= 400, await reply.text()]).toEqual([true, 'fail']);
});

describe('the return from the cashier', () => {
  const landing = async (url) => (await fetch(url, { redirect: 'manual' })).headers.get('Location');

  test('opens the order in any browser, and is believed in nothing', async () => {
    const channel = await world.channel('epay');
    const { payment, order, delivered } = await world.order(channel);
    const { returnUrl } = await payment.theirs();
    expect(returnUrl).not.toMatch(new RegExp(`\\?|${order.token}`));

    const [{ url }] = await payment.webhook({ state: 'paid', url: returnUrl });
    expect([url, await landing(returnUrl)]).toEqual([returnUrl, order.link]);
    expect(await payment.settled()).toMatchObject({ status: 'waiting', credited: '0.00' });
    expect(await payment.webhooks()).toEqual([]);

    await payment.pay({ webhook: false });
    await delivered();
  });

  test('prompts a query that no poll would have made', async () => {
    const { payment } = await world.order(await world.channel('bepusdt'));
    await world.shop.db.updateTable('payments').set({ expires_at: new Date() }).where('id', '=', payment.id).execute();
    await payment.settled();
    await payment.pay({ webhook: false });
    await landing((await payment.theirs()).returnUrl);

    await payment.when('paid');
    const history = await world.shop.temporal.workflow.getHandle(`payment-${payment.reference}`).fetchHistory();
    expect(textOfHistory(history)).toContain('buyerReturned');
  });

  test('gives no way in to a guess, or long afterwards', async () => {
    const { payment, order } = await world.order(await world.channel('epusdt'));
    const { returnUrl } = await payment.theirs();
    const bare = `${world.shop.url}/orders/${order.order_no}`;
    expect(await landing(returnUrl.replace(/\w+$/, 'none'))).toBe(bare);

    await payment.age('2 hours');
    expect(await landing(returnUrl)).toBe(order.link);

    await payment.age('24 hours');
    await eventually(async () => expect(await landing(returnUrl)).toBe(bare));
  });
});

test('the shop is told what each channel is paid with, and the coins to send for a price in yuan', async () => {
  const channels = await Promise.all([
    world.channel('epay'),
    world.channel('epay', { settings: { type: 'wxpay' } }),
    world.channel('bepusdt'),
  ]);
  const { items } = await world.shop.shop().get('/payment-channels?amount=70');
  const offered = channels.map(({ id }) => items.find((one) => one.id === id));
  expect(offered.map(({ pays_with, asked, currency }) => `${pays_with.zh} ${asked} ${currency}`)).toEqual([
    '支付宝 70 CNY',
    '微信支付 70 CNY',
    'USDT TRC20 70 CNY',
  ]);

  const { payment } = await world.order(channels[2]);
  const { address } = await payment.theirs();
  expect(await payment.read()).toMatchObject({ due: '70', coins_due: { amount: '9.72', currency: 'USDT' } });
  expect(payment).toMatchObject({
    due: '9.72',
    currency: 'USDT',
    due_differs: 'converted',
    checkout: { address, qr_text: address, network: 'TRC20' },
  });
});

test('a product can be limited to some channels, and a cart gets those that all its products take', async () => {
  const { admin } = world.shop;
  const [a, b, c] = await Promise.all(FIAT_PRICED.map((gateway) => world.channel(gateway)));
  const [one, other, free] = await Promise.all([1, 2, 3].map(() => addCardProduct(world.shop)));
  const limit = (goods, ...channels) =>
    admin.send('PUT', `/products/${goods.productId}/channels`, { channel_ids: channels.map(({ id }) => id) });
  await Promise.all([limit(one, a, b), limit(other, b, c)]);
  expect(outcomeOf(await limit(one, { id: 999_999 }))).toBe('404 not_found');
  expect(outcomeOf(await admin.send('DELETE', `/channels/${a.id}`))).toBe('409 channel_in_use');

  const cart = [one, other, free];
  const { items } = await world.shop
    .shop()
    .get(`/payment-channels?product_ids=${cart.map(({ productId }) => productId)}`);
  expect(items.map(({ id }) => id)).toEqual([b.id]);

  const payer = payerOf(world.shop, await guestOf(world.shop).buy(cart.map((goods) => item(goods))));
  const start = async (channel) => outcomeOf(await payer.send('POST', '/payments', attemptOn(channel)));
  expect([await start(a), await start(b), await start(c)]).toEqual([
    '409 channel_not_allowed',
    'ok',
    '409 channel_not_allowed',
  ]);
  await limit(other);
  expect(await start(a)).toBe('ok');
});

describe('paying part from the wallet', () => {
  async function partlyPaid(gateway = 'epay') {
    const [channel, member] = [await world.channel(gateway), await addMember(world.shop, { balance: '28.00' })];
    const placed = await world.order(undefined, { buyer: member });
    const start = () =>
      member.post(`/orders/${placed.order.order_no}/payments`, attemptOn(channel, { use_wallet: true }));
    const started = await Promise.all([start(), start()]);
    expect(started).toMatchObject(Array(2).fill({ amount: '42.00', wallet_part: '28.00' }));
    expect(await member.balance()).toBe('0.00');
    return { ...placed, channel, member, payment: await follow(world.shop, channel, started[0]) };
  }

  test('sets the balance aside once, asks for the rest, and delivers', async () => {
    const { payment, member, delivered } = await partlyPaid();
    await payment.pay();
    await delivered();
    expect(await member.balance()).toBe('0.00');
  });

  test('a canceled order returns the part once, and money that comes then is credit too', async () => {
    const { payment, member, payer } = await partlyPaid();
    await Promise.all([payer.post('/cancel'), payer.post('/cancel')]);
    expect(await member.balance()).toBe('28.00');

    await payment.pay();
    await payment.when({ status: 'paid', paid_order: false });
    expect(await member.balance()).toBe('70.00');
  });

  test('a lapsed order returns it, and a late payment still pays the order while the part is unspent', async () => {
    const { payment, member, expire, delivered } = await partlyPaid();
    await expire();
    expect(await member.balance()).toBe('28.00');

    await payment.pay();
    await delivered();
    expect(await member.balance()).toBe('0.00');
  });

  test('a short payment leaves only its own lack, which the wallet can then cover', async () => {
    const { payment, member, attempt, channel, order, delivered } = await partlyPaid('uugate');
    await payment.pay({ amount: '4' });
    await payment.when('short');
    expect((await attempt(channel)).amount).toBe('14.00');

    await topUp(world.shop, member.id, '14.00');
    await member.post(`/orders/${order.order_no}/pay`);
    await delivered();
    expect(await member.balance()).toBe('0.00');
  });

  test("the order's link does not reach the wallet, and a refused attempt sets nothing aside", async () => {
    const [channel, member] = [
      await world.channel('epay', { min_amount: '50' }),
      await addMember(world.shop, { balance: '28.00' }),
    ];
    const { payer, order } = await world.order(undefined, { buyer: member });
    const request = () => attemptOn(channel, { use_wallet: true });

    expect(outcomeOf(await payer.send('POST', '/payments', request()))).toBe('401 unauthorized');
    expect(outcomeOf(await member.send('POST', `/orders/${order.order_no}/payments`, request()))).toBe(
      '409 amount_too_small',
    );
    expect(await member.balance()).toBe('28.00');
  });
});

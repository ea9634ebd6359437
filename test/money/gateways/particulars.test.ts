import { describe, expect, test } from 'vitest';
import { connectChannel, readChannel } from '../../../activities/money/payments/channel.js';
import { attemptOn } from '../../support/gateways.js';
import { addMember, outcomeOf } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';
import { usePaymentSite } from './support.js';

const world = usePaymentSite();

const confirm = (payment, fields) =>
  world.shop.admin.send('POST', `/payments/${payment.id}/confirm`, { reason: 'Seen on the chain', ...fields });

describe('TetherU', () => {
  test.each([true, 'multipart'])(
    'the address cashier shows where to pay, and a form (%s) pays',
    async (formWebhooks) => {
      const channel = await world.channel('tetheru', { settings: { cashier: 'address' } });
      await channel.standIn.misbehave({ formWebhooks });
      const { payment, payer, delivered } = await world.order(channel);
      await payment.when('waiting');

      const { checkout } = await payer.read(payment);
      expect(checkout).toMatchObject({ address: expect.stringMatching(/^T/), qr_text: checkout.address });
      expect(await payment.pay()).toMatchObject([{ acknowledged: true }]);
      await delivered();
    },
  );

  test("the gateway's fee is booked once", async () => {
    const channel = await world.channel('tetheru');
    const { payment } = await world.topUp(channel, '700.00');
    await payment.pay();
    await payment.when('paid');
    expect(Number((await payment.settled()).gateway_fee)).toBe(1.0003);

    const entries = world.shop.db.selectFrom('ledger_entries').where('account', '=', `channel:${channel.id}`);
    expect(await entries.select('amount').orderBy('id').execute()).toEqual([{ amount: '-700.00' }, { amount: '7.00' }]);
  });
});

describe('UUGate', () => {
  test('a make-up is paid', async () => {
    const { payment, delivered } = await world.order(await world.channel('uugate'));
    await payment.pay({ rawStatus: '补单已完成' });
    await delivered();
  });

  test('a risk is a case, and its dismissal holds', async () => {
    const { member, payment } = await world.topUp(await world.channel('uugate'));
    await payment.pay({ rawStatus: '付款风险' });
    await payment.when('review');

    await world.shop.admin.post(`/cases/${(await payment.openCase()).id}/dismiss`, { note: 'Frozen by the gateway' });
    await payment.settled();
    expect(await payment.openCase()).toBeUndefined();
    expect(await member.balance()).toBe('0.00');
  });
});

describe('SparkPay', () => {
  test('an unknown status opens a case that shows it, and naming it settles the payment', async () => {
    const channel = await world.channel('sparkpay');
    const { payment, delivered } = await world.order(channel);
    await payment.pay({ rawStatus: 'FUNDED' });
    await payment.when('review');
    expect(await payment.openCase()).toMatchObject({ details: { gateway_status: 'FUNDED' } });

    await world.shop.admin.patch(`/channels/${channel.id}`, { settings: { paidStatus: 'FUNDED' } });
    await delivered();
    expect(await payment.openCase()).toBeUndefined();
  });

  test('an expired attempt is closed at the gateway, once', async () => {
    const channel = await world.channel('sparkpay');
    const { payment } = await world.topUp(channel);
    await payment.when('waiting');
    await payment.age('1 hour');

    const closes = async () =>
      (await channel.standIn.calls()).filter(
        (call) => call.operation === 'close' && call.merchant === channel.merchant,
      );
    await eventually(async () => expect(await closes()).toHaveLength(1));
    await payment.settled();
    expect(await payment.settled()).toMatchObject({ status: 'expired', gateway_status: 'CLOSED' });
    expect(await closes()).toHaveLength(1);
  });
});

test.each([
  ['sparkpay', { edition: 'pro', currency: 'USD' }],
  ['payprotocol', { fiat: 'USD' }],
])('%s can be priced in fiat, to the cent', async (gateway, settings) => {
  const { member, payment } = await world.topUp(await world.channel(gateway, { settings }), '100.00');
  expect(payment).toMatchObject({ due: '14.29', currency: 'USD' });
  await payment.pay();
  await payment.when({ status: 'paid', outcome: 'exact' });
  expect(await member.balance()).toBe('100.00');
});

describe('EpPay', () => {
  test.each([{ reverted: true }, { to: `0x${'1'.repeat(40)}` }, { ageSeconds: 3600 }])(
    'a transfer that is %o is a case, not credit',
    async (chain) => {
      const { member, payment } = await world.topUp(await world.channel('eppay'));
      await payment.pay({ chain });
      await payment.when('review');
      expect(await member.balance()).toBe('0.00');
    },
  );

  test('a transfer pays once it has its confirmations', async () => {
    const channel = await world.channel('eppay');
    const { payment, delivered } = await world.order(channel);
    await payment.pay({ chain: { confirmations: 1 } });
    await payment.when({ status: 'confirming', credited: '0.00' });

    await channel.standIn.mine(50);
    await delivered();
  });

  test('a webhook alone pays nothing', async () => {
    const { payment } = await world.topUp(await world.channel('eppay'));
    await payment.when('waiting');
    await payment.webhook({ state: 'paid' });
    await payment.age('1 minute');
    expect(await payment.settled()).toMatchObject({ status: 'waiting', credited: '0.00' });
  });

  test('one transaction pays once, also at the word of an operator', async () => {
    const channel = await world.channel('eppay');
    const [honest, copier] = [await world.topUp(channel), await world.topUp(channel)];
    await copier.payment.when('waiting');
    await honest.payment.pay();
    const { tx_hash } = await honest.payment.when('paid');

    await copier.payment.pay({ txHash: tx_hash });
    await copier.payment.when({ status: 'review', review_reason: expect.stringContaining("another payer's") });
    expect(outcomeOf(await confirm(copier.payment, { received: '10' }))).toBe('409 transaction_used');
    expect(await copier.member.balance()).toBe('0.00');
  });

  test('with no node, an operator confirms, once, and it is in the audit log', async () => {
    const { payment, delivered } = await world.order(await world.channel('eppay', { settings: { rpcUrl: '' } }));
    await payment.pay();
    await payment.when('review');

    const replies = await Promise.all([1, 2, 3].map(() => confirm(payment, { received: '10' })));
    expect(replies.map(outcomeOf)).toEqual(['ok', 'ok', 'ok']);
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
    expect(await payment.settled()).toMatchObject({ status: 'paid', confirmed_by: expect.any(String) });
    expect(JSON.stringify(await world.shop.admin.get('/audit-log'))).toContain(`/payments/${payment.id}/confirm`);
  });
});

test.each(['eppay', '1bitpay'])("%s: an earlier attempt's order is never shown for a new one", async (gateway) => {
  const channel = await world.channel(gateway);
  await channel.standIn.misbehave({ reuseOrders: true });
  const first = await world.topUp(channel);
  await first.payment.when('waiting');
  // At EpPay an amount is given out again only after a month.
  await first.payment.age('31 days');
  await world.shop.temporal.workflow.getHandle(`payment-${first.payment.reference}`).result();

  const second = await world.topUp(channel);
  await second.payment.when({ status: 'failed', gateway_id: null });
});

describe('1BitPay', () => {
  test("it asks for the payer's identity, and keeps none of it once the order is open", async () => {
    const channel = await world.channel('1bitpay');
    const member = await addMember(world.shop);
    const refused = await member.send(
      'POST',
      '/top-ups',
      attemptOn(channel, { amount: '70', payer: { userName: '甲' } }),
    );
    expect(refused.body.error_message).toContain('payer.phone');

    const { payment } = await world.topUp(channel);
    await payment.when('waiting');
    const stored = world.shop.db.selectFrom('payments').select('sealed_payer').where('id', '=', payment.id);
    expect(await stored.execute()).toEqual([{ sealed_payer: null }]);
  });

  test("a channel with no rate of its own follows the gateway's", async () => {
    const channel = await world.channel('1bitpay', { exchange_rate: null });
    const { value } = await connectChannel(world.shop.site, await readChannel(world.shop.db, channel.id)).client.rate();
    const { member, payment } = await world.topUp(channel);
    await payment.pay();

    expect(Number((await payment.when('paid')).exchange_rate)).toBe(Number(value.buy));
    expect(await member.balance()).toBe('70.00');
  });
});

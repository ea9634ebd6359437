import { describe, expect, test } from 'vitest';
import { addMember, guestOf, item } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';
import { except, FIAT_PRICED, GATEWAYS, share, usePaymentSite } from './support.js';

const world = usePaymentSite();

describe.each(GATEWAYS)('%s', (gateway) => {
  test('paid after expiry, with stock: delivered', async () => {
    const { payment, expire, delivered } = await world.order(await world.channel(gateway));
    await payment.when('waiting');
    await Promise.all([expire(), payment.age('1 hour')]);
    await payment.when('expired');

    await payment.pay();
    await delivered();
    await payment.when({ status: 'paid', outcome: 'late', paid_order: true });
  });

  test('paid after expiry, with the stock gone: wallet credit', async () => {
    const member = await addMember(world.shop, { balance: '0' });
    const { payment, goods, payer, expire } = await world.order(await world.channel(gateway), { buyer: member });
    await payment.when('waiting');
    await Promise.all([expire(), payment.age('1 hour')]);
    await guestOf(world.shop).buy([item(goods)]);

    await payment.pay();
    await payment.when({ status: 'paid', outcome: 'late', paid_order: false });
    expect(await payer.get('')).toMatchObject({ status: 'canceled', lines: [{ delivery: null }] });
    expect(await member.balance()).toBe('70.00');
  });

  test('two attempts both paid: one delivery, and the second is wallet credit', async () => {
    const { payment, attempt, delivered, payer } = await world.order(await world.channel(gateway));
    const second = await attempt();
    expect(second.reference).not.toBe(payment.reference);

    await Promise.all([payment.pay(), second.pay()]);
    await delivered();
    const both = [await payment.when('paid'), await second.when('paid')];
    expect(both.map(({ outcome, paid_order }) => `${outcome} ${paid_order}`).sort()).toEqual([
      'exact true',
      'second false',
    ]);
    expect((await payer.get('')).guest_credit).toBe('70.00');
  });
});

describe.each(except('tetheru', 'eppay', ...FIAT_PRICED))('%s, which reports what arrived', (gateway) => {
  test('short, then topped up', async () => {
    const { payment, payer, delivered } = await world.order(await world.channel(gateway));
    await payment.pay({ amount: '4' });
    await payment.when({ status: 'short', outcome: 'short', credited: '28.00' });
    expect(await payer.get('')).toMatchObject({ status: 'pending_payment', guest_credit: '28.00' });

    await payment.pay();
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
    await payment.when({ status: 'paid', outcome: 'exact', credited: '70.00' });
  });

  test('short, and a new attempt asks only for the rest', async () => {
    const { payment, attempt, delivered } = await world.order(await world.channel(gateway));
    await payment.pay({ amount: '4' });
    await payment.when('short');

    const rest = await attempt();
    expect(rest.amount).toBe('42.00');
    await rest.pay();
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
  });

  test('too much: delivered, with the excess as wallet credit', async () => {
    const { payment, delivered } = await world.order(await world.channel(gateway));
    await payment.pay({ amount: '12.5' });
    expect(await delivered()).toMatchObject({ guest_credit: '17.50' });
    await payment.when({ outcome: 'excess' });
  });

  test('a million times too much is a case, not credit', async () => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    await payment.pay({ amount: '10000000' });
    await payment.when('review');
    expect(await member.balance()).toBe('0.00');
  });
});

describe.each(['tetheru', 'eppay', ...FIAT_PRICED])('%s, where another amount proves nothing', (gateway) => {
  test.each([0.4, 1.5])('%s times the amount is a case, which an operator confirms', async (factor) => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    const { due } = await payment.when('waiting');
    await payment.pay({ amount: share((await payment.theirs()).due, factor) });
    await payment.when('review');
    expect(await member.balance()).toBe('0.00');

    const [confirm] = (await payment.openCase()).actions;
    await world.shop.admin.post(confirm.path, { received: share(due, 0.4), reason: 'Seen on the chain' });
    expect(await member.balance()).toBe('28.00');
    expect(await payment.openCase()).toBeUndefined();
  });
});

describe.each(['sparkpay', 'payprotocol', 'eppay'])('%s, which names the currency', (gateway) => {
  test('the wrong currency is a case, not credit', async () => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    await payment.pay({ currency: 'USDC' });
    await payment.when('review');
    expect((await payment.openCase()).reason).toMatch(/USDC|sent no USDT/);
    expect(await member.balance()).toBe('0.00');
  });
});

describe('whatever the gateway', () => {
  test("a short payment does not draw on a member's other money", async () => {
    const member = await addMember(world.shop, { balance: '500.00' });
    const { payment, payer } = await world.order(await world.channel('uugate'), { buyer: member });
    await payment.pay({ amount: '1' });
    await payment.when('short');

    expect((await payer.get('')).status).toBe('pending_payment');
    expect(await member.balance()).toBe('507.00');
  });

  test('money for an order that its buyer canceled is wallet credit', async () => {
    const { payment, payer } = await world.order(await world.channel('uugate'));
    await payer.post('/cancel');
    await payment.pay();

    await payment.when({ status: 'paid', outcome: 'late', paid_order: false });
    expect(await payer.get('')).toMatchObject({ status: 'canceled', guest_credit: '70.00' });
  });

  test('money for an order that an operator canceled is wallet credit, and its hold has ended', async () => {
    const { payment, payer, order } = await world.order(await world.channel('uugate'));
    await world.shop.admin.post(`/orders/${(await payment.read()).order_id}/cancel`);
    expect(await world.shop.temporal.workflow.getHandle(`checkout-${order.order_no}`).result()).toBe('canceled');
    await payment.pay();

    await payment.when({ status: 'paid', paid_order: false });
    expect(await payer.get('')).toMatchObject({ status: 'canceled', guest_credit: '70.00' });
  });

  test('more money after a payment has ended is credited', async () => {
    const { member, payment } = await world.topUp(await world.channel('uugate'));
    await payment.pay();
    await world.shop.temporal.workflow.getHandle(`payment-${payment.reference}`).result();

    await payment.pay({ amount: '2' });
    await payment.when({ outcome: 'excess' });
    expect(await member.balance()).toBe('84.00');
  });

  test('the watch ends a day after expiry, and a webhook after that is still credited', async () => {
    const { member, payment } = await world.topUp(await world.channel('payprotocol'));
    await payment.when('waiting');
    await payment.age('25 hours');
    expect(await world.shop.temporal.workflow.getHandle(`payment-${payment.reference}`).result()).toBe('expired');

    await payment.pay();
    await payment.when({ status: 'paid', outcome: 'late' });
    expect(await member.balance()).toBe('70.00');
  });

  test("the channel's fee is added to the price, and a short payment bears its share", async () => {
    const channel = await world.channel('uugate', { fee_percent: '2', fee_fixed: '0.70' });
    const { member, payment } = await world.topUp(channel, '70.00');
    expect(payment).toMatchObject({ fee: '2.10', due: '10.3' });

    await payment.pay({ amount: '5.15' });
    await payment.when({ credited: '35.00' });
    await payment.pay();
    await payment.when('paid');
    expect(await member.balance()).toBe('70.00');

    const entries = world.shop.db.selectFrom('ledger_entries').where('account', '=', `channel:${channel.id}`);
    expect(await entries.select((eb) => eb.fn.sum('amount').as('sum')).execute()).toEqual([{ sum: '-72.10' }]);
  });

  test('a new rate leaves a payment under way with its quote', async () => {
    const channel = await world.channel('uugate');
    const { member, payment } = await world.topUp(channel);
    await world.shop.admin.patch(`/channels/${channel.id}`, { exchange_rate: '5', is_enabled: false });
    await payment.pay();
    await eventually(async () => expect(await member.balance()).toBe('70.00'));
  });
});

import { describe, expect, test } from 'vitest';
import { PAYER } from '../../support/gateways.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { except, FIAT_PRICED, GATEWAYS, usePaymentSite } from './support.js';

const world = usePaymentSite();

const acknowledgements = (deliveries) => deliveries.map(({ acknowledged }) => acknowledged);

describe.each(GATEWAYS)('%s', (gateway) => {
  test('a paid order is delivered', async () => {
    const channel = await world.channel(gateway);
    const { payment, payer, order, goods, delivered } = await world.order(channel);
    await payment.when('waiting');
    expect(await payer.read(payment)).toMatchObject({
      due:
        { tetheru: '10.03', epay: '70', bepusdt: '9.72', epusdt: '9.72' }[gateway] ??
        expect.stringMatching(/^10(\.0+)?$/),
      currency: gateway === 'epay' ? 'CNY' : 'USDT',
      checkout: { url: expect.stringContaining(world.sandbox.url) },
    });

    expect(acknowledgements(await payment.pay())).toEqual([true]);
    expect(await delivered()).toMatchObject({ status: 'completed', guest_credit: '0.00' });
    expect(await payer.read(payment)).toMatchObject({
      status: 'paid',
      outcome: 'exact',
      paid_order: true,
      checkout: null,
    });

    const secrets = [goods.cards[0], order.token, PAYER.idCard, PAYER.userName, channel.webhook_url.split('/').at(-1)];
    await expectDiscreetHistory(world.shop, `payment-${payment.reference}`, secrets, `payment-${gateway}`);
  });

  test('ten copies of a webhook, five at once, credit once', async () => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    await payment.pay({ webhook: false });

    expect(acknowledgements(await payment.webhook({ times: 10, atOnce: 5 }))).toEqual(Array(10).fill(true));
    await payment.when('paid');
    await payment.settled();
    expect(await member.balance()).toBe('70.00');
    expect((await payment.webhooks()).reduce((sum, { copies }) => sum + copies, 0)).toBe(10);
  });

  test('waiting, paid, waiting stays paid', async () => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    await payment.when('waiting');
    await payment.webhook({ state: 'waiting' });
    expect(await payment.settled()).toMatchObject({ status: 'waiting', credited: '0.00' });

    await payment.pay();
    await payment.when('paid');
    await payment.webhook({ state: 'waiting' });
    expect(await payment.settled()).toMatchObject({ status: 'paid' });
    expect(await member.balance()).toBe('70.00');
  });

  test('a webhook that comes before the create reply pays the order', async () => {
    const channel = await world.channel(gateway);
    await channel.standIn.misbehave({ payBeforeCreateReply: true });
    const { payment, delivered } = await world.order(channel);

    await delivered();
    const sent = (await channel.standIn.deliveries()).filter(({ reference }) => reference === payment.reference);
    expect(acknowledgements(sent)).toEqual([true]);
  });

  test('a create call that is not answered fails the attempt, is not repeated, and another attempt pays', async () => {
    const channel = await world.channel(gateway);
    await channel.standIn.misbehave({ replies: [{ operation: 'create', fault: 'drop', times: 1 }] });
    const { payment, attempt, payer, delivered } = await world.order(channel);
    await payment.when({ status: 'failed', problem: expect.any(String) });
    expect((await payer.read(payment)).checkout).toBeNull();

    await (await attempt()).pay();
    await delivered();
    const opened = (await channel.standIn.payments()).filter(({ reference }) => reference === payment.reference);
    expect(opened).toHaveLength(1);
  });

  test('10.50 and a 20-digit id as JSON numbers arrive whole', async () => {
    const channel = await world.channel(gateway);
    await channel.standIn.misbehave({ bareNumbers: true });
    const { member, payment } = await world.topUp(channel, '73.50');
    await payment.pay();

    const paid = await payment.when({ status: 'paid', outcome: 'exact' });
    expect(paid.gateway_id).toBe((await payment.theirs()).gatewayId);
    expect(Number(paid.asked)).toBe(FIAT_PRICED.includes(gateway) ? 73.5 : 10.5);
    expect(await member.balance()).toBe('73.50');
  });
});

test('a create call that times out fails the attempt at every gateway', async () => {
  await Promise.all(
    GATEWAYS.map(async (gateway) => {
      const channel = await world.channel(gateway);
      await channel.standIn.misbehave({ replies: [{ operation: 'create', fault: 'hang', times: 1 }] });
      const { payment, attempt, delivered } = await world.order(channel);
      expect(payment.status).toBe('creating');

      await payment.when('failed');
      await (await attempt()).pay();
      await delivered();
    }),
  );
});

describe.each(except('1bitpay'))('%s, which has a query call', (gateway) => {
  test('with all webhooks lost, polling finds the money', async () => {
    const { payment, delivered } = await world.order(await world.channel(gateway));
    await payment.pay({ webhook: false });
    await delivered();
    expect(await payment.webhooks()).toEqual([]);
  });
});

describe.each(except('eppay'))('%s, which signs its webhooks', (gateway) => {
  test("a bad signature, and another channel's, are refused and kept with the reason", async () => {
    const [channel, other] = [await world.channel(gateway), await world.channel(gateway)];
    const { member, payment } = await world.topUp(channel);
    await payment.when('waiting');

    for (const forgery of [{ badSignature: true }, { signedBy: other.merchant }]) {
      expect(acknowledgements(await payment.webhook({ state: 'paid', ...forgery }))).toEqual([false]);
    }
    const { items } = await world.shop.admin.get(`/webhooks?channel_id=${channel.id}`);
    const copies = items.flatMap((webhook) => Array(webhook.copies).fill(webhook));
    expect(copies).toMatchObject(Array(2).fill({ status: 'refused', reason: expect.stringMatching(/\w/) }));
    expect(await member.balance()).toBe('0.00');
  });

  test("another channel's own webhook about this payment pays nothing", async () => {
    const [channel, other] = [await world.channel(gateway), await world.channel(gateway)];
    const { member, payment } = await world.topUp(channel);
    await payment.when('waiting');

    await payment.webhook({ state: 'paid', signedBy: other.merchant, url: other.webhook_url });
    const { items } = await world.shop.admin.get(`/webhooks?channel_id=${other.id}`);
    expect(items).toMatchObject([{ payment_id: null }]);
    expect(await payment.read()).toMatchObject({ status: 'waiting' });
    expect(await member.balance()).toBe('0.00');
  });
});

describe.each(except('eppay', '1bitpay'))('%s, which signs and can be asked', (gateway) => {
  test('a signed success that the query contradicts credits nothing, and is a case until the money comes', async () => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    await payment.when('waiting');
    expect(acknowledgements(await payment.webhook({ state: 'paid' }))).toEqual([true]);
    expect(await payment.settled()).toMatchObject({ credited: '0.00' });

    await payment.age('1 minute');
    await payment.when('review');
    expect(await payment.settled()).toMatchObject({ status: 'review' });
    expect((await payment.openCase()).reason).toContain('query does not confirm');
    expect(await member.balance()).toBe('0.00');

    await payment.pay();
    await payment.when('paid');
    expect(await payment.openCase()).toBeUndefined();
  });
});

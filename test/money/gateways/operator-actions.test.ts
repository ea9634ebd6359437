import { describe, expect, test } from 'vitest';
import { outcomeOf } from '../../support/shoppers.js';
import { share, usePaymentSite } from './support.js';

const world = usePaymentSite();

const act = async (payment, action, fields = {}) =>
  outcomeOf(await world.shop.admin.send('POST', `/payments/${payment.id}/${action}`, { reason: 'Seen', ...fields }));

describe('accepting a short payment', () => {
  test('delivers once, and the order tells the details', async () => {
    const { admin } = world.shop;
    const { payment, delivered } = await world.order(await world.channel('uugate'));
    await payment.when('waiting');
    expect(await act(payment, 'accept')).toBe('409 not_short');

    await payment.pay({ amount: '9' });
    await payment.when('short');
    expect(await Promise.all([act(payment, 'accept'), act(payment, 'accept')])).toEqual(['ok', 'ok']);
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
    const paid = await payment.settled();
    expect(paid).toMatchObject({ status: 'paid', outcome: 'short', credited: '63.00', credited_by_shop: '7.00' });

    for (const reference of [paid.reference, paid.gateway_id]) {
      expect((await admin.get(`/orders?q=${reference}`)).items).toMatchObject([{ id: paid.order_id }]);
    }
    const details = await admin.get(`/orders/${paid.order_id}`);
    expect(details.workflows.map(({ id }) => id)).toContain(`payment-${paid.reference}`);
    expect(details.timeline.map(({ kind, outcome }) => `${kind} ${outcome}`)).toEqual(
      expect.arrayContaining(['payment started', 'webhook received', 'ledger payment', 'payment accepted']),
    );
  });

  test('is repaid if the rest comes after all', async () => {
    const { member, payment } = await world.topUp(await world.channel('uugate'));
    await payment.pay({ amount: '6' });
    await payment.when('short');
    await act(payment, 'accept');

    await payment.pay({ amount: '5' });
    await payment.when({ credited: '77.00', credited_by_shop: '0.00' });
    expect(await member.balance()).toBe('77.00');
  });

  test('gives only what the order still lacks', async () => {
    const { payment, attempt, delivered } = await world.order(await world.channel('uugate'));
    await payment.pay({ amount: '6' });
    await payment.when('short');
    const second = await attempt();
    await second.pay({ amount: '3' });
    await second.when('short');

    expect(await act(payment, 'accept')).toBe('ok');
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
    await payment.when({ credited_by_shop: '7.00' });
  });

  test('gives nothing for an order that was canceled', async () => {
    const { payment, payer } = await world.order(await world.channel('uugate'));
    await payment.pay({ amount: '6' });
    await payment.when('short');
    await payer.post('/cancel');

    expect(await act(payment, 'accept')).toBe('409 order_not_payable');
    expect((await payer.get('')).guest_credit).toBe('42.00');
  });
});

describe('confirming', () => {
  test.each(['tetheru', 'eppay'])('half of what %s was due, then accepting, credits it once', async (gateway) => {
    const { member, payment } = await world.topUp(await world.channel(gateway));
    const half = share((await payment.when('waiting')).due, 0.5);
    await payment.pay({ amount: half });
    await payment.when('review');

    await act(payment, 'confirm', { received: half });
    expect(await payment.settled()).toMatchObject({ status: 'short' });
    expect(await payment.openCase()).toBeUndefined();

    await act(payment, 'accept');
    expect(await payment.settled()).toMatchObject({ credited: '35.00', credited_by_shop: '35.00' });
    expect(await member.balance()).toBe('70.00');
  });

  test('claims every transaction that it names, and takes nothing else for a hash', async () => {
    const channel = await world.channel('eppay');
    const [one, other] = [(await world.topUp(channel)).payment, (await world.topUp(channel)).payment];
    const [first, second] = ['a', 'b'].map((digit) => `0x${digit.repeat(64)}`);

    expect(await act(one, 'confirm', { received: '6', tx_hash: first })).toBe('ok');
    expect(await act(one, 'confirm', { received: '10', tx_hash: second })).toBe('ok');
    for (const tx_hash of [first, second.toUpperCase()]) {
      expect(await act(other, 'confirm', { received: '4', tx_hash })).toBe('409 transaction_used');
    }
    expect(await act(other, 'confirm', { received: '4', tx_hash: second.slice(2) })).toBe('400 bad_request');
  });
});

describe('a webhook after the watch has ended, while the gateway answers no query', () => {
  async function paidDuringOutage() {
    const channel = await world.channel('eppay');
    const { member, payment } = await world.topUp(channel);
    await payment.when('waiting');
    await payment.age('25 hours');
    await world.shop.temporal.workflow.getHandle(`payment-${payment.reference}`).result();

    await channel.standIn.misbehave({ replies: [{ operation: 'query', fault: 'unavailable' }] });
    await payment.pay();
    await payment.when({ problem: expect.any(String) });
    return { channel, member, payment };
  }

  test('is credited when the gateway is back', async () => {
    const { channel, member, payment } = await paidDuringOutage();
    await channel.standIn.behave();
    await payment.when('paid');
    expect(await member.balance()).toBe('70.00');
  });

  test('is a case after an hour', async () => {
    const { payment } = await paidDuringOutage();
    await payment.age('2 hours');
    await payment.when('review');
    expect((await payment.openCase()).reason).toContain('answered no query');
  });
});

test('signed news of more money that the query does not confirm is a case', async () => {
  const { member, payment } = await world.topUp(await world.channel('uugate'));
  await payment.pay();
  await payment.when('paid');

  await payment.webhook({ amount: '12' });
  await payment.age('1 minute');
  await payment.when({ status: 'paid', review_reason: expect.stringContaining('does not confirm') });
  expect(await member.balance()).toBe('70.00');
});

test("1BitPay's unknown status stays one case, whatever else its webhooks said", async () => {
  const { payment } = await world.topUp(await world.channel('1bitpay'));
  await payment.when('waiting');
  await payment.webhook({ rawStatus: '7' });
  await payment.when('review');
  const { id } = await payment.openCase();

  await payment.webhook({ state: 'waiting' });
  expect(await payment.settled()).toMatchObject({ status: 'review' });
  expect(await payment.openCase()).toMatchObject({ id });
});

test('unsigned webhooks about one payment share a row', async () => {
  const channel = await world.channel('eppay');
  const { payment } = await world.topUp(channel);
  const { gateway_id } = await payment.when('waiting');
  for (const success of ['a', 'b', 'c']) {
    const body = JSON.stringify({ payment_id: gateway_id, success });
    expect((await fetch(channel.webhook_url, { method: 'POST', body })).status).toBe(200);
  }
  expect(await payment.webhooks()).toMatchObject([{ copies: 3 }]);
});

test('the audit finds a payment that the ledger does not have', async () => {
  const { payment } = await world.topUp(await world.channel('uugate'));
  const row = world.shop.db.updateTable('payments').where('id', '=', payment.id);
  await row.set({ credited: '7.00' }).execute();
  await expect(world.shop.expectCleanBooks()).rejects.toThrow();
  await row.set({ credited: '0.00' }).execute();
});

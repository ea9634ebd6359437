import { describe, expect, onTestFinished, test } from 'vitest';
import { MAX_UNTRUSTED_PER_CHANNEL } from '../../../activities/money/webhooks/webhooks.js';
import { attemptOn, payerOf } from '../../support/gateways.js';
import { addMember, outcomeOf } from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';
import { GATEWAYS, usePaymentSite } from './support.js';

const world = usePaymentSite();

describe('channels', () => {
  test.each(GATEWAYS)('%s passes its test, and its secrets are never read back', async (gateway) => {
    const { admin } = world.shop;
    const channel = await world.channel(gateway);
    const { settings } = await channel.standIn.merchant(channel.merchant);
    await admin.patch(`/channels/${channel.id}`, { fee_fixed: '1', settings: { baseUrl: settings.baseUrl } });
    expect(await admin.post(`/channels/${channel.id}/test`)).toMatchObject({ ok: true });

    const shown = JSON.stringify([await admin.get('/channels'), await admin.get('/audit-log')]);
    expect(channel.secrets_set).not.toEqual([]);
    for (const name of channel.secrets_set) expect(shown).not.toContain(JSON.stringify(settings[name]));
  });

  test('null clears a setting', async () => {
    const { id, secrets_set } = await world.channel('1bitpay');
    const changed = await world.shop.admin.patch(`/channels/${id}`, { settings: { keyShard: null } });
    expect([secrets_set.includes('keyShard'), changed.secrets_set.includes('keyShard')]).toEqual([true, false]);
  });

  test('the test names a wrong key', async () => {
    const channel = await world.channel('uugate', { settings: { key: 'waystation-sandbox-wrong' } });
    const result = await world.shop.admin.post(`/channels/${channel.id}/test`);
    expect(result).toMatchObject({ ok: false, findings: [{ level: 'error', about: 'key' }] });
  });

  test.each(['tetheru', 'uugate'])('%s reports its balance', async (gateway) => {
    const { amount, currency } = await world.shop.admin.get(`/channels/${(await world.channel(gateway)).id}/balance`);
    expect([Number(amount), currency]).toEqual([10_000, 'USDT']);
  });

  test.each([
    [{ settings: { uid: '' } }, 'settings.uid'],
    [{ exchange_rate: null }, 'publishes no rate'],
    [{ exchange_rate: '0' }, 'exchange_rate'],
    [{ min_amount: '5', max_amount: '4' }, 'max_amount'],
  ])('%o is refused by name', async (fields, named) => {
    await expect(world.channel('uugate', fields)).rejects.toThrow(named);
  });

  test('only a channel that was never used can be deleted', async () => {
    const [used, unused] = [await world.channel('uugate'), await world.channel('uugate')];
    await world.topUp(used);
    expect(outcomeOf(await world.shop.admin.send('DELETE', `/channels/${used.id}`))).toBe('409 channel_in_use');
    expect(outcomeOf(await world.shop.admin.send('DELETE', `/channels/${unused.id}`))).toBe('ok');
  });

  test('a real site takes no sandbox channel, new or restored', async () => {
    const channel = await world.channel('uugate');
    const { settings } = await channel.standIn.merchant(channel.merchant);
    const real = await startSite({ env: { ...world.shop.env, ALLOW_SANDBOX: 'false' }, worker: false });
    onTestFinished(() => real.stop());

    const added = await real.admin.send('POST', '/channels', {
      name: 'U',
      gateway: 'uugate',
      settings,
      exchange_rate: '7',
    });
    expect(outcomeOf(added)).toBe('409 sandbox_not_allowed');
    expect(await real.shop().get('/payment-channels')).toEqual({ items: [] });
    const started = await (await addMember(real)).send('POST', '/top-ups', attemptOn(channel, { amount: '70' }));
    expect(outcomeOf(started)).toBe('409 sandbox_not_allowed');
  });

  test('refused webhooks are kept within a cap', async () => {
    const channel = await world.channel('uugate');
    const last = MAX_UNTRUSTED_PER_CHANNEL + 5;
    for (let count = 1; count <= last; count += 1) {
      await fetch(channel.webhook_url, { method: 'POST', body: `junk\0 ${count}` }).then((reply) => reply.text());
    }

    const kept = await world.shop.admin.get(`/webhooks?channel_id=${channel.id}&limit=200`);
    expect([kept.items.length, kept.next_before]).toEqual([MAX_UNTRUSTED_PER_CHANNEL, null]);
    expect((await world.shop.admin.get(`/webhooks/${kept.items[0].id}`)).body).toBe(`junk\0 ${last}`);
  });

  test('signed money for a payment that we do not have is a case', async () => {
    const channel = await world.channel('uugate');
    const { payment } = await world.topUp(channel);
    await payment.when('waiting');
    await world.shop.db.deleteFrom('payments').where('id', '=', payment.id).execute();

    expect(await channel.standIn.pay(payment.reference)).toMatchObject([{ acknowledged: true }]);
    const { items } = await world.shop.admin.get('/cases?kind=stray_payment');
    expect(items).toMatchObject([{ reason: expect.stringContaining(payment.reference) }]);
  });
});

describe('starting a payment', () => {
  test('limits and a disabled channel are refused, and shown beforehand', async () => {
    const channel = await world.channel('uugate', { min_amount: '10', max_amount: '100', fee_percent: '1' });
    const member = await addMember(world.shop);
    const start = async (amount) => outcomeOf(await member.send('POST', '/top-ups', attemptOn(channel, { amount })));
    const offer = async (amount) =>
      (await member.get(`/payment-channels?amount=${amount}`)).items.find(({ id }) => id === channel.id);

    expect([await start('9.99'), await start('100.01')]).toEqual(['409 amount_too_small', '409 amount_too_large']);
    expect(await offer('9.99')).toMatchObject({ is_available: false });
    expect(await offer('100')).toMatchObject({ is_available: true, fee: '1.00', asked: '14.4286' });

    await world.shop.admin.patch(`/channels/${channel.id}`, { is_enabled: false });
    expect([await start('50'), await offer('50')]).toEqual(['409 channel_disabled', undefined]);
  });

  test('a repeated request makes one attempt, and a key cannot be reused for another', async () => {
    const member = await addMember(world.shop);
    const request = attemptOn(await world.channel('uugate'), { amount: '70' });
    const replies = await Promise.all(Array.from({ length: 8 }, () => member.post('/top-ups', request)));

    expect(new Set(replies.map(({ reference }) => reference)).size).toBe(1);
    expect(outcomeOf(await member.send('POST', '/top-ups', { ...request, amount: '71' }))).toBe(
      '409 idempotency_key_reused',
    );
  });

  test('attempts are capped for an order and for a wallet', async () => {
    const channel = await world.channel('uugate');
    const [{ payer }, member] = [await world.order(undefined), await addMember(world.shop)];
    for (const start of [
      () => payer.send('POST', '/payments', attemptOn(channel)),
      () => member.send('POST', '/top-ups', attemptOn(channel, { amount: '70' })),
    ]) {
      const outcomes = (await Promise.all(Array.from({ length: 12 }, start))).map(outcomeOf).sort();
      expect(outcomes).toEqual([...Array(2).fill('409 too_many_payments'), ...Array(10).fill('ok')]);
    }
  });

  test("nobody reaches another's payment, and a paid order takes no more", async () => {
    const channel = await world.channel('uugate');
    const [mine, theirs, topUp] = [await world.order(channel), await world.order(channel), await world.topUp(channel)];
    const stranger = payerOf(world.shop, { ...theirs.order, token: mine.order.token });

    const replies = [
      await mine.payer.send('GET', `/payments/${theirs.payment.reference}`),
      await stranger.send('GET', '/payments'),
      await stranger.send('POST', '/payments', attemptOn(channel)),
      await (await addMember(world.shop)).send('GET', `/top-ups/${topUp.payment.reference}`),
    ];
    expect(replies.map(outcomeOf)).toEqual(Array(4).fill('404 not_found'));

    await mine.payment.pay();
    await mine.delivered();
    expect(outcomeOf(await mine.payer.send('POST', '/payments', attemptOn(channel)))).toBe('409 already_paid');
  });
});

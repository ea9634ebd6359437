import Big from 'big.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../../../support/http.js';
import { okValue, TRON_ADDRESS, useSandbox } from './support.js';

const { channel } = useSandbox();

describe.each(['tetheru', 'uugate', 'payprotocol', '1bitpay'])('%s', (name) => {
  const reportOf = async (order, { client, notices }) =>
    client.payouts.query ? okValue(await client.payouts.query(order)) : notices.at(-1).report;

  test.each([false, true])('pays out (bare numbers: %s)', async (bareNumbers) => {
    const joined = await channel(name);
    await joined.standIn.misbehave({ bareNumbers });
    const order = joined.payout();
    const { state, gatewayId } = okValue(await joined.client.payouts.submit(order));
    expect(state).toBe('pending');
    const address = name === '1bitpay' ? '6217000000000000' : TRON_ADDRESS;
    expect(await joined.transfersOf(order.reference)).toMatchObject([{ gatewayId, address }]);

    expect(await joined.standIn.finishPayout(order.reference)).toMatchObject([{ acknowledged: true }]);
    const expected = { state: 'paid', reference: order.reference, gatewayId };
    expect(joined.notices).toMatchObject([{ kind: 'payout', report: expected }]);
    const report = await reportOf(order, joined);
    expect(report).toMatchObject(expected);
    expect(new Big(report.sent.amount).toFixed()).toBe('10.5');
  });

  test.each(['failed', 'rejected'])('reads a payout that was %s', async (result) => {
    const joined = await channel(name);
    const order = joined.payout();
    await joined.client.payouts.submit(order);
    await joined.standIn.finishPayout(order.reference, result);
    expect((await reportOf(order, joined)).state).toBe(name === 'uugate' ? 'unrecognised' : 'failed');
  });

  test.each(['drop', 'html', 'error500'])('after "%s" it is unknown, and was sent once', async (fault) => {
    const { client, payout, standIn, transfersOf } = await channel(name);
    const order = payout();
    await standIn.misbehave({ replies: [{ operation: 'payout', fault }] });
    expect((await client.payouts.submit(order)).kind).toBe('unknown');
    expect(await transfersOf(order.reference)).toHaveLength(1);
  });

  test('is refused only in words that the vendor documents', async () => {
    const { client, payout, standIn, transfersOf } = await channel(name);
    const order = payout();
    await standIn.misbehave({
      replies: [
        { operation: 'payout', fault: 'notFound', times: 1 },
        { operation: 'payout', fault: 'refuse' },
      ],
    });
    expect((await client.payouts.submit(order)).kind).toBe('unknown');
    expect((await client.payouts.submit(order)).kind).toBe(name === 'payprotocol' ? 'unknown' : 'refused');
    expect(await transfersOf(order.reference)).toEqual([]);
  });

  test('is refused outright with a wrong key, or on a network that the channel lacks', async () => {
    const { client, payout } = await channel(name, { privateKey: 'wrong', key: 'wrong', apiSecret: 'wrong' });
    expect((await client.payouts.submit(payout())).kind).toBe('refused');
    const network = name === '1bitpay' ? 'TRC20' : 'BANK';
    expect(await client.payouts.submit(payout({ network }))).toMatchObject({
      sent: false,
      reason: expect.stringContaining(network),
    });
  });

  test('the stand-in pays a repeated reference twice', async () => {
    const { client, payout, transfersOf } = await channel(name);
    const order = payout();
    await client.payouts.submit(order);
    await client.payouts.submit(order);
    expect(await transfersOf(order.reference)).toHaveLength(2);
  });
});

describe('TetherU', () => {
  test('status 3 is still in progress', async () => {
    const { client, payout, standIn, notices } = await channel('tetheru');
    const order = payout();
    await client.payouts.submit(order);
    await standIn.plant({ transfer: order.reference, set: { rawStatus: '3' } });
    await standIn.sendWebhook(order.reference);
    expect(notices[0].report).toMatchObject({ state: 'pending', rawStatus: '3' });
    expect(okValue(await client.payouts.query(order)).state).toBe('pending');
  });

  test.each([
    [{}, true],
    [{ amount: '999' }, false],
    [{ address: 'TOther' }, false],
  ])('asks for confirmation during the submit (tampered with %o)', async (tamperConfirmation, isSent) => {
    const { client, payout, standIn, transfersOf } = await channel('tetheru');
    const { read, answer } = client.payouts.confirmation;
    const shop = await listen(({ raw }) =>
      answer(read(raw).amount === '10.5000' && read(raw).address === TRON_ADDRESS),
    );
    onTestFinished(shop.close);
    await standIn.misbehave({ tamperConfirmation });

    const order = payout({ confirmUrl: shop.url });
    expect((await client.payouts.submit(order)).kind).toBe(isSent ? 'ok' : 'unknown');
    expect(read(shop.requests[0].raw).reference).toBe(order.reference);
    expect(await transfersOf(order.reference)).toHaveLength(isSent ? 1 : 0);
  });

  test('the balance follows payments, fees and payouts, and a payout beyond it is not sent', async () => {
    const { client, create, payout, standIn } = await channel('tetheru', {}, { merchant: 'books' });
    const balance = async () => okValue(await client.balance()).amount;
    await standIn.pay((await create({ amount: '99.97' })).reference);
    expect(await balance()).toBe('10099.0000');

    const order = payout({ network: 'ERC20' });
    expect(okValue(await client.payouts.submit(order)).fee).toEqual({ amount: '1.00', currency: 'USDT' });
    expect(await balance()).toBe('10087.5000');
    await standIn.finishPayout(order.reference, 'failed');
    await standIn.finishPayout(order.reference, 'failed');
    expect(await balance()).toBe('10099.0000');
    expect(await client.payouts.submit(payout({ amount: '10099.01' }))).toMatchObject({ kind: 'refused', sent: false });
  });
});

describe('a Pay Protocol refund', () => {
  test('is filed under its payment, and shows an amount that the approver changed', async () => {
    const { client, create, payout, standIn, notices } = await channel('payprotocol');
    const { reference: refundOf } = await create();
    await standIn.pay(refundOf);
    const order = payout({ refundOf, amount: '4.5' });
    const { gatewayId } = okValue(await client.payouts.submit(order));

    await standIn.plant({ transfer: gatewayId, set: { amount: '4' } });
    await standIn.finishPayout(gatewayId);
    expect(notices.at(-1)).toMatchObject({ kind: 'payout', report: { state: 'paid', refundOf, gatewayId } });
    for (const lookup of [order, { ...order, gatewayId }]) {
      const report = okValue(await client.payouts.query(lookup));
      expect(report).toMatchObject({
        state: 'paid',
        reference: order.reference,
        sent: { amount: '4' },
        fee: { amount: '1' },
      });
    }
  });

  test.each([
    [{ currency: 'TRX' }, 'TRC20'],
    [{}, 'ERC20'],
  ])('is not sent for a payment in %o to %s', async (paid, network) => {
    const { client, create, payout, standIn } = await channel('payprotocol');
    const { reference: refundOf } = await create();
    await standIn.pay(refundOf, paid);
    expect(await client.payouts.submit(payout({ refundOf, network }))).toMatchObject({ kind: 'refused', sent: false });
  });
});

describe("1BitPay's co-signer", () => {
  const transfer = { from: TRON_ADDRESS, to: 'TFMQrPdFWuPzFRXb42sxB22ABCVL6xSopV', amount: '10.50', chainId: '56' };

  test('pages, approves, rejects and collects', async () => {
    const { client, standIn } = await channel('1bitpay');
    await standIn.misbehave({ bareNumbers: true });
    const ids = [];
    for (let count = 0; count < 3; count++) ids.push((await standIn.requestSignature(transfer)).id);
    const [first, second] = okValue(await client.cosigner.pending(1, 2)).transfers;
    expect(okValue(await client.cosigner.pending(2, 2))).toEqual({
      total: 3,
      transfers: [{ ...transfer, id: ids[2] }],
    });

    okValue(await client.cosigner.sign(first, 'approve'));
    okValue(await client.cosigner.sign(second, 'reject'));
    expect((await standIn.signatures()).map(({ state }) => state)).toEqual(['approved', 'rejected', 'pending']);

    okValue(await client.cosigner.collect('main_coin'));
    okValue(await client.cosigner.collect('tokens'));
    expect((await standIn.collections()).map(({ mainCoin }) => mainCoin)).toEqual([true, false]);
  });

  test('sends nothing with no shard, a foreign shard, or too much to sign', async () => {
    const { keyShard } = (await channel('1bitpay', {}, { merchant: 'other' })).settings;
    const foreign = (await channel('1bitpay', { keyShard })).client;
    expect(await foreign.test()).toMatchObject([{ about: 'key', message: expect.stringContaining('key shard') }]);

    const { cosigner } = (await channel('1bitpay')).client;
    const outcomes = [
      await (await channel('1bitpay', { keyShard: '' })).client.cosigner.collect('tokens'),
      await foreign.cosigner.collect('tokens'),
      await cosigner.sign({ ...transfer, id: '1', to: 'T'.repeat(200) }, 'approve'),
    ];
    expect(outcomes).toMatchObject(Array(3).fill({ kind: 'refused', sent: false }));
  });
});

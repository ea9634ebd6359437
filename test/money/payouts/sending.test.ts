import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { connectChannel, readChannel } from '../../../activities/money/payments/channel.js';
import { checkPayout, lookUpPayout } from '../../../activities/money/payouts/check.js';
import { receivePayoutNotice } from '../../../activities/money/payouts/notices.js';
import { inTransaction } from '../../../activities/platform/db/database.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { ETHEREUM, PAYEE, startPayoutSite, TRON } from './support.js';

let shop;

beforeAll(async () => {
  shop = await startPayoutSite();
  await shop.admin.put('/settings/payouts', { approval_above: '100.00' });
});
afterAll(() => shop.stop());
afterEach(() => shop.expectCleanBooks());

async function accepted(channel, fields?) {
  const buyer = await shop.addBuyer();
  const payout = await shop.when(await buyer.withdraw(channel, fields), 'accepted');
  return { buyer, payout, ...payout };
}

describe.each(['tetheru', 'uugate', 'payprotocol', '1bitpay'])('through %s', (gateway) => {
  let channel;
  let standIn;
  beforeAll(async () => {
    channel = await shop.addChannel(gateway, { fee_fixed: '1.00' });
    standIn = channel.standIn;
  });
  afterEach(() => standIn.behave());

  // UUGate documents no failure, Pay Protocol no refusal, and 1BitPay no query. See 'doubts' for what they do instead.
  const exceptAt = (lacking) => (name, body) => gateway === lacking || test(name, body);

  test('an approved withdrawal is sent once and paid', async () => {
    const buyer = await shop.addBuyer();
    const payout = await buyer.withdraw(channel, { amount: '140.00' });
    await shop.stageOf(payout, 'awaiting_approval');
    expect(await channel.transfersOf(payout)).toEqual([]);

    await shop.admin.post(`/payouts/${payout.id}/approve`);
    await shop.when(payout, 'accepted');
    expect(await standIn.finishPayout(payout.reference)).toMatchObject([{ acknowledged: true }]);
    const paid = await shop.when(payout, 'paid');

    const [transfer, ...more] = await channel.transfersOf(payout);
    expect(more).toEqual([]);
    expect([Number(transfer.amount), transfer.address]).toEqual([
      20,
      gateway === '1bitpay' ? PAYEE.bankAccount : paid.address,
    ]);
    expect(paid.gateway_id).toBe(transfer.gatewayId);
    if (gateway === 'tetheru') expect(paid.tx_hash).toBe(transfer.txHash);
    expect(await buyer.balance()).toBe('859.00');
    // TetherU takes 1 USDT on top.
    expect(await shop.accountBalance(`channel:${channel.id}`)).toBe(gateway === 'tetheru' ? '147.00' : '140.00');
    await expectDiscreetHistory(
      shop,
      `payout-${payout.reference}`,
      [paid.address, ...Object.values(PAYEE)],
      `payout-${gateway}`,
    );
  });

  exceptAt('uugate')('a failure notice that comes twice releases once', async () => {
    const { buyer, payout, reference } = await accepted(channel);
    await standIn.finishPayout(reference, 'failed');
    await standIn.sendWebhook(reference, { times: 4, atOnce: 4 });
    await shop.when(payout, 'failed');
    await standIn.sendWebhook(reference);

    expect(await buyer.balance()).toBe('1000.00');
    expect(await shop.casesOf(payout)).toEqual([]);
  });

  exceptAt('uugate')('a failure notice after a success is a case, and moves no money', async () => {
    const { buyer, payout, reference } = await accepted(channel);
    await standIn.finishPayout(reference);
    await shop.when(payout, 'paid');
    await standIn.sendWebhook(reference, { state: 'failed', times: 2 });

    expect(await shop.casesOf(payout)).toMatchObject([
      { kind: 'payout_contradicted', details: { status: 'paid', gateway_state: 'failed' } },
    ]);
    expect(await buyer.balance()).toBe('929.00');
  });

  test.each(['drop', 'html'])('a reply spoilt by %s leads to no second submit', async (fault) => {
    await standIn.misbehave({
      replies: [
        { operation: 'payout', fault },
        { operation: 'queryPayout', fault: 'notFound' },
      ],
    });
    const buyer = await shop.addBuyer();
    const payout = await shop.when(await buyer.withdraw(channel), 'unknown');
    expect((await buyer.get(`/withdrawals/${payout.reference}`)).status).toBe('processing');

    await standIn.behave();
    await standIn.finishPayout(payout.reference);
    await shop.when(payout, 'paid');
    expect(await channel.transfersOf(payout)).toHaveLength(1);
  });

  exceptAt('payprotocol')('a definite refusal releases the money, and tells the operator', async () => {
    await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'refuse' }] });
    const buyer = await shop.addBuyer();
    const payout = await shop.when(await buyer.withdraw(channel), 'failed');

    expect(await buyer.balance()).toBe('1000.00');
    expect(await shop.casesOf({ reference: String(channel.id) })).toMatchObject([
      { kind: 'payout_refused', reason: expect.stringContaining(payout.problem) },
    ]);
  });

  exceptAt('1bitpay')('a lost webhook costs only time', async () => {
    await standIn.misbehave({ dropWebhooks: true });
    const { payout, reference } = await accepted(channel);
    await standIn.finishPayout(reference);
    expect(await lookUpPayout(shop.site, reference)).toMatchObject({ kind: 'ok', value: { state: 'paid' } });
    await shop.when(payout, 'paid');
  });

  test('a payout that the gateway paid in another amount stays held until an operator ends it', async () => {
    const { payout, reference, id } = await accepted(channel);
    await standIn.plant({ transfer: reference, set: { amount: '9' } });
    await standIn.finishPayout(reference);
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'different', amount: '10.00 USDT' } });

    await shop.admin.post(`/payouts/${id}/mark-paid`, { evidence: 'The rest was sent by hand', tx_hash: 'AB12' });
    expect(await shop.when(payout, 'paid')).toMatchObject({ tx_hash: 'ab12', resolution: 'The rest was sent by hand' });
    expect(await shop.casesOf(payout)).toEqual([]);
  });
});

describe('doubts', () => {
  test('"in progress" stands when the next query fails, or finds nothing', async () => {
    const channel = await shop.addChannel('uugate');
    const { standIn } = channel;
    const notFound = { operation: 'queryPayout', fault: 'notFound' };
    await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'drop' }, notFound] });
    const buyer = await shop.addBuyer();
    const payout = await shop.when(await buyer.withdraw(channel), 'unknown');
    await shop.age(payout, 16);
    await shop.stageOf(payout, 'exception');

    for (const replies of [[], [{ operation: 'queryPayout', fault: 'unavailable' }], [notFound]]) {
      await standIn.behave();
      await standIn.misbehave({ replies });
      const { body } = await shop.admin.send('POST', `/payouts/${payout.id}/mark-failed`, { evidence: 'A guess' });
      expect(body.error_code).toBe('still_in_progress');
    }
    await standIn.behave();
    expect(await buyer.balance()).toBe('930.00');
  });

  test('an approval whose signal was lost is a case, whose button sends the payout', async () => {
    const channel = await shop.addChannel('uugate');
    const operator = await shop.addOperator('operator');
    const payout = await operator.post('/payouts', channel.request());
    await shop.stageOf(payout, 'awaiting_approval');

    const approved = { status: 'approved', approved_at: new Date(Date.now() - 3_600_000) };
    await shop.db.updateTable('payouts').set(approved).where('id', '=', payout.id).execute();
    await shop.admin.post('/cases/check');
    const { actions } = await shop.caseWhen(payout, { kind: 'payout_stalled' });
    await shop.admin.post(actions[0].path);

    await shop.when(payout, 'accepted');
    await shop.admin.post('/cases/check');
    expect((await shop.casesOf(payout)).map(({ kind }) => kind)).not.toContain('payout_stalled');
    expect(await channel.transfersOf(payout)).toHaveLength(1);
  });

  test('"not found" does not take back an acceptance', async () => {
    const channel = await shop.addChannel('uugate');
    const { payout, buyer } = await accepted(channel);
    await shop.age(payout, 7 * 60);
    await shop.stageOf(payout, 'exception');

    await channel.standIn.misbehave({ replies: [{ operation: 'queryPayout', fault: 'notFound' }] });
    const { body } = await shop.admin.send('POST', `/payouts/${payout.id}/mark-failed`, { evidence: 'A guess' });
    await channel.standIn.behave();

    expect([body.error_code, await buyer.balance()]).toEqual(['still_in_progress', '930.00']);
  });

  test('"not found" for too long is a case, and a success after its release is another', async () => {
    const channel = await shop.addChannel('uugate');
    const { standIn } = channel;
    await standIn.misbehave({
      replies: [
        { operation: 'payout', fault: 'drop' },
        { operation: 'queryPayout', fault: 'notFound' },
      ],
    });
    const buyer = await shop.addBuyer();
    const payout = await shop.when(await buyer.withdraw(channel), 'unknown');
    expect(await shop.casesOf(payout)).toEqual([]);

    await shop.age(payout, 16);
    const { actions } = await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'unknown' } });
    await shop.stageOf(payout, 'exception');
    expect(await buyer.balance()).toBe('930.00');

    const { path } = actions.find(({ name }) => name === 'mark_failed');
    expect((await shop.admin.send('POST', path)).status).toBe(400);
    await Promise.all([1, 2].map(() => shop.admin.post(path, { evidence: 'Support has no such order' })));
    expect(await buyer.balance()).toBe('1000.00');
    await expectDiscreetHistory(shop, `payout-${payout.reference}`, [payout.address], 'payout-resolved');

    await standIn.behave();
    await standIn.finishPayout(payout.reference);
    expect(await shop.casesOf(payout)).toMatchObject([{ kind: 'payout_contradicted' }]);
    expect(await buyer.balance()).toBe('1000.00');
    expect(await channel.transfersOf(payout)).toHaveLength(1);
  });

  test("UUGate's undocumented failure is a case", async () => {
    const channel = await shop.addChannel('uugate');
    const { buyer, payout, reference } = await accepted(channel);
    await channel.standIn.finishPayout(reference, 'failed');
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'unrecognised' } });
    expect(await buyer.balance()).toBe('930.00');
  });

  test('a failure notice that the query does not bear out releases nothing', async () => {
    const channel = await shop.addChannel('tetheru');
    const { buyer, payout, reference } = await accepted(channel, { network: 'ERC20', address: ETHEREUM });
    await channel.standIn.sendWebhook(reference, { state: 'failed' });
    await shop.age(payout, 16);
    await shop.caseWhen(payout, {
      kind: 'payout_unresolved',
      details: { status: 'accepted', gateway_state: 'failed' },
    });

    await channel.standIn.finishPayout(reference);
    await shop.when(payout, 'paid');
    expect(await shop.casesOf(payout)).toMatchObject([{ kind: 'payout_contradicted' }]);
    expect(await buyer.balance()).toBe('930.00');
  });

  test('a failure after a notice of success is not released, nor one that the gateway calls paid', async () => {
    const channel = await shop.addChannel('tetheru');
    const { buyer, payout, reference, id } = await accepted(channel);
    await channel.standIn.sendWebhook(reference, { state: 'paid' });
    await channel.standIn.finishPayout(reference, 'failed');
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'conflicting' } });

    await channel.standIn.plant({ transfer: reference, set: { state: 'paid', amount: '11' } });
    const reply = await shop.admin.send('POST', `/payouts/${id}/mark-failed`, { evidence: 'A guess' });
    expect(reply.body.error_code).toBe('gateway_says_paid');
    expect(await buyer.balance()).toBe('930.00');
  });

  test("1BitPay's silence is a case, since it cannot be asked", async () => {
    const { payout } = await accepted(await shop.addChannel('1bitpay'));
    await shop.age(payout, 6 * 60);
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'slow' } });
  });

  test.each(['tetheru', '1bitpay'])('a payout that %s is still working on cannot be marked failed', async (gateway) => {
    const { buyer, id } = await accepted(await shop.addChannel(gateway));
    const reply = await shop.admin.send('POST', `/payouts/${id}/mark-failed`, { evidence: 'The buyer is impatient' });
    expect(reply.body.error_code).toBe('still_in_progress');
    expect(await buyer.balance()).toBe('930.00');
  });

  describe('with a case open and the query down', () => {
    async function markFailed(gateway, prepare) {
      const channel = await shop.addChannel(gateway);
      const { buyer, payout, reference, id } = await accepted(channel);
      await channel.standIn.misbehave({ replies: [{ operation: 'queryPayout', fault: 'unavailable', reference }] });
      await prepare(channel.standIn, reference);
      await shop.age(payout, 6 * 60);
      await shop.caseWhen(payout, { kind: 'payout_unresolved' });

      const press = () => shop.admin.send('POST', `/payouts/${id}/mark-failed`, { evidence: 'A guess' });
      return { buyer, payout, channel, press };
    }

    test.each(['tetheru', 'uugate', 'payprotocol'])(
      "%s's stored notice of success is never overruled",
      async (name) => {
        const { buyer, payout, press } = await markFailed(name, (standIn, reference) =>
          standIn.finishPayout(reference),
        );
        await shop.age(payout, 8 * 24 * 60);
        expect(await press()).toMatchObject({ status: 409, body: { error_code: 'gateway_says_paid' } });
        expect(await buyer.balance()).toBe('930.00');
      },
    );

    test('"in progress" stands for a week, and for as long as the gateway repeats it', async () => {
      const { buyer, payout, channel, press } = await markFailed('uugate', () => undefined);
      expect(await press()).toMatchObject({ status: 409, body: { error_code: 'still_in_progress' } });

      await shop.age(payout, 8 * 24 * 60);
      await channel.standIn.behave();
      expect(await press()).toMatchObject({ status: 409, body: { error_code: 'still_in_progress' } });
      expect(await buyer.balance()).toBe('930.00');

      await channel.standIn.misbehave({ replies: [{ operation: 'queryPayout', fault: 'unavailable', times: 5 }] });
      expect((await press()).status).toBe(200);
      await channel.standIn.behave();
    });
  });

  test('marking a payout paid against a notice of failure leaves a case', async () => {
    const channel = await shop.addChannel('tetheru');
    const { payout, reference, id } = await accepted(channel);
    await channel.standIn.sendWebhook(reference, { state: 'failed' });
    await shop.admin.post(`/payouts/${id}/mark-paid`, { evidence: 'A guess' });
    expect(await shop.casesOf(payout)).toMatchObject([{ kind: 'payout_contradicted' }]);
  });

  test('a failure of another order under our number releases nothing', async () => {
    const channel = await shop.addChannel('1bitpay');
    const { buyer, payout, reference } = await accepted(channel);
    const twin = { state: 'failed', rawStatus: '-1', reference, gatewayId: 'another' };
    await inTransaction(shop.db, (trx) => receivePayoutNotice(trx, channel.id, twin));
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'conflicting' } });
    expect(await buyer.balance()).toBe('930.00');
  });

  test("1BitPay's notice of success in another amount cannot be marked failed", async () => {
    const channel = await shop.addChannel('1bitpay');
    const { payout, reference, id } = await accepted(channel);
    await channel.standIn.sendWebhook(reference, { state: 'paid', amount: '9' });
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'different' } });

    const reply = await shop.admin.send('POST', `/payouts/${id}/mark-failed`, { evidence: 'A guess' });
    expect(reply.body.error_code).toBe('gateway_says_paid');
  });

  test('a difference that an operator has weighed opens no second case, but a new one does', async () => {
    const channel = await shop.addChannel('tetheru');
    const { standIn } = channel;
    await standIn.misbehave({ dropWebhooks: true });
    const { payout, reference, id } = await accepted(channel);
    await standIn.plant({ transfer: reference, set: { amount: '9', state: 'paid' } });
    await shop.age(payout, 1);
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'different' } });
    await shop.admin.post(`/payouts/${id}/mark-paid`, { evidence: 'The rest was sent by hand' });

    await standIn.sendWebhook(reference, { state: 'paid', amount: '9' });
    expect((await shop.admin.get(`/payouts/${id}`)).events.at(-1).kind).toBe('notice');
    expect(await shop.casesOf(payout)).toEqual([]);

    await standIn.sendWebhook(reference, { state: 'paid', amount: '8' });
    await shop.caseWhen(payout, {
      kind: 'payout_contradicted',
      details: { gateway_amount: expect.stringMatching(/^8/) },
    });
  });

  test('an answer that differed is not outweighed by a later one that agrees', async () => {
    const channel = await shop.addChannel('tetheru');
    const { payout, reference } = await accepted(channel);
    await channel.standIn.plant({ transfer: reference, set: { amount: '9' } });
    await shop.age(payout, 1);
    await shop.caseWhen(payout, { kind: 'payout_unresolved', details: { doubt: 'different' } });

    await channel.standIn.plant({ transfer: reference, set: { amount: '10', state: 'paid' } });
    await shop.age(payout, 1);
    await expect.poll(async () => (await shop.admin.get(`/payouts/${payout.id}`)).gateway_status).toBe('SUCCESS');
    expect(await shop.casesOf(payout)).toMatchObject([
      { details: { status: 'accepted', gateway_amount: '9.0000 USDT' } },
    ]);
  });

  test('a notice that comes after the query brings the hash and the fee, once', async () => {
    const channel = await shop.addChannel('tetheru');
    const { standIn } = channel;
    await standIn.misbehave({ dropWebhooks: true, replies: [{ operation: 'payout', fault: 'drop' }] });
    const payout = await shop.admin.post('/payouts', channel.request());
    await expect.poll(() => channel.transfersOf(payout)).toHaveLength(1);
    await standIn.finishPayout(payout.reference);
    expect(await shop.when(payout, 'paid')).toMatchObject({ tx_hash: null, gateway_fee: null });

    await standIn.behave();
    await standIn.sendWebhook(payout.reference, { times: 2 });
    const [{ txHash }] = await channel.transfersOf(payout);
    expect((await shop.admin.get(`/payouts/${payout.id}`)).tx_hash).toBe(txHash);

    // TetherU's own notices name no fee.
    const withFee = { state: 'paid', reference: payout.reference, fee: { amount: '1', currency: 'USDT' } };
    for (const rawStatus of ['2', 'SUCCESS']) {
      await inTransaction(shop.db, (trx) => receivePayoutNotice(trx, channel.id, { ...withFee, rawStatus }));
    }
    expect(await shop.accountBalance(`channel:${channel.id}`)).toBe('77.00');
  });

  test('a channel whose settings have become unusable fails what is unsent, and holds what is sent', async () => {
    const channel = await shop.addChannel('uugate');
    const { buyer, payout: sent } = await accepted(channel);
    const unsent = await buyer.withdraw(channel, { amount: '140.00' });
    const sealed_settings = shop.site.vault.sealJson({});
    await shop.db.updateTable('channels').set({ sealed_settings }).where('id', '=', channel.id).execute();

    await shop.admin.post(`/payouts/${unsent.id}/approve`);
    expect((await shop.when(unsent, 'failed')).problem).toContain('the channel cannot be used');
    await shop.age(sent, 6 * 60);
    await shop.caseWhen(sent, { kind: 'payout_unresolved' });
    expect(await buyer.balance()).toBe('930.00');
    expect((await buyer.get('/withdrawal-channels')).items.map(({ id }) => id)).not.toContain(channel.id);
  });

  test('a notice of a payout that we never sent is a case', async () => {
    const channel = await shop.addChannel('tetheru');
    const { id, reference } = await accepted(channel);
    await shop.db
      .updateTable('payouts')
      .set({ submitted_at: new Date(), channel_id: 1 })
      .where('id', '=', id)
      .execute();
    await channel.standIn.sendWebhook(reference);
    expect(await shop.casesOf({ reference: `${channel.id}:${reference}` })).toMatchObject([
      { kind: 'payout_unexpected' },
    ]);
  });

  test('turning a channel off stops a payout that is not sent yet', async () => {
    const channel = await shop.addChannel('uugate');
    const buyer = await shop.addBuyer();
    const payout = await buyer.withdraw(channel, { amount: '140.00' });
    await shop.admin.put(`/payout-channels/${channel.id}`, { is_enabled: false, exchange_rate: '7' });
    await shop.admin.post(`/payouts/${payout.id}/approve`);

    expect((await shop.when(payout, 'failed')).submitted_at).toBeNull();
    expect(await buyer.balance()).toBe('1000.00');
  });
});

describe('a Pay Protocol refund', () => {
  test.each(['rejected', 'pending'])("is not failed by a %s one from the gateway's console", async (state) => {
    const channel = await shop.addChannel('payprotocol');
    const { standIn } = channel;
    const buyer = await shop.addBuyer();
    const payment = await shop.topUpThrough(channel, buyer, '70.00');

    const { client } = connectChannel(shop.site, await readChannel(shop.db, channel.id));
    const byHand = { reference: 'BYHAND', refundOf: payment.reference, amount: '5', network: 'TRC20', address: TRON };
    const older = (await client.payouts.submit({ ...byHand, webhookUrl: channel.webhook_url })).value.gatewayId;
    if (state === 'rejected') await standIn.finishPayout(older, 'rejected');

    await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'unavailable', times: 1 }] });
    const ours = await shop.admin.post('/payouts', channel.request({ payment_id: payment.id, amount: '35.00' }));
    await shop.when(ours, 'unknown');
    await shop.age(ours, 16);
    await shop.caseWhen(ours, { kind: 'payout_unresolved' });

    if (state === 'pending') {
      const reply = await shop.admin.send('POST', `/payouts/${ours.id}/mark-failed`, { evidence: 'A guess' });
      expect(reply.body.error_code).toBe('still_in_progress');
      await standIn.finishPayout(older, 'rejected');
    }
    await checkPayout(shop.site, ours.reference);
    expect(await shop.when(ours, 'unknown')).toMatchObject({ gateway_id: null });
    expect(await buyer.balance()).toBe('1035.00');
  });

  test("is one at a time, within the payment, and never takes an earlier refund's result", async () => {
    const channel = await shop.addChannel('payprotocol');
    const { standIn } = channel;
    const buyer = await shop.addBuyer();
    const payment = await shop.topUpThrough(channel, buyer, '70.00');
    const refund = (fields) =>
      shop.admin.send('POST', '/payouts', channel.request({ payment_id: payment.id, ...fields }));

    expect((await refund({ amount: '70.01' })).body.error_code).toBe('refund_too_large');
    expect((await refund({ buyer_id: (await shop.addBuyer()).id })).status).toBe(400);
    const first = await shop.when((await refund({ amount: '35.00' })).body, 'accepted');
    expect((await refund({ amount: '35.00' })).body.error_code).toBe('refund_open');
    await standIn.finishPayout(first.gateway_id, 'rejected');
    await shop.when(first, 'failed');

    // The second never reaches the gateway, so a query by the payment finds only the first, which failed.
    await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'unavailable', times: 1 }] });
    const second = await shop.when((await refund({ amount: '35.00' })).body, 'unknown');
    await standIn.sendWebhook(first.gateway_id);
    await shop.age(second, 16);
    await shop.caseWhen(second, { kind: 'payout_unresolved', details: { status: 'unknown' } });
    await shop.admin.post(`/payouts/${second.id}/mark-failed`, { evidence: 'Not in the console' });

    const third = await shop.when((await refund({ amount: '70.00' })).body, 'accepted');
    await standIn.finishPayout(third.gateway_id);
    expect(await shop.when(third, 'paid')).toMatchObject({ kind: 'refund', payment_id: payment.id });
    expect(await channel.transfersOf(payment)).toMatchObject([
      { kind: 'refund', state: 'rejected' },
      { kind: 'refund', state: 'paid' },
    ]);
    expect((await refund({ amount: '1.00' })).body.error_code).toBe('refund_too_large');
    expect(await buyer.balance()).toBe('1000.00');
  });
});

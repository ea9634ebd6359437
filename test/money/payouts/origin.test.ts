import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { coinsFor } from '../../../activities/money/payouts/quote.js';
import { postTransfer } from '../../../activities/platform/ledger/ledger.js';
import { attemptOn, paymentOf } from '../../support/gateways.js';
import { addManualProduct } from '../../support/goods.js';
import { startPayoutSite } from './support.js';

let shop;
let channel;
let operator;
let goods;

beforeAll(async () => {
  shop = await startPayoutSite();
  channel = await shop.addChannel('uugate');
  operator = await shop.addOperator('operator');
  goods = await addManualProduct(shop, { price: '70.00', stock: 100 });
  await shop.admin.put('/settings/payouts', { approval_above: '10000.00' });
});
afterAll(() => shop.stop());
afterEach(() => shop.expectCleanBooks());

const adjust = (by, { id }, amount) =>
  by.post(`/buyers/${id}/wallet/adjustments`, { amount, reason: 'Goodwill', idempotency_key: randomUUID() });

const withdraw = async (buyer, amount = '70.00') =>
  shop.admin.get(`/payouts/${(await buyer.withdraw(channel, { amount })).id}`);

const isFree = async (buyer, amount) =>
  !(await buyer.post('/withdrawals/quote', { channel_id: channel.id, amount })).needs_approval;

async function expectOwnerOnly(payout, origin) {
  expect(payout).toMatchObject({ status: 'awaiting_approval', needs_owner: true, origin });
  const refused = await operator.send('POST', `/payouts/${payout.id}/approve`);
  expect(refused.status).toBe(403);
  expect(await channel.transfersOf(payout)).toEqual([]);
}

const unbacked = (reason, amount = '70.00') => ({
  owner_reasons: ['unbacked_money'],
  sources: [{ reason, amount, needs_owner: true }],
});

/** Returns the path of the paid order's line. */
async function buy(buyer) {
  const items = [{ sku_id: goods.skuId, quantity: 1 }];
  const { order_no } = await buyer.post('/orders', { items, idempotency_key: randomUUID() });
  const { lines } = await buyer.post(`/orders/${order_no}/pay`);
  const line = shop.db.selectFrom('order_lines').select('id').where('line_no', '=', lines[0].line_no);
  return `/lines/${(await line.executeTakeFirstOrThrow()).id}`;
}

test('an operator who creates a buyer, credits it and withdraws as it cannot approve, and an owner sees why', async () => {
  const account = { email: 'puppet@example.com', password: 'known to the operator' };
  const puppet = await operator.post('/buyers', account);
  await adjust(operator, puppet, '7201.00');
  const asPuppet = shop.shop((await shop.shop().post('/sign-in', account)).token);
  const { id } = await asPuppet.post('/withdrawals', channel.request({ amount: '7000.00' }));

  const payout = await shop.admin.get(`/payouts/${id}`);
  const by = operator.username;
  await expectOwnerOnly(payout, {
    owner_reasons: ['unbacked_money', 'operator_access'],
    sources: [{ reason: 'adjustment', amount: '7000.00', by, memo: 'Goodwill' }],
    access: [{ action: 'POST /buyers', by }],
  });
  expect((await operator.send('POST', `/payouts/${id}/approve`)).body.error_code).toBe('owner_required');
  expect(await shop.casesOf(payout)).toMatchObject([
    { details: { needs_owner: true, unbacked_amount: '7000.00', money_from: `7000.00 adjustment by ${by}` } },
  ]);

  await shop.admin.post(`/payouts/${id}/approve`);
  await shop.when(payout, 'accepted');
});

describe('filling a wallet', () => {
  test("a gateway's money is free to leave, up to the cent at which an operator's begins", async () => {
    const buyer = await shop.addBuyer(null);
    await adjust(operator, buyer, '5.00');
    await shop.topUpThrough(channel, buyer, '70.00');

    expect([await isFree(buyer, '70.00'), await isFree(buyer, '70.01')]).toEqual([true, false]);
    expect((await withdraw(buyer)).origin).toEqual({
      owner_reasons: [],
      sources: [{ reason: 'payment', amount: '70.00', needs_owner: false, by: null, memo: expect.any(String) }],
      access: [],
    });
    await expectOwnerOnly(await withdraw(buyer, '5.00'), unbacked('adjustment', '5.00'));
  });

  test('a payment confirmed by hand', async () => {
    const buyer = await shop.addBuyer(null);
    const payment = await paymentOf(shop, await buyer.post('/top-ups', attemptOn(channel, { amount: '70.00' })));
    await operator.post(`/payments/${payment.id}/confirm`, { received: payment.due, reason: 'I saw it' });
    await expectOwnerOnly(await withdraw(buyer), unbacked('payment'));
  });

  test('any credit of a kind that is not known, such as a gift card', async () => {
    const buyer = await shop.addBuyer(null);
    const credit = { key: randomUUID(), from: 'write_offs', to: `wallet:${buyer.id}`, amount: '70.00' };
    await postTransfer(shop.db, { ...credit, reason: 'a_new_way' });
    await expectOwnerOnly(await withdraw(buyer), unbacked('a_new_way'));
  });

  test('neither a refund, a canceled withdrawal nor spending real money beside it makes a credit free', async () => {
    const buyer = await shop.addBuyer(null);
    await adjust(operator, buyer, '70.00');
    await shop.admin.post(`${await buy(buyer)}/cancel`, { reason: 'Sold out' });
    await buyer.post(`/withdrawals/${(await withdraw(buyer)).reference}/cancel`);
    expect(await isFree(buyer, '1.00')).toBe(false);

    await adjust(shop.admin, buyer, '70.00');
    await buy(buyer);
    await expectOwnerOnly(await withdraw(buyer), unbacked('adjustment'));
  });

  test('a credit that was spent or taken back leaves later money free', async () => {
    const buyer = await shop.addBuyer(null);
    await adjust(operator, buyer, '70.00');
    await buy(buyer);
    await adjust(shop.admin, buyer, '70.00');
    await adjust(operator, buyer, '700.00');
    await adjust(operator, buyer, '-700.00');
    expect(await isFree(buyer, '70.00')).toBe(true);
  });

  test("an operator's refund is free for goods that never came, and not for delivered ones", async () => {
    const buyer = await shop.addBuyer('70.00');
    await operator.post(`${await buy(buyer)}/cancel`, { reason: 'Sold out' });
    expect(await isFree(buyer, '70.00')).toBe(true);

    const line = await buy(buyer);
    await operator.post(`${line}/deliver`, { payload: 'The goods' });
    await operator.post(`${line}/refund`, { amount: '70.00', reason: 'A friend', idempotency_key: randomUUID() });
    await expectOwnerOnly(await withdraw(buyer), unbacked('refund'));
  });

  test('a payout that an operator marked failed', async () => {
    const buyer = await shop.addBuyer('70.00');
    const first = await shop.when(await withdraw(buyer), 'accepted');
    await channel.standIn.finishPayout(first.reference, 'failed');
    await shop.caseWhen(first, { kind: 'payout_unresolved' });
    await operator.post(`/payouts/${first.id}/mark-failed`, { evidence: 'Trust me' });
    await expectOwnerOnly(await withdraw(buyer), unbacked('payout_release'));
  });

  test('an upgrade finds in the audit log who made earlier adjustments', async () => {
    const buyer = await shop.addBuyer('70.00');
    await adjust(operator, buyer, '70.00');
    const migration = new URL('../../../activities/platform/db/migrations/0100-money-origin.sql', import.meta.url);
    const [backfill] = /insert into transfer_authors[^;]+/.exec(readFileSync(migration, 'utf8'));

    await shop.db.deleteFrom('transfer_authors').execute();
    expect(await isFree(buyer, '70.00')).toBe(false);
    await sql.raw(backfill).execute(shop.db);
    expect([await isFree(buyer, '70.00'), await isFree(buyer, '70.01')]).toEqual([true, false]);
  });
});

describe('entering a wallet', () => {
  test.each([
    ['POST', '/password', { password: 'known to the operator' }],
    ['PATCH', '', { email: 'operators-own@example.com' }],
    ['POST', '/credential', undefined],
  ])('%s /buyers/:id%s', async (method, rest, body) => {
    const buyer = await shop.addBuyer();
    await operator.patch(`/buyers/${buyer.id}`, { name: 'Harmless', status: 'active' });
    expect(await isFree(buyer, '70.00')).toBe(true);

    expect((await operator.send(method, `/buyers/${buyer.id}${rest}`, body)).status).toBe(200);
    await expectOwnerOnly(await withdraw(await shop.signInAs(buyer.id)), {
      owner_reasons: ['operator_access'],
      access: [{ action: `${method} /buyers/:id${rest}`, by: operator.username }],
    });
  });

  test('a payout whose address an operator names, from a wallet or the house, even with a second operator', async () => {
    const colleague = await shop.addOperator('operator');
    for (const source of [{}, { buyer_id: (await shop.addBuyer()).id }]) {
      const payout = await colleague.post('/payouts', channel.request({ ...source, amount: '1.00' }));
      await expectOwnerOnly(payout, { owner_reasons: ['operator_request'] });
    }
  });
});

describe('the coins that are sent', () => {
  test.each([
    ['3500.00', '700000', 'BTC', '0.005'],
    ['0.05', '700000', 'BTC', '0.00000007'],
    ['70.00', '7', 'USDT', '10.00'],
    ['0.04', '7.2', 'USDT', '0.0056'],
    ['36.04', '7.2', 'USDT', '5.0056'],
    ['1.00', '15000', 'USDT', '0'],
  ])('%s at %s for one %s is %s', (amount, rate, coin, coins) => {
    expect(coinsFor(amount, rate, coin)).toBe(coins);
  });

  test('a withdrawal through a channel in BTC sells what it is worth, and no more', async () => {
    const bitcoin = await shop.addChannel('1bitpay', { exchange_rate: '700000' });
    await shop.admin.patch(`/channels/${bitcoin.id}`, { settings: { coin: 'BTC' } });

    const payout = await (await shop.addBuyer('3500.00')).withdraw(bitcoin, { amount: '3500.00' });

    expect(await shop.when(payout, 'accepted')).toMatchObject({ send_amount: '0.005', send_currency: 'BTC' });
    expect((await bitcoin.transfersOf(payout)).map(({ amount }) => Number(amount))).toEqual([0.005]);
  });

  test('the refunds of a payment come to at most what came', async () => {
    await shop.admin.patch(`/channels/${channel.id}`, { exchange_rate: '7.2' });
    const buyer = await shop.addBuyer(null);
    const payment = await shop.topUpThrough(channel, buyer, '100.00');
    const plan = { channel_id: channel.id, payment_id: payment.id };
    expect((await shop.admin.post('/payouts/quote', { ...plan, amount: '100.00' })).send_amount).toBe('13.8889');

    const part = await shop.admin.post('/payouts', channel.request({ ...plan, amount: '28.00' }));
    await shop.when(part, 'accepted');
    await channel.standIn.finishPayout(part.reference);
    expect((await shop.when(part, 'paid')).send_amount).toBe('3.89');
    expect((await shop.admin.post('/payouts/quote', { ...plan, amount: '72.00' })).send_amount).toBe('9.9989');
  });
});

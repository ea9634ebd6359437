import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { payerOf } from '../../support/gateways.js';
import { addManualProduct } from '../../support/goods.js';
import { addMember, creditBuyerOf, guestOf, item, liftCheckoutCaps, outcomeOf } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';
import { ETHEREUM, startPayoutSite } from './support.js';

let shop;
let channel;
let goods;
let operator;

beforeAll(async () => {
  shop = await startPayoutSite();
  channel = await shop.addChannel('uugate', { is_offered_to_buyers: false, exchange_rate: '6', fee_fixed: '5.00' });
  goods = await addManualProduct(shop, { price: '70.00' });
  operator = await shop.addOperator('operator');
  await liftCheckoutCaps(shop);
  await shop.admin.put('/settings/payouts', { approval_above: '1000.00' });
});
afterAll(() => shop.stop());
afterEach(() => shop.expectCleanBooks());

async function newOrder(buyer = guestOf(shop)) {
  const order = await buyer.buy([item(goods)]);
  const row = shop.db.selectFrom('orders').selectAll().where('order_no', '=', order.order_no);
  const { id, buyer_id } = await row.executeTakeFirstOrThrow();
  return { order, id, buyer_id, guest: payerOf(shop, order), seen: () => shop.admin.get(`/orders/${id}/guest-refund`) };
}

async function owedOrder() {
  const made = await newOrder();
  await made.guest.post('/cancel');
  await creditBuyerOf(shop, made.order, '70.00');
  return made;
}

function request(fields?) {
  const { amount: _all, ...rest } = channel.request(fields);
  return rest;
}

test('a refunded guest names an address, and gets back the coins that they sent, once', async () => {
  const { id, guest, seen } = await newOrder();
  const { reference } = await guest.start(channel);
  await eventually(() => channel.standIn.pay(reference));
  await expect.poll(async () => (await guest.get('')).status).toBe('fulfilling');
  await operator.post(`/lines/${(await shop.admin.get(`/orders/${id}`)).lines[0].id}/cancel`, { reason: 'Sold out' });
  expect([(await guest.get('/refund')).owed, (await seen()).owed]).toEqual(['70.00', '70.00']);

  expect(outcomeOf(await guest.send('POST', '/refund', request({ address: ETHEREUM })))).toBe('400 invalid_address');
  const mistaken = await guest.post('/refund', request());
  await guest.post(`/refund/${mistaken.reference}/cancel`);

  const asked = request();
  const payout = await guest.post('/refund', asked);
  expect(payout).toMatchObject({ kind: 'refund', status: 'awaiting_approval', fee: '0.00', send_amount: '10.00' });
  expect((await guest.post('/refund', asked)).id).toBe(payout.id);
  expect(outcomeOf(await guest.send('POST', '/refund', request()))).toBe('409 nothing_owed');

  expect(outcomeOf(await operator.send('POST', `/payouts/${payout.id}/approve`))).toBe('403 owner_required');
  await shop.admin.post(`/payouts/${payout.id}/approve`);
  await shop.when(payout, 'accepted');
  await channel.standIn.finishPayout(payout.reference);
  await shop.when(payout, 'paid');
  for (const view of [await guest.get('/refund'), await seen()]) {
    expect(view).toMatchObject({ owed: '0.00', payouts: [{ status: 'paid' }, { status: 'canceled' }] });
  }
});

test("a link reaches neither a member's wallet, nor money for an unpaid order, nor another guest's", async () => {
  const member = await newOrder(await addMember(shop));
  expect(outcomeOf(await member.guest.send('POST', '/refund', request()))).toBe('404 not_found');
  expect(await member.seen()).toMatchObject({ owed: '0.00', payouts: [] });

  const unpaid = await newOrder();
  await creditBuyerOf(shop, unpaid.order, '10.00');
  expect(outcomeOf(await unpaid.guest.send('POST', '/refund', request()))).toBe('409 nothing_owed');

  const { order, guest } = await owedOrder();
  const stranger = payerOf(shop, { ...order, token: unpaid.order.token });
  expect(outcomeOf(await stranger.send('POST', '/refund', request()))).toBe('404 not_found');
  const { reference } = await guest.post('/refund', request());
  expect(outcomeOf(await unpaid.guest.send('POST', `/refund/${reference}/cancel`))).toBe('404 not_found');
});

test('an operator records a refund made elsewhere, once, and it cannot also be sent', async () => {
  const { buyer_id, guest, seen } = await owedOrder();
  const path = `/guests/${buyer_id}/record-refund`;
  const record = (fields) =>
    operator.send('POST', path, { evidence: 'Alipay 123', idempotency_key: randomUUID(), ...fields });

  expect(outcomeOf(await record({ amount: '70.01' }))).toContain('insufficient_balance');
  expect((await record({ amount: '20.00' })).body).toEqual({ amount: '20.00', owed: '50.00' });
  const rest = { idempotency_key: randomUUID() };
  for (const { body } of await Promise.all([record(rest), record(rest)])) {
    expect(body).toEqual({ amount: '50.00', owed: '0.00' });
  }

  expect(outcomeOf(await guest.send('POST', '/refund', request()))).toBe('409 nothing_owed');
  expect((await seen()).refunded_elsewhere).toMatchObject([{ by: operator.username, evidence: 'Alipay 123' }, {}]);
  const shown = await guest.get('/refund');
  expect(shown.refunded_elsewhere).toMatchObject([{ amount: '20.00' }, { amount: '50.00' }]);
  expect(JSON.stringify(shown)).not.toContain('Alipay');
  expect((await shop.admin.get(`/audit-log?path=${path}&outcome=done`)).items).toHaveLength(3);
});

test("the owner is shown that an operator got the guest's link", async () => {
  const { id, guest } = await owedOrder();
  await operator.post(`/orders/${id}/link`);
  const payout = await guest.post('/refund', request());
  expect((await shop.admin.get(`/payouts/${payout.id}`)).origin).toMatchObject({
    owner_reasons: ['operator_access', 'guest_link'],
    access: [{ action: 'POST /orders/:id/link', by: operator.username }],
  });
});

test("a guest's money that an operator moves to a member needs an owner to leave", async () => {
  const { buyer_id } = await owedOrder();
  const member = await addMember(shop, { balance: '0' });
  await operator.post(`/guests/${buyer_id}/move-credit`, { member_email: member.email });

  const payout = await member.post('/withdrawals', (await shop.addChannel('uugate')).request());
  expect(await shop.admin.get(`/payouts/${payout.id}`)).toMatchObject({
    needs_owner: true,
    origin: { sources: [{ reason: 'guest_credit', by: operator.username }] },
  });
});

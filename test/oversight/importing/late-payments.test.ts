import { hash } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkPayment } from '../../../activities/money/payments/check.js';
import { expireOrderIfDue } from '../../../activities/trade/checkout/unpaid.js';
import { jsonClient, listen } from '../../support/http.js';
import { startSite } from '../../support/site.js';
import { LATER, ShopBuilder } from './old-shop.js';
import { moveIn, notesOf } from './support.js';

const KEY = 'epay-key';
const paidAtGateway = new Map();
const orders = {};
let shop;
let gateway;
let report;

const tradeOf = (out_trade_no, money) => ({ money, out_trade_no, pid: '1001', trade_no: `T${out_trade_no}` });
const statusOf = async ({ id }) => (await shop.admin.get(`/orders/${id}`)).status;

/** Epay's notice, whose fields are in the order that it signs them. */
function notify(path: string, number: string, money: string, key = KEY) {
  const fields = `${new URLSearchParams({ ...tradeOf(number, money), trade_status: 'TRADE_SUCCESS' })}`;
  return jsonClient(shop.url).send('GET', `${path}?${fields}&sign=${hash('md5', fields + key)}&sign_type=MD5`);
}

beforeAll(async () => {
  shop = await startSite({ worker: false });
  gateway = await listen(({ url }) => {
    const number = new URL(url, 'http://gateway').searchParams.get('out_trade_no');
    const money = paidAtGateway.get(number);
    return { body: { code: 1, status: money ? 1 : 0, ...tradeOf(number, money ?? '10.15') } };
  });

  const old = new ShopBuilder();
  const config_json = {
    gateway_url: gateway.url,
    merchant_id: '1001',
    merchant_key: KEY,
    notify_url: 'https://shop.example.com/paid',
  };
  for (const type of ['alipay', 'wxpay']) {
    old.add('payment_channels', {
      name: type,
      provider_type: 'epay',
      channel_type: type,
      is_active: true,
      config_json,
    });
  }

  const sku = old.sku(old.product('cards'), '10.00');
  const open = { channel_id: 2, amount: 10.15, fee_amount: 0.15, currency: 'CNY', status: 'pending' };
  for (const name of ['LATE', 'UNBORNE']) {
    const guest = old.guest('guest@example.com', 'password');
    orders[name] = old.order(guest, [{ sku, cards: [name] }], { status: 'pending_payment', expires_at: LATER });
    old.add('payments', { ...open, order_id: orders[name].id, gateway_order_no: name });
  }
  const payment_id = old.add('payments', { ...open, order_id: 0, gateway_order_no: 'TOPUP' }).id;
  old.add('wallet_recharge_orders', { user_id: old.member('a@example.com').id, payment_id, status: 'pending' });

  report = await moveIn(shop, old);
});

afterAll(async () => {
  await shop.expectCleanBooks();
  await Promise.all([shop.stop(), gateway.close()]);
});

test('money that came during the move pays its order once, though that has expired', async () => {
  expect(notesOf(report).watched_payment).toHaveLength(2);
  await expireOrderIfDue(shop.site, orders.LATE.order_no);
  paidAtGateway.set('LATE', '10.15');

  for (const _copy of [1, 2]) {
    expect(await notify('/api/v1/payments/callback', 'LATE', '10.15')).toMatchObject({ status: 200, body: 'success' });
    await checkPayment(shop.site, 'LATE');
  }
  expect(await statusOf(orders.LATE)).toBe('completed');
  expect(await shop.db.selectFrom('wallets').selectAll().where('balance', '>', '0').execute()).toEqual([]);
});

test('a notice that is forged, or that the gateway does not bear out, pays nothing', async () => {
  expect(await notify('/paid', 'UNBORNE', '10.15', 'another-key')).toMatchObject({ status: 400, body: 'fail' });
  expect(await (await fetch(`${shop.url}/paid`, { method: 'POST', body: 'x'.repeat(70_000) })).text()).toBe('fail');
  expect((await notify('/paid', 'UNBORNE', '10.15')).body).toBe('success');
  await checkPayment(shop.site, 'UNBORNE');
  expect(await statusOf(orders.UNBORNE)).toBe('pending_payment');
});

test('money for an old top-up is put before an operator', async () => {
  expect(notesOf(report).open_payment).toEqual(['TOPUP: 10.15 CNY, top-up by a@example.com']);
  expect((await notify('/paid', 'TOPUP', '10.15')).body).toBe('success');
  expect((await shop.admin.get('/cases?kind=stray_payment')).items).toMatchObject([
    { reason: expect.stringContaining('TOPUP') },
  ]);
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { startFakeSupplier } from '../../support/fake-supplier.js';
import { listen } from '../../support/http.js';
import { startMailServer } from '../../support/mail-server.js';
import { peerClient } from '../../support/peer.js';
import { deliveryOf, openCaseKinds, procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';
import { ShopBuilder } from './old-shop.js';
import { moveIn, notesOf } from './support.js';

let shop;
let supplier;
let peerSite;
let mailbox;
let peer;
let report;
let goods;
const orders = {};

const numberOf = (order) => `${order.order_no}-01`;
const asOrder = ({ id, order_no }) => ({ order_id: id, order_no });
const atSupplier = (order) => supplier.orders.filter(({ request }) => request.downstream_order_no === numberOf(order));

beforeAll(async () => {
  [shop, supplier, peerSite, mailbox] = await Promise.all([
    startSite({ worker: false }),
    startFakeSupplier(),
    listen(() => ({ body: { ok: true } })),
    startMailServer(),
  ]);

  const old = new ShopBuilder();
  const { from_address: from, ...smtp } = mailbox.settings;
  old.setting('smtp_config', { ...smtp, from, enabled: true, use_tls: false, use_ssl: false });

  const callback_url = `${shop.url}/hooks/our-own-path`;
  const connection = old.connection(supplier.url, supplier.credential, { callback_url, price_markup_percent: 50 });
  const syncing = old.connection(supplier.url, supplier.credential, {
    price_markup_percent: 50,
    auto_sync_price: true,
  });
  const resold = old.resell(connection, 'hand-priced', '10.00');
  goods = { resold, following: old.resell(syncing, 'following', '9.00', { cost: '6.00' }), connection, syncing };
  const cards = old.sku(old.product('cards'), '5.00');

  const reseller = old.member('reseller@example.com', { balance: '1000' });
  peer = peerClient(shop.url, old.credential(reseller));

  function order(name: string, line, status = 'fulfilling', callback_status = 'sent') {
    const request = { downstream_order_no: name, callback_url: peerSite.url, callback_status };
    orders[name] = old.order(reseller, [line], { status, request });
    return orders[name];
  }

  /** The supplier has charged for it, whatever the old shop knows. */
  function taken(name: string) {
    const json = { downstream_order_no: numberOf(order(name, { sku: resold })), callback_url };
    const { order_id, order_no } = supplier.take({ json });
    return { upstream_order_id: order_id, upstream_order_no: order_no, upstream_amount: 8 };
  }

  const accepted = taken('accepted');
  old.purchase(connection, orders.accepted, 'accepted', accepted);
  for (const status of ['failed', 'rejected']) {
    taken(status);
    old.purchase(connection, orders[status], status, { error_message: 'timeout' });
  }
  old.purchase(connection, order('pending', { sku: resold }, 'paid'), 'pending');
  order('neverQueued', { sku: resold }, 'paid');
  order('undelivered', { sku: cards, cards: ['RESERVED'], payload: null }, 'paid');
  order('outOfCards', { sku: cards }, 'paid');

  const finished = order('finished', { sku: resold, payload: 'OLD' }, 'delivered', 'failed');
  old.purchase(connection, finished, 'fulfilled', { upstream_order_id: 7, upstream_amount: 8 });
  old.purchase(connection, order('refunded', { sku: resold }, 'refunded'), 'failed');

  const guest = (name) => old.guest(`${name}@example.com`, 'password');
  const justNow = { created_at: new Date(), paid_at: new Date() };
  old.order(guest('finished'), [{ sku: cards, cards: ['MAILED-BEFORE'], payload: null }], justNow);
  const lines = [
    { sku: cards, cards: ['FIRST'] },
    { sku: cards, cards: ['SECOND'], payload: null },
  ];
  old.order(guest('half'), lines, { status: 'partially_delivered' });

  report = await moveIn(shop, old);
  for (const { id } of [connection, syncing]) await shop.admin.patch(`/connections/${id}`, { requests_per_minute: 0 });
  await shop.startWorker();
});

afterAll(async () => {
  await shop.expectCleanBooks();
  await Promise.all([shop.stop(), supplier.close(), peerSite.close(), mailbox.close()]);
});

test("an accepted purchase is delivered by the supplier's callback to the old path", async () => {
  const [theirs] = atSupplier(orders.accepted);
  const payload = supplier.deliver(theirs);
  expect(await supplier.callBack(theirs)).toMatchObject({ ok: true });
  expect((await deliveryOf(peer, asOrder(orders.accepted))).fulfillment.payload).toBe(payload);
});

test.each(['failed', 'pending', 'neverQueued'])('the %s purchase goes on under its old number, once', async (name) => {
  await procurementWhen(shop, asOrder(orders[name]), 'accepted');
  expect(atSupplier(orders[name])).toHaveLength(1);
});

test('a rejected purchase, which may have been charged, waits for an operator and then keeps its number', async () => {
  const { id } = await procurementWhen(shop, asOrder(orders.rejected), 'exception');
  expect(await openCaseKinds(shop, asOrder(orders.rejected))).toEqual(['purchase_failed']);

  await shop.admin.post(`/procurements/${id}/retry`, {});
  await procurementWhen(shop, asOrder(orders.rejected), 'accepted');
  expect(atSupplier(orders.rejected)).toHaveLength(1);
});

test('a paid line that held its cards is delivered, and one that had none waits for a person', async () => {
  expect((await peer.read(asOrder(orders.undelivered))).fulfillment.payload).toBe('RESERVED');
  const { items } = await shop.admin.get('/manual-deliveries');
  expect(items.map(({ line_no }) => line_no)).toEqual([numberOf(orders.outOfCards)]);
});

test('only unfinished orders cause a purchase, a callback or a mail', async () => {
  const calledBack = () => peerSite.requests.map(({ json }) => json.downstream_order_no).sort();
  await eventually(async () => {
    expect([calledBack(), mailbox.mails.length]).toEqual([['accepted', 'undelivered'], 1]);
    expect(await shop.db.selectFrom('outbox').select('workflow').execute()).toEqual([]);
  });

  const [{ to, text }] = mailbox.mails;
  expect([to, text.includes('SECOND'), text.includes('FIRST')]).toEqual([['half@example.com'], true, false]);
  expect(
    await shop.db.selectFrom('orders').select('notify_email').where('notify_email', 'is not', null).execute(),
  ).toHaveLength(1);
  expect(await shop.db.selectFrom('callbacks').select('order_id').execute()).toHaveLength(2);

  const asked = supplier.creates().map(({ json }) => json.downstream_order_no);
  expect(asked.sort()).toEqual(['failed', 'rejected', 'pending', 'neverQueued'].map((name) => numberOf(orders[name])));
  expect(await peer.read(asOrder(orders.finished))).toMatchObject({
    status: 'delivered',
    fulfillment: { payload: 'OLD' },
  });
  expect(notesOf(report)).toMatchObject({
    unsent_callback: [orders.finished.order_no],
    abandoned_purchase: [numberOf(orders.refunded)],
  });
});

test('a sync keeps hand-set prices and texts, and moves a price that followed the supplier', async () => {
  for (const { id } of [goods.connection, goods.syncing]) await shop.admin.post(`/connections/${id}/sync`, {});
  await eventually(async () => {
    const runs = await shop.db.selectFrom('catalog_runs').select('status').execute();
    expect(runs).toEqual([{ status: 'completed' }, { status: 'completed' }]);
  });

  const { items } = await peer.get('/products');
  const resold = items.filter(({ slug }) => slug !== 'cards');
  expect(resold.map(({ title, skus }) => [title['en-US'], ...skus.map((sku) => [sku.id, sku.price_amount])])).toEqual([
    ['following', [goods.following.id, '12.00']],
    ['hand-priced', [goods.resold.id, '10.00']],
  ]);
});

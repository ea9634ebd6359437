import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cancelLocally, learnOutcome } from '../../../activities/trade/procurement/cancellation.js';
import { pollSupplier } from '../../../activities/trade/procurement/poll.js';
import { submitPurchase } from '../../../activities/trade/procurement/submit.js';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { addPeer } from '../../support/peer.js';
import { openCaseKinds, openCasesOf, procurementWhen, sendCallback } from '../../support/procurement.js';
import { startSite } from '../../support/site.js';

// No worker runs: each test takes the workflows' steps itself.
let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

const siteAfter = (seconds) => ({ ...shop.site, now: () => new Date(Date.now() + seconds * 1000) });

async function ordered(settings = {}, fields = {}) {
  const supplier = await resellFromFake(shop, settings);
  onTestFinished(supplier.close);
  const peer = await addPeer(shop, { balance: fields.quantity > 100 ? '20000.00' : '1000.00' });
  const order = await peer.buy(supplier.skuId, fields);
  const lineNo = `${order.order_no}-01`;
  const { id, line_id } = await procurementWhen(shop, order, 'pending');

  return {
    supplier,
    peer,
    order,
    lineNo,
    normally: supplier.on.create,
    submit: (seconds = 0) => submitPurchase(siteAfter(seconds), lineNo),
    poll: () => pollSupplier(shop.site, lineNo),
    act: (name, body = {}) => shop.admin.send('POST', `/procurements/${id}/${name}`, body),
    purchases: async () => (await shop.admin.get(`/procurements/${id}`)).purchases,
    askToCancel: () =>
      shop.db
        .insertInto('cancellations')
        .values({ line_id, reason: 'Changed my mind', requested_by: 'buyer' })
        .execute(),
    async ledger() {
      const { timeline } = await shop.admin.get(`/orders/${order.order_id}`);
      return timeline.filter(({ kind }) => kind === 'ledger').map(({ outcome, amount }) => `${outcome} ${amount}`);
    },
  };
}

async function delivered(payload?, fields = {}) {
  const bought = await ordered({}, fields);
  await bought.submit();
  const [theirs] = bought.supplier.orders;
  bought.supplier.deliver(theirs, payload);
  await bought.supplier.callBack(theirs);
  return { ...bought, theirs };
}

const sentTo = (supplier, field) => supplier.creates().map(({ json }) => json[field]);
const GATEWAY_TIMEOUT = { status: 504, body: '<html>Gateway Time-out</html>' };

describe('the lease', () => {
  test.each([
    ['a 504', GATEWAY_TIMEOUT],
    ["a 504 in the protocol's envelope", refusal(504, 'internal_error')],
    ['a cut connection', 'drop'],
    ['a page', { body: '<html>Just a moment</html>' }],
  ])('after %s, neither a retry nor a cancel sends the number again until it ends', async (_, answer) => {
    const { supplier, lineNo, submit, act, askToCancel } = await ordered({ max_retries: 0 });
    supplier.on.create = () => answer;
    await submit();

    expect((await act('retry')).status).toBe(200);
    expect((await submit(2)).pause.reason).toContain('under way');
    await askToCancel();
    expect(await learnOutcome(siteAfter(25), lineNo)).toMatchObject({ waitMs: expect.any(Number) });
    expect(supplier.creates()).toHaveLength(1);

    await learnOutcome(siteAfter(41), lineNo);
    expect(sentTo(supplier, 'downstream_order_no')).toEqual([lineNo, lineNo]);
  });
});

describe('a second order under our number', () => {
  test('is a case, and its goods reach nobody', async () => {
    const { supplier, peer, order, theirs } = await delivered();
    await supplier.callBack(theirs, { order_id: 999, order_no: 'DJ999', fulfillment: { payload: 'SECOND' } });

    expect(await openCasesOf(shop, order)).toMatchObject([
      { kind: 'duplicate_purchase', details: { supplier_order_no: 'DJ999', recorded_supplier_order_id: 100 } },
    ]);
    expect((await peer.read(order)).fulfillment.payload).toBe('SECRET-DJ100');
  });

  test.each(['canceled', 'pending_payment'])('that is %s cost nothing, and changes nothing', async (status) => {
    const { supplier, order, theirs, ledger } = await delivered();
    await supplier.callBack(theirs, { order_id: 999, status });
    expect([await openCaseKinds(shop, order), await ledger()]).toEqual([
      [],
      ['purchase 10.00', 'supplier_charge 8.00'],
    ]);
  });
});

describe('an order that the supplier left unpaid', () => {
  const cancel = (theirs) => ({ body: { ok: true, status: Object.assign(theirs, { status: 'canceled' }).status } });

  async function leftUnpaid() {
    const bought = await ordered();
    const { supplier, normally } = bought;
    supplier.on.create = (request) => {
      supplier.take(request).status = 'pending_payment';
      supplier.on.create = normally;
      return 'drop';
    };
    await bought.submit();
    return bought;
  }

  test.each([
    ['is canceled there', cancel],
    ['has expired meanwhile', (theirs) => cancel(theirs) && refusal(409, 'cancel_not_allowed')],
  ])('books nothing, %s, and is bought under a new number', async (_, onCancel) => {
    const { supplier, lineNo, submit, purchases, ledger } = await leftUnpaid();
    supplier.on.cancel = onCancel;

    await submit(41);
    expect([supplier.orders[0].status, await ledger()]).toEqual(['canceled', ['purchase 10.00']]);

    await submit();
    expect(await purchases()).toMatchObject([
      { number: lineNo, status: 'refused', cost: null },
      { number: `${lineNo}-R1`, status: 'accepted', cost: '8.00' },
    ]);
  });

  test('keeps its number while it cannot be canceled, whatever a callback says', async () => {
    const { supplier, submit, purchases } = await leftUnpaid();
    supplier.on.cancel = () => GATEWAY_TIMEOUT;
    await supplier.callBack(supplier.orders[0], { amount: '8.00' });
    await submit(41);
    expect(await purchases()).toMatchObject([{ status: 'unknown', cost: null }]);
  });

  test('is ours if it is paid before our cancel', async () => {
    const { supplier, submit, purchases } = await leftUnpaid();
    supplier.on.cancel = (theirs) => supplier.deliver(theirs) && refusal(409, 'cancel_not_allowed');
    await submit(41);
    expect(await purchases()).toMatchObject([{ status: 'delivered', cost: '8.00' }]);
  });

  test('three times over is an exception', async () => {
    const { supplier, submit } = await ordered();
    supplier.on.cancel = cancel;
    supplier.on.create = (request) => ({
      body: supplier.viewOf(Object.assign(supplier.take(request), { status: 'pending_payment' })),
    });
    for (let attempt = 0; attempt < 3; attempt += 1) await submit();
    expect([(await submit()).state.status, supplier.orders.length]).toEqual(['exception', 3]);
  });
});

describe('"failed to create order"', () => {
  const FAILED = {
    status: 500,
    body: { ok: false, error_code: 'internal_error', error_message: 'failed to create order' },
  };

  test('is unknown once, and a refusal on the repeat, which frees a cancel', async () => {
    const { supplier, peer, lineNo, submit, purchases, askToCancel, ledger } = await ordered();
    supplier.on.create = () => FAILED;
    await submit();
    expect(await purchases()).toMatchObject([{ status: 'unknown' }]);

    await askToCancel();
    await learnOutcome(shop.site, lineNo);
    await cancelLocally(shop.site, lineNo);
    expect(await purchases()).toMatchObject([{ status: 'refused' }]);
    expect([await ledger(), await peer.balance()]).toEqual([['purchase 10.00', 'refund 10.00'], '1000.00']);
  });

  test('is a case if the supplier then says that it was paid', async () => {
    const { supplier, order, submit } = await ordered();
    supplier.on.create = (request) => supplier.take(request) && FAILED;
    await submit();
    await submit();
    await supplier.callBack(supplier.orders[0]);
    expect(await openCaseKinds(shop, order)).toEqual(['unwanted_delivery']);
  });

  test('no other 500 is a refusal, however often it comes', async () => {
    const { supplier, submit, purchases } = await ordered();
    supplier.on.create = () => refusal(500, 'internal_error');
    await submit();
    await submit(41);
    expect(await purchases()).toMatchObject([{ status: 'unknown', failures: 2 }]);
  });
});

describe('a write-off that says nothing was bought', () => {
  const WRITE_OFF = { reason: 'They found no order', nothing_bought: true };

  test('books no loss, until the supplier shows a charge', async () => {
    const { supplier, order, submit, act, ledger } = await ordered({ max_retries: 0 });
    supplier.on.create = (request) => supplier.take(request) && GATEWAY_TIMEOUT;
    await submit();
    await act('write-off', WRITE_OFF);
    expect([await ledger(), await openCaseKinds(shop, order)]).toEqual([['purchase 10.00', 'refund 10.00'], []]);

    for (const _ of [1, 2]) await supplier.callBack(supplier.orders[0]);
    expect((await ledger()).slice(2)).toEqual(['supplier_charge 8.00', 'write_off 8.00']);
    expect(await openCaseKinds(shop, order)).toEqual(['unwanted_delivery']);
  });

  test('is refused for a purchase that the supplier accepted', async () => {
    const { submit, act } = await ordered();
    await submit();
    expect(await act('write-off', WRITE_OFF)).toMatchObject({ status: 409, body: { error_code: 'purchase_accepted' } });
  });
});

test('a refund that shows only in its records is booked once, up to the charge', async () => {
  const { order, theirs, poll, purchases, ledger } = await delivered();
  const refund_records = [{ type: 'wallet', amount: '1.00' }, { amount: 'much' }, { type: 'manual', amount: '2.00' }];
  Object.assign(theirs, { status: 'partially_refunded', refunded_amount: '0.00', refund_records });
  await poll();
  await poll();
  expect(await purchases()).toMatchObject([{ refunded_amount: '3.00', refunded_outside_wallet: '2.00' }]);
  expect(await openCaseKinds(shop, order)).toEqual(['supplier_refund']);

  refund_records.push({ type: 'manual', amount: '500.00' });
  await poll();
  expect((await ledger()).slice(2)).toEqual(['supplier_refund 3.00', 'supplier_refund 5.00']);
});

test.each([
  ['has', true, ['completed', 'partially_refunded']],
  ['may lack', false, ['delivered', 'partially_refunded']],
])('a part refund is called back as such to a peer that %s the goods', async (_, wasTold, statuses) => {
  const receiver = await listen(() => ({ body: { ok: true } }));
  onTestFinished(receiver.close);
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop)];
  const order = await peer.buy(goods.skuId, { callback_url: receiver.url });
  if (wasTold) await sendCallback(shop, order);

  const [line] = (await shop.admin.get(`/orders/${order.order_id}`)).lines;
  await shop.admin.post(`/lines/${line.id}/refund`, { amount: '3.00', reason: 'Late', idempotency_key: randomUUID() });
  await sendCallback(shop, order);

  expect(receiver.requests.map(({ json }) => json.status)).toEqual(statuses);
  expect((await peer.read(order)).status).toBe('partially_refunded');
});

test('a supplier that refuses our callback URL is bought from without one, until the connection is tested', async () => {
  const { supplier, peer, lineNo, normally, submit } = await ordered({ max_retries: 0 });
  supplier.on.create = (request) =>
    request.json.callback_url ? refusal(400, 'invalid_callback_url') : normally(request);
  const buyAgain = async () => submitPurchase(shop.site, `${(await peer.buy(supplier.skuId)).order_no}-01`);

  expect((await submit()).pause).toBeUndefined();
  expect((await submit()).state).toMatchObject({ status: 'accepted', expectsCallback: false });
  expect(sentTo(supplier, 'downstream_order_no')).toEqual([lineNo, lineNo]);

  await buyAgain();
  await shop.admin.post(`/connections/${supplier.connectionId}/ping`);
  await buyAgain();
  expect(sentTo(supplier, 'callback_url').map(Boolean)).toEqual([true, false, false, true]);
});

describe('a short delivery', () => {
  test('is delivered, with a case that refunds the rest once', async () => {
    const { peer, order, act } = await delivered('ONE\r\n \n', { quantity: 5 });
    expect(await peer.read(order)).toMatchObject({ status: 'completed', fulfillment: { payload: 'ONE\r\n \n' } });

    const [found] = (await shop.admin.get(`/cases?order_id=${order.order_id}`)).items;
    expect(found).toMatchObject({ kind: 'short_delivery', details: { delivered: 1, amount: '40.00' } });
    expect(found.actions.map(({ name }) => name)).toEqual(['refund_missing', 'dismiss']);

    const replies = await Promise.all([shop.admin.send('POST', found.actions[0].path), act('refund-missing')]);
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect([await peer.balance(), await openCaseKinds(shop, order)]).toEqual(['990.00', []]);
  });

  test('is not refunded again when the one card that came is corrected', async () => {
    const { supplier, peer, order, theirs, act } = await delivered('BAD', { quantity: 5 });
    await act('refund-missing');
    supplier.deliver(theirs, 'GOOD');
    await act('take-correction');
    expect([await peer.balance(), await openCaseKinds(shop, order)]).toEqual(['990.00', []]);
  });

  test('counts what was refunded by hand meanwhile', async () => {
    const { peer, order, act } = await delivered('ONE\nTWO', { quantity: 5 });
    const [line] = (await shop.admin.get(`/orders/${order.order_id}`)).lines;
    await shop.admin.post(`/lines/${line.id}/refund`, { amount: '25.00', reason: 'Short', idempotency_key: 'a' });
    expect([(await act('refund-missing')).body.amount, await peer.balance()]).toEqual(['5.00', '980.00']);
  });
});

describe('a corrected delivery', () => {
  test("waits for an operator, and then is what the supplier shows, not a callback's word", async () => {
    const receiver = await listen(() => ({ body: { ok: true } }));
    onTestFinished(receiver.close);
    const { supplier, peer, order, theirs, act } = await delivered('BAD', { quantity: 2, callback_url: receiver.url });
    await sendCallback(shop, order);

    supplier.deliver(theirs, 'NEW-1\nNEW-2');
    await supplier.callBack(theirs, { fulfillment: { payload: 'STALE' } });
    expect((await peer.read(order)).fulfillment.payload).toBe('BAD');
    expect((await openCaseKinds(shop, order)).sort()).toEqual(['delivery_changed', 'short_delivery']);

    expect((await act('take-correction')).body).toEqual({ is_changed: true });
    await sendCallback(shop, order);
    expect(receiver.requests.map(({ json }) => json.fulfillment.payload)).toEqual(['BAD', 'NEW-1\nNEW-2']);

    await supplier.callBack(theirs, { fulfillment: { payload: 'STALE' } });
    expect(await openCaseKinds(shop, order)).toEqual([]);
  });

  test('takes nothing from the buyer when the supplier shows no goods', async () => {
    const { peer, order, theirs, act } = await delivered();
    theirs.fulfillment = null;
    expect((await act('take-correction')).body.error_code).toBe('not_delivered');
    expect((await peer.read(order)).fulfillment.payload).toBe('SECRET-DJ100');
  });
});

describe('2,000 cards of 8,500 characters', () => {
  const cards = Array.from({ length: 2000 }, (_, index) => String(index).padEnd(8500, 'x'));

  test.each(['reply', 'poll', 'callback'])('arrive by %s', async (way) => {
    const { supplier, peer, order, submit, poll } = await ordered({}, { quantity: 2000 });
    const payload = cards.join('\n');
    supplier.on.create = (request) => {
      const theirs = supplier.take(request);
      supplier.deliver(theirs, payload);
      return { body: way === 'reply' ? supplier.viewOf(theirs) : { ok: true, order_id: 100, status: 'paid' } };
    };

    await submit();
    if (way === 'poll') await poll();
    if (way === 'callback') await supplier.callBack(supplier.orders[0]);
    expect((await peer.read(order)).fulfillment?.payload === payload).toBe(true);
  });

  test('are refused to a peer before any charge, and the quantity that the refusal names is sold', async () => {
    const [peer, { skuId }] = [await addPeer(shop), await addCardProduct(shop, { count: 0, price: '0.10' })];
    for (let start = 0; start < cards.length; start += 100) {
      await shop.admin.post(`/skus/${skuId}/cards`, { cards: cards.slice(start, start + 100) });
    }

    const { status, body } = await peer.order(skuId, { quantity: 2000 });
    expect([status, body.error_code, await peer.balance()]).toEqual([400, 'bad_request', '1000.00']);
    await peer.buy(skuId, { quantity: Number(/about (\d+)/.exec(body.error_message)[1]) });
  });
});

test('a peer that breaks a quantity limit is told the limit, and pays nothing', async () => {
  const [peer, { skuId, productId }] = [await addPeer(shop), await addCardProduct(shop)];
  await shop.admin.patch(`/products/${productId}`, { min_quantity: 2, max_quantity: 3 });

  for (const [quantity, limit] of [
    [1, 2],
    [4, 3],
  ]) {
    expect(await peer.order(skuId, { quantity })).toMatchObject({
      status: 400,
      body: { error_code: 'bad_request', error_message: expect.stringMatching(`^quantity: .*\\b${limit}\\b`) },
    });
  }
  expect(await peer.balance()).toBe('1000.00');
});

test("a failed purchase's problem, timeline and case read in Chinese, with the goods by name", async () => {
  const { supplier, order, lineNo, submit } = await ordered({ name: '货源甲' });
  supplier.on.create = () => refusal(409, 'insufficient_stock');
  await submit();
  await submit();

  const { failure_reason_zh, purchases, events } = await procurementWhen(shop, order, 'exception');
  expect([failure_reason_zh, purchases[0].last_error_zh]).toEqual(['货源甲：对方库存不足。', '对方库存不足']);
  expect(events.map(({ detail_zh }) => detail_zh)).toEqual([
    `向 货源甲 采购 ${lineNo}：对方库存不足`,
    failure_reason_zh,
  ]);
  expect((await openCasesOf(shop, order))[0].reason_zh).toBe(`Goods（${lineNo}）采购失败。${failure_reason_zh}`);
});

test("callbacks are taken at the path of a connection's own URL, and at no other", async () => {
  const { supplier, peer, order, submit } = await ordered({ callback_url: `${shop.url}/old/receiver?site=1` });
  await submit();
  const [theirs] = supplier.orders;
  const card = supplier.deliver(theirs);

  const elsewhere = { ...theirs, request: { ...theirs.request, callback_url: `${shop.url}/other` } };
  expect((await supplier.callBack(elsewhere)).ok).not.toBe(true);
  expect(await supplier.callBack(theirs)).toEqual({ ok: true, message: 'received' });
  expect((await peer.read(order)).fulfillment.payload).toBe(card);
});

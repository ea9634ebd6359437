import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { addPeer } from '../../support/peer.js';
import {
  cancelUnanswered,
  deliveryOf,
  endLease,
  latch,
  movableClock,
  openCaseKinds,
  procurementWhen,
  wake,
} from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

const clock = movableClock();
let shop;
const suppliers = [];
beforeAll(async () => {
  shop = await startSite({ now: clock.now });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await Promise.all(suppliers.map((supplier) => supplier.close()));
  await shop.stop();
});

async function setUp(settings?) {
  const supplier = await resellFromFake(shop, settings);
  suppliers.push(supplier);
  return { supplier, peer: await addPeer(shop) };
}

async function acceptedOrder(settings?) {
  const { supplier, peer } = await setUp(settings);
  const order = await peer.buy(supplier.skuId);
  const procurement = await procurementWhen(shop, order, 'accepted');
  return { supplier, peer, order, procurement, theirs: supplier.orders[0] };
}

const payloadOf = async (peer, order) => (await deliveryOf(peer, order)).fulfillment.payload;
const numbersSentTo = (supplier) => supplier.creates().map(({ json }) => json.downstream_order_no);
const agree = (theirs) => ({ body: { ok: true, status: Object.assign(theirs, { status: 'canceled' }).status } });
const HTML = { status: 200, headers: { 'Content-Type': 'text/html' }, body: '<html>Just a moment</html>' };

describe.concurrent('callbacks', () => {
  test('one that comes before the reply delivers, and the reply then gives the cost', async () => {
    const { supplier, peer } = await setUp();
    supplier.on.create = async (request) => {
      const theirs = supplier.take(request);
      const reply = supplier.viewOf(theirs);
      supplier.deliver(theirs);
      await supplier.callBack(theirs);
      return { body: reply };
    };
    const order = await peer.buy(supplier.skuId);

    expect(await payloadOf(peer, order)).toBe('SECRET-DJ100');
    await expectDiscreetHistory(shop, `procurement-${order.order_no}-01`, ['SECRET-'], 'procurement-early-callback');
    expect((await procurementWhen(shop, order, 'delivered')).purchases).toMatchObject([
      { status: 'delivered', cost: '8.00' },
    ]);
  });

  test('twice, and out of order: the first delivery is final', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    supplier.deliver(theirs);

    const replies = await Promise.all([1, 2, 3].map(() => supplier.callBack(theirs)));
    replies.push(await supplier.callBack(theirs, { fulfillment: { payload: 'another' } }));
    replies.push(await supplier.callBack(theirs, { status: 'paid', fulfillment: null }));

    expect(replies).toEqual(Array(5).fill({ ok: true, message: 'received' }));
    expect(await peer.read(order)).toMatchObject({ status: 'completed', fulfillment: { payload: 'SECRET-DJ100' } });
  });

  test('a cancellation after the delivery refunds nobody, and is a case', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    supplier.deliver(theirs);
    await supplier.callBack(theirs);
    await supplier.callBack(theirs, { status: 'canceled' });

    expect([(await peer.read(order)).status, await peer.balance()]).toEqual(['completed', '990.00']);
    expect(await openCaseKinds(shop, order)).toEqual(['supplier_refund']);
  });

  test('never: polling finds the delivery', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    const card = supplier.deliver(theirs);
    await wake(shop, order);
    expect(await payloadOf(peer, order)).toBe(card);
    await expectDiscreetHistory(shop, `procurement-${order.order_no}-01`, [card], 'procurement-by-poll');
  });

  test('from another supplier, with a bad signature, or about another order: refused', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    const other = (await setUp()).supplier;
    const delivered = { status: 'completed', fulfillment: { payload: 'forged' } };

    const replies = [
      await supplier.callBack(theirs, delivered, other.credential),
      await supplier.callBack(theirs, delivered, { ...supplier.credential, api_secret: 'wrong' }),
      await supplier.callBack(theirs, { ...delivered, order_id: 999 }),
      await supplier.callBack(theirs, { ...delivered, downstream_order_no: 'a\0b' }),
      await supplier.callBack(theirs, { ...delivered, order_id: undefined }),
    ];
    expect(replies.map(({ ok }) => ok)).toEqual(Array(5).fill(false));
    expect((await peer.read(order)).status).toBe('fulfilling');
  });

  test('delivered without content is not delivered: the order is fetched', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    theirs.status = 'delivered';
    await supplier.callBack(theirs);
    await eventually(() => expect(supplier.requests.at(-1).url).toBe('/api/v1/upstream/orders/100'));
    expect((await peer.read(order)).status).toBe('fulfilling');

    supplier.deliver(theirs);
    await supplier.callBack(theirs, { fulfillment: null });
    expect(await payloadOf(peer, order)).toBe('SECRET-DJ100');
  });

  test('an early cancellation of an order whose payment failed refunds nobody', async () => {
    const { supplier, peer } = await setUp();
    supplier.on.create = async (request) => {
      await supplier.callBack(Object.assign(supplier.take(request), { status: 'canceled' }));
      return refusal(200, 'payment_failed');
    };
    await procurementWhen(shop, await peer.buy(supplier.skuId), 'exception');
    expect(await peer.balance()).toBe('990.00');
  });
});

describe.concurrent('unknown outcomes', () => {
  test.each([
    ['HTML', HTML],
    ['a cut connection', 'drop'],
    ['a 500', refusal(500, 'internal_error')],
  ])('a supplier that takes the order and answers %s is asked again under the same number', async (_, answer) => {
    const { supplier, peer } = await setUp();
    const normally = supplier.on.create;
    supplier.on.create = (request) => {
      supplier.deliver(supplier.take(request));
      supplier.on.create = normally;
      return answer;
    };
    const order = await peer.buy(supplier.skuId);
    await endLease(shop, order);

    expect(await payloadOf(peer, order)).toBe('SECRET-DJ100');
    expect(numbersSentTo(supplier)).toEqual(Array(2).fill(`${order.order_no}-01`));
  });

  test('when retries run out it is an exception, and a manual retry keeps the number', async () => {
    const { supplier, peer } = await setUp({ max_retries: 1 });
    const normally = supplier.on.create;
    const answers = [HTML, refusal(401, 'timestamp_expired')];
    supplier.on.create = () => answers.shift();
    const order = await peer.buy(supplier.skuId);
    await endLease(shop, order);

    const parked = await procurementWhen(shop, order, 'exception');
    expect(parked.purchases).toMatchObject([{ status: 'unknown', failures: 2 }]);
    expect(parked.events.map(({ outcome }) => outcome)).toEqual(['unknown', 'refused', 'exception']);

    supplier.on.create = normally;
    await shop.admin.post(`/procurements/${parked.id}/retry`);
    await procurementWhen(shop, order, 'accepted');
    expect(numbersSentTo(supplier)).toEqual(Array(3).fill(parked.line_no));
  });

  test('a late callback rescues an exception', async () => {
    const { supplier, peer } = await setUp({ max_retries: 0 });
    supplier.on.create = (request) => supplier.take(request) && HTML;
    const order = await peer.buy(supplier.skuId);
    await procurementWhen(shop, order, 'exception');

    supplier.deliver(supplier.orders[0]);
    await supplier.callBack(supplier.orders[0]);
    await expectDiscreetHistory(shop, `procurement-${order.order_no}-01`, ['SECRET-']);
    expect(await openCaseKinds(shop, order)).toEqual([]);
    expect((await procurementWhen(shop, order, 'delivered')).purchases[0].cost).toBe('8.00');
  });

  test('a repeat that finds a canceled order is a refusal, not a refund', async () => {
    const { supplier, peer } = await setUp();
    const normally = supplier.on.create;
    supplier.on.create = (request) => {
      supplier.take(request).status = 'canceled';
      supplier.on.create = normally;
      return 'drop';
    };
    const order = await peer.buy(supplier.skuId);
    await endLease(shop, order);
    const { purchases } = await procurementWhen(shop, order, 'exception');
    expect([purchases[0].status, await peer.balance()]).toEqual(['refused', '990.00']);
  });
});

describe.concurrent('pacing', () => {
  test('a 429 uses up no retry', async () => {
    const { supplier, peer } = await setUp({ max_retries: 0 });
    const normally = supplier.on.create;
    const limited = { status: 429, headers: { 'Retry-After': '1' }, body: { status_code: 429, msg: 'slow down' } };
    supplier.on.create = (request) => (supplier.creates().length <= 2 ? limited : normally(request));

    const { purchases } = await procurementWhen(shop, await peer.buy(supplier.skuId), 'accepted');
    expect(purchases).toMatchObject([{ failures: 0 }]);
  });

  test('purchases past the burst queue for their turns', async () => {
    const { supplier, peer } = await setUp();
    await shop.admin.patch(`/connections/${supplier.connectionId}`, { requests_per_minute: 1 });
    const orders = [await peer.buy(supplier.skuId), await peer.buy(supplier.skuId), await peer.buy(supplier.skuId)];

    const turns = await eventually(async () => {
      const ids = orders.map(({ order_id }) => order_id);
      const waiting = await shop.db
        .selectFrom('procurements')
        .select('turn_at')
        .where('order_id', 'in', ids)
        .where('turn_at', 'is not', null)
        .orderBy('turn_at')
        .execute();
      expect([waiting.length, supplier.orders.length]).toEqual([2, 1]);
      return waiting.map(({ turn_at }) => turn_at.getTime());
    });
    expect(turns[1] - turns[0]).toBeGreaterThan(55_000);
  });
});

describe.concurrent('cancellation', () => {
  const cancelsSentTo = (supplier) => supplier.requests.filter(({ url }) => url.endsWith('/cancel'));

  test('a refusal upstream changes nothing here, and names no supplier', async () => {
    const { supplier, peer, order, theirs } = await acceptedOrder();
    const { status, body } = await peer.cancel(order);

    expect([status, body.error_code, await peer.balance()]).toEqual([409, 'cancel_not_allowed', '990.00']);
    expect(body.error_message).not.toContain('Fake');
    await expectDiscreetHistory(shop, `cancellation-${order.order_no}-01`, [], 'cancellation-denied');

    supplier.deliver(theirs);
    await supplier.callBack(theirs);
    await procurementWhen(shop, order, 'delivered');
  });

  test('a refusal because the order is canceled already counts as a yes', async () => {
    const { peer, order, theirs } = await acceptedOrder();
    theirs.status = 'canceled';
    expect([(await peer.cancel(order)).body.status, await peer.balance()]).toEqual(['canceled', '1000.00']);
  });

  test('it waits for a purchase in flight, and does not overlap it', async () => {
    const { supplier, peer } = await setUp();
    const [normally, held] = [supplier.on.create, latch()];
    supplier.on.create = (request) => held.opened.then(() => normally(request));
    supplier.on.cancel = agree;
    const order = await peer.buy(supplier.skuId);
    await eventually(() => expect(supplier.creates()).toHaveLength(1));

    const canceling = peer.cancel(order);
    await eventually(async () => {
      const handle = shop.temporal.workflow.getHandle(`cancellation-${order.order_no}-01`);
      expect((await handle.query('status')).details).toContain('under way');
    });
    expect(await peer.balance()).toBe('990.00');

    held.open();
    await canceling;
    await procurementWhen(shop, order, 'canceled');
    expect([supplier.creates().length, cancelsSentTo(supplier).length, await peer.balance()]).toEqual([
      1,
      1,
      '1000.00',
    ]);
  });

  test('an unknown outcome is found out before any refund', async () => {
    const { supplier, peer } = await setUp({ max_retries: 0 });
    const normally = supplier.on.create;
    supplier.on.create = (request) => supplier.deliver(supplier.take(request)) && HTML;
    const order = await peer.buy(supplier.skuId);
    await procurementWhen(shop, order, 'exception');

    supplier.on.create = normally;
    await endLease(shop, order);
    await eventually(async () => expect((await peer.cancel(order)).status).toBe(409));
    expect([await payloadOf(peer, order), await peer.balance()]).toEqual(['SECRET-DJ100', '990.00']);
  });

  test('an exception with nothing bought is canceled without asking anyone', async () => {
    const { supplier, peer } = await setUp();
    supplier.on.create = () => refusal(409, 'insufficient_stock');
    const order = await peer.buy(supplier.skuId);
    await procurementWhen(shop, order, 'exception');

    expect([(await peer.cancel(order)).body.status, await peer.balance()]).toEqual(['canceled', '1000.00']);
    expect([cancelsSentTo(supplier), await openCaseKinds(shop, order)]).toEqual([[], []]);
    await expectDiscreetHistory(shop, `procurement-${order.order_no}-01`, []);
  });
});

test('a supplier that refunds instead of delivering is an exception, found by polling', async () => {
  const { peer, order, theirs } = await acceptedOrder({ callback_url: '' });
  Object.assign(theirs, { status: 'refunded', refunded_amount: '8.00' });

  const { purchases } = await procurementWhen(shop, order, 'exception');
  expect(purchases).toMatchObject([{ status: 'canceled', refunded_amount: '8.00' }]);
  expect([await openCaseKinds(shop, order), await peer.balance()]).toEqual([['purchase_failed'], '990.00']);
});

test('a cancel with no answer in ten seconds is a 500, and carries on', async () => {
  const { supplier, peer, order } = await acceptedOrder();
  supplier.on.cancel = () => HTML;
  expect(await cancelUnanswered(clock, peer, order, supplier)).toMatchObject({
    status: 500,
    body: { error_code: 'internal_error' },
  });
  expect(await peer.balance()).toBe('990.00');

  supplier.on.cancel = agree;
  await wake(shop, order);
  await procurementWhen(shop, order, 'canceled');
  expect(await peer.balance()).toBe('1000.00');
});

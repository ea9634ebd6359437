import { sql } from 'kysely';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { refusal } from '../../support/fake-supplier.js';
import { addCardProduct, connect, resell } from '../../support/goods.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { addPeer, topUp } from '../../support/peer.js';
import { deliveryOf, procurementWhen } from '../../support/procurement.js';
import { startSite } from '../../support/site.js';
import {
  casesOf as allCasesOf,
  reconcile as reconcileOn,
  resellOn,
  skipWaitsBetweenLooks,
  valuesOf,
} from './support.js';

let shop;
let from;
beforeAll(async () => {
  shop = await startSite();
  await skipWaitsBetweenLooks(shop);
});
afterAll(() => shop.stop());

// A test sees nothing of the earlier ones' suppliers, purchases and cases.
beforeEach(async () => {
  await sql`update connections set status = 'disabled'`.execute(shop.db);
  from = new Date().toISOString();
});

const reconcile = (request = {}) => reconcileOn(shop, { from, ...request });
const casesOf = async (query?) => (await allCasesOf(shop, query)).filter(({ opened_at }) => opened_at >= from);

const writesTo = (supplier) =>
  supplier.requests.filter(({ method, url }) => method !== 'GET' && !url.endsWith('/ping'));

test('trade with a real site reconciles cleanly, and a top-up there is only noted', async () => {
  const supplier = await startSite({ worker: false });
  onTestFinished(() => supplier.stop());
  const connection = await connect(shop, supplier);
  const { skuId } = await resell(shop, connection, await addCardProduct(supplier));
  const peer = await addPeer(shop);

  const first = await reconcile();
  expect(valuesOf(first, 'unchecked')).toEqual([[`supplier:${connection.id}`, 'balance', null, '1000.00 CNY']]);

  for (const quantity of [1, 2]) await deliveryOf(peer, await peer.buy(skuId, { quantity }));
  const clean = await reconcile();
  expect(clean).toMatchObject({ matched: clean.total, findings: [] });
  expect(clean.parts).toMatchObject([
    { scope: 'purchases', matched: 2 },
    { scope: 'supplier_balance', matched: 1 },
    { scope: 'books', matched: expect.toSatisfy((rules) => rules >= 8) },
  ]);

  await topUp(supplier, connection.account.id, '500.00');
  expect((await reconcile()).findings).toMatchObject([{ outcome: 'noted', ours: '970.00 CNY', theirs: '1470.00 CNY' }]);
  expect((await reconcile()).findings).toEqual([]);
  expect(await casesOf()).toEqual([]);
});

test('each kind of discrepancy is found, gets one case, and is closed when gone', async () => {
  const { supplier, peer, buy } = await resellOn(shop);
  const plants = {
    status: { status: 'paid' },
    amount: { amount: '8.50' },
    currency: { currency: 'USD' },
    content: { fulfillment: { payload: 'SECRET-SWAPPED' } },
    record: { order_id: 999 },
    none: { amount: '8.0' },
  };
  const bought = {};
  for (const kind of Object.keys(plants)) bought[kind] = await buy();
  expect(await reconcile()).toMatchObject({ discrepant: 0, healed: 0 });

  const honest = supplier.orders.map((order) => ({ ...order }));
  for (const [kind, changes] of Object.entries(plants)) Object.assign(bought[kind].theirs, changes);
  supplier.balance = '940.00';
  await sql`update wallets set balance = balance + 1 where buyer_id = ${peer.id}`.execute(shop.db);

  const run = await reconcile();
  const planted = [
    [bought.status.number, 'status', 'delivered', 'paid'],
    [bought.amount.number, 'amount', '8.00', '8.50'],
    [bought.currency.number, 'currency', 'CNY', 'USD'],
    [bought.content.number, 'content', '12 characters', '14 characters'],
    [bought.record.number, 'record', 'delivered', 'not found'],
    [`supplier:${supplier.connectionId}`, 'balance', '952.00 CNY', '940.00 CNY'],
    ['Every wallet equals its entries', 'rule', null, `buyer ${peer.id} has 941.00, but entries for 940.00`],
  ].sort();
  expect(valuesOf(run)).toEqual(planted);
  expect(run).toMatchObject({ discrepant: 7, new_cases: 7, unchecked: 0 });

  const cases = await casesOf();
  expect(cases.map(({ details: d }) => [d.reference, d.aspect, d.ours, d.theirs]).sort()).toEqual(planted);
  expect(cases.find(({ details }) => details.aspect === 'amount')).toMatchObject({
    order_id: bought.amount.order.order_id,
    reason: expect.stringContaining('the amount is 8.00 by our records, and 8.50 by theirs'),
    reason_zh: expect.stringContaining('我方为 8.00，对方为 8.50'),
  });
  expect(JSON.stringify([run, cases])).not.toContain('SECRET-');
  await expectDiscreetHistory(shop, `reconciliation-${run.id}`, ['SECRET-'], 'reconciliation-with-discrepancies');

  // A narrower type looks at less, and closes nothing that it did not look at.
  const aspectsIn = async (type) => valuesOf(await reconcile({ type })).map(([, aspect]) => aspect);
  expect((await aspectsIn('status')).sort()).toEqual(['record', 'status']);
  expect((await aspectsIn('amount')).sort()).toEqual(['amount', 'balance', 'currency', 'record', 'rule']);
  expect(await reconcile()).toMatchObject({ discrepant: 7, new_cases: 0 });
  expect((await casesOf('status=all')).map(({ id }) => id)).toEqual(cases.map(({ id }) => id));

  for (const [index, order] of honest.entries()) supplier.orders[index] = order;
  supplier.balance = '952.00';
  await sql`update wallets set balance = balance - 1 where buyer_id = ${peer.id}`.execute(shop.db);
  expect((await reconcile()).findings).toEqual([]);
  expect(await casesOf()).toEqual([]);
  expect(writesTo(supplier)).toHaveLength(6);
});

test('a dismissed case stays closed until the difference changes', async () => {
  const { buy } = await resellOn(shop);
  const { theirs } = await buy();
  theirs.amount = '8.50';
  const [{ case_id }] = (await reconcile()).findings;
  await shop.admin.post(`/cases/${case_id}/dismiss`, { note: 'Agreed by mail' });

  expect((await reconcile()).findings).toMatchObject([{ outcome: 'discrepancy', case_id, case_status: 'closed' }]);
  expect(await casesOf()).toEqual([]);

  theirs.amount = '9.00';
  await reconcile();
  expect(await casesOf()).toMatchObject([{ details: { ours: '8.00', theirs: '9.00' } }]);
});

test('a missed delivery and a missed cancellation are healed, and a refund is booked with its own case', async () => {
  const { supplier, peer, buy } = await resellOn(shop);
  const [refunded, delivered, canceled] = [
    await buy(),
    await buy({ delivered: false }),
    await buy({ delivered: false }),
  ];

  // Left running, their own polls could get there first.
  for (const { line_no } of [delivered, canceled]) {
    await shop.temporal.workflow.getHandle(`procurement-${line_no}`).terminate();
  }
  const card = supplier.deliver(delivered.theirs);
  canceled.theirs.status = 'canceled';
  Object.assign(refunded.theirs, { status: 'partially_refunded', refunded_amount: '3.00' });

  const run = await reconcile();
  expect(valuesOf(run, 'healed')).toEqual(
    [
      [delivered.number, 'status', 'accepted', 'completed'],
      [canceled.number, 'status', 'accepted', 'canceled'],
    ].sort(),
  );
  expect(valuesOf(run)).toEqual([[refunded.number, 'refund', '0', '3.00']]);
  expect((await peer.read(delivered.order)).fulfillment.payload).toBe(card);
  expect(await peer.balance()).toBe('980.00');
  expect(await shop.temporal.workflow.getHandle(`procurement-${delivered.line_no}`).result()).toBe('delivered');

  expect((await reconcile()).findings).toEqual([]);
  const { case_id } = run.findings.find(({ aspect }) => aspect === 'refund');
  expect(await casesOf('status=all')).toMatchObject([{ id: case_id, kind: 'supplier_refund' }]);
  expect(writesTo(supplier)).toHaveLength(3);
});

test('only a refund to our wallet moves the balance that is expected', async () => {
  const { supplier, buy } = await resellOn(shop);
  const [partly, wholly] = [await buy(), await buy({ delivered: false })];
  await reconcile();

  const manual = (amount) => ({ type: 'manual', amount });
  const refund_records = [manual('2.00'), { type: 'wallet', amount: '1.00' }];
  Object.assign(partly.theirs, { status: 'partially_refunded', refunded_amount: '0.00', refund_records });
  supplier.balance = '985.00';

  // A callback does not say how the refund was paid.
  await supplier.callBack(Object.assign(wholly.theirs, { status: 'refunded', refund_records: [manual('8.00')] }));

  expect(valuesOf(await reconcile())).toEqual([[partly.number, 'refund', '0', '3.00']]);
  expect((await reconcile()).findings).toEqual([]);
});

test('a purchase whose outcome is unknown is reported under its own case, and is never bought again', async () => {
  const { supplier, peer } = await resellOn(shop);
  await shop.admin.patch(`/connections/${supplier.connectionId}`, { max_retries: 0 });
  await reconcile();
  supplier.on.create = (request) => {
    supplier.take(request);
    supplier.balance = '992.00';
    return { status: 502, body: 'Bad gateway' };
  };
  const { purchases } = await procurementWhen(shop, await peer.buy(supplier.skuId), 'exception');
  const writes = writesTo(supplier).length;

  // The balance may or may not have been charged, so it agrees.
  const run = await reconcile();
  expect(valuesOf(run)).toEqual([[purchases[0].number, 'outcome', 'unknown', null]]);
  expect(await casesOf()).toMatchObject([{ id: run.findings[0].case_id, kind: 'purchase_failed' }]);
  expect(writesTo(supplier)).toHaveLength(writes);
});

test('a look-up that fails is unchecked, and closes no case', async () => {
  const { supplier, buy } = await resellOn(shop);
  const [broken, silent, limited] = [await buy(), await buy(), await buy()];
  broken.theirs.amount = '8.50';
  await reconcile();

  const normally = supplier.on.read;
  const answers = [{ ...refusal(429, 'too_many_requests'), headers: { 'Retry-After': '3' } }];
  supplier.on.read = (order) => {
    if (order === broken.theirs) return refusal(500, 'internal_error');
    return (order === limited.theirs && answers.pop()) || normally(order);
  };
  silent.theirs.amount = undefined;

  const run = await reconcile();
  expect(run.parts[0]).toMatchObject({ total: 3, matched: 1, unchecked: 2, discrepant: 0 });
  expect(valuesOf(run, 'unchecked')).toEqual(
    [
      [broken.number, 'record', null, null],
      [silent.number, 'amount', '8.00', null],
    ].sort(),
  );
  expect(run.findings.find(({ aspect }) => aspect === 'record').note).toContain('HTTP 500');
  expect(await casesOf()).toMatchObject([{ subject: `${broken.number}/amount` }]);
});

test('a shortfall is not hidden by a later top-up, and ends when it is explained or accepted', async () => {
  const { supplier } = await resellOn(shop);
  const connection_id = supplier.connectionId;
  async function discrepanciesAt(balance) {
    supplier.balance = balance;
    return valuesOf(await reconcile({ connection_id })).map(([, , ours]) => ours);
  }
  await discrepanciesAt('1000.00');

  expect(await discrepanciesAt('990.00')).toEqual(['1000.00 CNY']);
  expect(await discrepanciesAt('1490.00')).toEqual(['1000.00 CNY']);

  const movement = { connection_id, amount: '500', note: 'Top-up', idempotency_key: 'once' };
  await shop.admin.post('/balance-movements', movement);
  await shop.admin.post('/balance-movements', movement);
  expect((await shop.admin.send('POST', '/balance-movements', { ...movement, amount: '5' })).status).toBe(409);
  expect((await shop.admin.get(`/balance-movements?connection_id=${connection_id}`)).items).toHaveLength(1);
  expect(await discrepanciesAt('1490.00')).toEqual(['1500.00 CNY']);

  const [{ id }, ...others] = await casesOf('status=all');
  expect(others).toEqual([]);
  await shop.admin.post(`/cases/${id}/dismiss`, { note: 'A fee for the top-up' });
  expect(await discrepanciesAt('1489.00')).toEqual(['1490.00 CNY']);
  expect(await discrepanciesAt('1490.00')).toEqual([]);
  expect(await casesOf()).toEqual([]);
});

import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openCase } from '../../../activities/platform/cases/cases.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { addMember, creditBuyerOf, guestOf, item, linkHolder, outcomeOf } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
let member;

beforeAll(async () => {
  shop = await startSite({ schedules: true });
  member = await addMember(shop);
});
afterEach(() => shop.expectCleanBooks());
afterAll(() => shop.stop());

const pay = { pay_from_wallet: true };
const dismiss = ({ id }) => shop.admin.send('POST', `/cases/${id}/dismiss`, { note: 'Known' });
const openCases = async (kind, subject) => (await shop.admin.get(`/cases?kind=${kind}&subject=${subject}`)).items;

async function afterCheck(kind, subject) {
  await shop.admin.post('/cases/check');
  return openCases(kind, subject);
}

test('the inbox is paged, filtered and counted, and keeps how a case was closed', async () => {
  for (const subject of ['a', 'b', 'c']) {
    await openCase(shop.db, { kind: 'stray_payment', subject, reason: { en: 'Odd', zh: '异常' } });
  }
  const subjects = async (query) =>
    (await shop.admin.get(`/cases?kind=stray_payment&${query}`)).items.map((one) => one.subject);

  const first = await shop.admin.get('/cases?kind=stray_payment&limit=2');
  expect(first.counts).toEqual({ open: 3, kinds: [{ kind: 'stray_payment', open: 3 }] });
  expect(await subjects(`before=${first.next_before}`)).toEqual(['a']);

  const { path } = first.items[0].actions[0];
  expect((await shop.admin.send('POST', path, { note: ' ' })).status).toBe(400);
  const closed = await shop.admin.post(path, { note: 'Seen' });
  expect(closed).toMatchObject({ status: 'closed', resolution: 'Seen', closed_by: expect.any(String), actions: [] });
  expect(await shop.admin.post(path, { note: 'Again' })).toEqual(closed);

  expect([await subjects(''), await subjects('status=closed')]).toEqual([['b', 'a'], ['c']]);
  expect(outcomeOf(await dismiss({ id: 999_999 }))).toBe('404 not_found');
});

test("the monitor's schedule opens a case for a manual line, which only its actions close", async () => {
  const goods = await addManualProduct(shop);
  const { order_no, lines } = await member.buy([item(goods), item(goods)], pay);
  await eventually(() => shop.temporal.schedule.getHandle('waystation-monitor').trigger());

  for (const [index, [name, body]] of [
    ['deliver', { payload: 'Done' }],
    ['cancel', { reason: 'None left' }],
  ].entries()) {
    const { line_no } = lines[index];
    await eventually(async () => expect(await openCases('manual_delivery', line_no)).toMatchObject([{ order_no }]));
    const [waiting] = await openCases('manual_delivery', line_no);

    expect(outcomeOf(await dismiss(waiting))).toBe('409 not_dismissable');
    await shop.admin.post(waiting.actions.find((action) => action.name === name).path, body);
    expect(await afterCheck('manual_delivery', line_no)).toEqual([]);
  }
});

test('low stock stays dismissed until it has been refilled', async () => {
  await shop.admin.put('/settings/monitor', { low_stock_threshold: 2 });
  const goods = await addCardProduct(shop, { count: 3 });
  const check = () => afterCheck('low_stock', goods.skuId);
  const refill = (...cards) => shop.admin.post(`/skus/${goods.skuId}/cards`, { cards });

  const unpaid = await member.buy([item(goods)]);
  expect(await check()).toEqual([]);
  await member.post(`/orders/${unpaid.order_no}/pay`);
  const [low] = await check();
  expect(low.details.stock).toBe(2);

  await member.buy([item(goods)], pay);
  expect(await check()).toMatchObject([{ id: low.id, details: { stock: 1 } }]);

  await Promise.all([dismiss(low), check()]);
  await member.buy([item(goods)], pay);
  expect(await check()).toEqual([]);

  await refill('R1', 'R2', 'R3');
  expect(await check()).toEqual([]);
  await member.buy([item(goods)], pay);
  expect(await check()).toHaveLength(1);

  await refill('R4');
  expect(await check()).toEqual([]);
});

test('a slow purchase is a case until it is delivered', async ({ onTestFinished }) => {
  const supplier = await resellFromFake(shop);
  onTestFinished(supplier.close);
  const [{ line_no }] = (await member.buy([item(supplier)], pay)).lines;
  await eventually(() => expect(supplier.orders).toHaveLength(1));
  expect(await afterCheck('purchase_slow', line_no)).toEqual([]);

  await shop.db
    .updateTable('procurements')
    .set({ created_at: new Date(Date.now() - 31 * 60_000) })
    .execute();
  expect(await afterCheck('purchase_slow', line_no)).toMatchObject([{ reason: expect.stringContaining('30 minutes') }]);

  supplier.deliver(supplier.orders[0]);
  await supplier.callBack(supplier.orders[0]);
  await eventually(async () => expect(await openCases('purchase_slow', line_no)).toEqual([]));
});

test("a guest's money shows on their order, and an operator moves it to a member once", async () => {
  const order = await guestOf(shop).buy([item(await addManualProduct(shop))]);
  const link = linkHolder(shop, order);
  const guestId = await creditBuyerOf(shop, order, '0.50');
  const check = () => afterCheck('guest_credit', guestId);

  expect(await check()).toEqual([]);
  await link.cancel();
  await dismiss((await check())[0]);
  expect(await check()).toEqual([]);

  await creditBuyerOf(shop, order, '4.00');
  const [credit] = await check();
  expect(credit.details).toEqual({ buyer_id: guestId, amount: '4.50' });
  expect((await link.read()).guest_credit).toBe('4.50');

  const heir = await addMember(shop, { balance: '0' });
  const move = async (member_email, path = credit.actions[0].path) =>
    outcomeOf(await shop.admin.send('POST', path, { member_email }));

  expect(await move('nobody@example.com')).toBe('404 not_found');
  expect(await move(heir.email, `/guests/${member.id}/move-credit`)).toBe('404 not_found');
  expect((await Promise.all([move(heir.email), move(heir.email.toUpperCase())])).sort()).toEqual([
    '409 no_credit',
    'ok',
  ]);

  expect([await heir.balance(), (await link.read()).guest_credit]).toEqual(['4.50', '0.00']);
  expect(await openCases('guest_credit', guestId)).toEqual([]);
});

import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { startMailServer } from '../../support/mail-server.js';
import { addMember, creditBuyerOf, guestOf, item, linkHolder } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

let shop;
let smtp;

beforeAll(async () => {
  [shop, smtp] = await Promise.all([startSite(), startMailServer()]);
  await shop.admin.put('/settings/smtp', smtp.settings);
});
afterEach(async () => {
  smtp.refusal = undefined;
  await shop.admin.put('/settings/smtp', smtp.settings);
});
afterAll(() => Promise.all([shop.stop(), smtp.close()]));

const pay = { pay_from_wallet: true };
const endOf = ({ order_no }) => eventually(() => shop.temporal.workflow.getHandle(`deliveryMail-${order_no}`).result());
const mailCases = async () => (await shop.admin.get('/cases?kind=mail_failed')).items;

async function deliverByHand(line, payload) {
  await shop.admin.post('/cases/check');
  const [waiting] = (await shop.admin.get(`/cases?subject=${line.line_no}`)).items;
  await shop.admin.post(waiting.actions[0].path, { payload });
}

test('each line is mailed once, when it is delivered', async () => {
  const member = await addMember(shop);
  const goods = await addCardProduct(shop, { count: 1 });
  const order = await member.buy([item(goods), item(await addManualProduct(shop))], pay);

  await endOf(order);
  await deliverByHand(order.lines[1], 'BY-HAND');
  await eventually(() => expect(smtp.mailsTo(member.email)).toHaveLength(2));

  const has = ({ text }) => [goods.cards[0], 'BY-HAND', order.link].map((part) => text.includes(part));
  expect(smtp.mailsTo(member.email).map(has)).toEqual([
    [true, false, true],
    [false, true, true],
  ]);
});

test("a guest is mailed in their language, and people's text stays text", async () => {
  await shop.admin.put('/settings/general', { site_name: 'Shop\r\nBcc: other@example.com' });
  const goods = await addCardProduct(shop, { count: 0 });
  const card = '<b>卡密</b>=41+%2B';
  await shop.admin.post(`/skus/${goods.skuId}/cards`, { cards: [card] });
  await shop.admin.patch(`/products/${goods.productId}`, { title: { en: 'Goods', 'zh-CN': '<i>点卡</i>' } });

  const order = await guestOf(shop).buy([item(goods)], { email: 'guest@example.com', language: 'zh' });
  await creditBuyerOf(shop, order, '10.00');
  await linkHolder(shop, order).pay();
  await endOf(order);

  const [{ to, headers, text }] = smtp.mailsTo('guest@example.com');
  expect(to).toEqual(['guest@example.com']);
  expect(headers).toMatch(/^Content-Type: text\/plain/m);
  expect(headers).not.toMatch(/^Bcc:/m);
  expect(text.split(/\r?\n/).slice(0, 2)).toEqual(['<i>点卡</i> × 1', card]);
});

test('a failing mailer leaves the order alone, opens a case and catches up', async () => {
  smtp.refusal = [550, '5.7.1 Relaying denied'];
  const member = await addMember(shop);
  const goods = await addCardProduct(shop, { count: 1 });
  const order = await member.buy([item(goods)], pay);

  await eventually(async () => expect(await mailCases()).toHaveLength(1));
  expect((await mailCases())[0].reason).toContain('Relaying denied');
  expect((await mailCases())[0].reason).not.toContain(member.email);
  expect(await member.get(`/orders/${order.order_no}`)).toEqual(order);

  const workflowId = `deliveryMail-${order.order_no}`;
  smtp.refusal = undefined;
  await shop.temporal.workflow.getHandle(workflowId).signal('orderChanged');
  await expectDiscreetHistory(shop, workflowId, [member.email, goods.cards[0], order.token], 'delivery-mail-retried');

  expect(smtp.mailsTo(member.email)).toHaveLength(1);
  expect(await mailCases()).toEqual([]);
});

test('an address that does not exist is tried once', async () => {
  smtp.refusal = [550, '5.1.1 No such user'];
  const order = await (await addMember(shop)).buy([item(await addCardProduct(shop))], pay);

  expect(await endOf(order)).toBe('refused');
  await shop.admin.post('/sweep');
  const swept = await eventually(() => shop.temporal.workflow.getHandle('sweep-wake').result());
  expect(swept.deliveryMail).toBe(0);
});

test('the sweep sends a mail whose workflow was lost', async () => {
  await shop.stopWorker();
  const member = await addMember(shop);
  await member.buy([item(await addCardProduct(shop))], pay);
  await shop.db.deleteFrom('outbox').execute();

  await shop.startWorker();
  await shop.admin.post('/sweep');
  await eventually(() => expect(smtp.mailsTo(member.email)).toHaveLength(1));
});

test('with no mail server, an order asks for no mail', async () => {
  await shop.admin.put('/settings/smtp', {});
  const { order_no } = await (await addMember(shop)).buy([item(await addCardProduct(shop))], pay);

  const stored = await shop.db.selectFrom('orders').select('notify_email').where('order_no', '=', order_no).execute();
  expect(stored).toEqual([{ notify_email: null }]);
});

test('the password is write-only, kept for the same server, and the test says what is wrong', async () => {
  const { password, ...shown } = smtp.settings;
  const problemWith = async (changes) => {
    await shop.admin.put('/settings/smtp', { ...shown, ...changes });
    return (await shop.admin.post('/settings/smtp/test', { to: 'owner@example.com' })).problem;
  };

  expect(await shop.admin.get('/settings/smtp')).toEqual({ ...shown, language: 'en' });
  expect(await problemWith({})).toBeNull();
  expect((await shop.admin.send('PUT', '/settings/smtp', { ...shown, host: 'localhost' })).status).toBe(400);
  expect(await problemWith({ password: 'wrong' })).toContain('username or password');
  expect(await problemWith({ password, security: 'starttls' })).toContain('STARTTLS');
  expect(await problemWith({ password, security: 'tls' })).toContain('check the host, port and security');
});

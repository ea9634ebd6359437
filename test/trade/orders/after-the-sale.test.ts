import { sql } from 'kysely';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { writeSettings } from '../../../activities/platform/settings/settings.js';
import { mailDeliveries } from '../../../activities/trade/checkout/delivery-mail.js';
import { mailOrderLinks } from '../../../activities/trade/checkout/links-mail.js';
import { importedOrderPasswords } from '../../../activities/trade/checkout/order-password.js';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addCardProduct, addManualProduct } from '../../support/goods.js';
import { listen } from '../../support/http.js';
import { startMailServer } from '../../support/mail-server.js';
import { addPeer } from '../../support/peer.js';
import { sendCallback } from '../../support/procurement.js';
import {
  addMember,
  detailsOf,
  guestOf,
  item,
  liftCheckoutCaps,
  linkHolder,
  outcomeOf,
} from '../../support/shoppers.js';
import { startSite } from '../../support/site.js';

let shop;
let smtp;
let member;

beforeAll(async () => {
  [shop, smtp] = await Promise.all([
    startSite({ worker: false, env: { TRUSTED_PROXIES: '127.0.0.1' } }),
    startMailServer(),
  ]);
  await shop.admin.put('/settings/smtp', smtp.settings);
  await liftCheckoutCaps(shop);
  member = await addMember(shop);
});
afterEach(async () => {
  smtp.refusal = undefined;
  await shop.expectCleanBooks();
});
afterAll(() => Promise.all([shop.stop(), smtp.close()]));

const buy = (...items) => member.buy(items, { pay_from_wallet: true });
const mailOf = ({ order_no }) => mailDeliveries(shop.site, order_no, 0);
const lastMail = () => smtp.mails.at(-1).text.replaceAll('\r', '');
const goodsOf = async ({ order_no }) => (await member.get(`/orders/${order_no}`)).lines[0].delivery.payload;

async function replace(order, body = undefined) {
  const { lines } = await detailsOf(shop, order);
  return outcomeOf(await shop.admin.send('POST', `/lines/${lines[0].id}/replace`, body));
}

describe('replacing', () => {
  test('a card pasted from stock is not sold again, and its key makes no other correction', async () => {
    const goods = await addCardProduct(shop, { count: 3 });
    const order = await buy(item(goods));
    const correction = { payload: goods.cards[1], idempotency_key: 'once' };

    expect(await replace(order, correction)).toBe(await replace(order, correction));
    expect(await replace(order, { ...correction, payload: 'OTHER' })).toBe('409 idempotency_key_reused');
    expect([await goodsOf(order), await goodsOf(await buy(item(goods)))]).toEqual(goods.cards.slice(1));
  });

  test('a card takes one from stock, once, and the old one is never sold again', async () => {
    const goods = await addCardProduct(shop, { count: 3, cost: '4.00' });
    const [good, bad, spare] = goods.cards;
    const order = await buy(item(goods, 2));
    await mailOf(order);

    expect(await replace(order)).toBe('400 bad_request');
    expect(await replace(order, { cards: [good, bad] })).toBe('409 insufficient_stock');
    const clicks = await Promise.all([1, 2, 3].map(() => replace(order, { cards: [bad], reason: 'used' })));
    expect(clicks.sort()).toEqual(['409 card_not_in_line', '409 card_not_in_line', 'ok']);
    expect(await goodsOf(order)).toBe(`${good}\n${spare}`);

    expect(await mailOf(order)).toBe('sent');
    expect(lastMail()).toContain(`This replaces what you were sent before.\n\nGoods × 2\n${good}\n${spare}\n`);
    const [firstId, secondId] = smtp.mails.slice(-2).map(({ headers }) => /^Message-ID:\s+(.+)/im.exec(headers)[1]);
    expect(secondId).not.toBe(firstId);

    await shop.admin.send('POST', `/skus/${goods.skuId}/cards`, { cards: [bad] });
    expect(outcomeOf(await member.order([item(goods)]))).toBe('409 insufficient_stock');
    expect((await shop.admin.post('/search', { reference: bad })).items).toMatchObject([{ order_no: order.order_no }]);
    expect((await detailsOf(shop, order)).lines[0].cost).toBe('12.00');

    const audited = JSON.stringify((await shop.admin.get('/audit-log?action=POST /lines/:id/replace')).items);
    expect([audited.includes('used'), audited.includes(bad)]).toEqual([true, false]);
  });

  test("a peer's card calls them back with the new one, and a repeated request takes no more", async () => {
    const [goods, peer] = [await addCardProduct(shop), await addPeer(shop)];
    const receiver = await listen(() => ({ body: { ok: true } }));
    try {
      const order = await peer.buy(goods.skuId, { callback_url: receiver.url });
      await sendCallback(shop, order);
      for (const _ of [1, 2]) expect(await replace(order, { idempotency_key: 'same' })).toBe('ok');
      await sendCallback(shop, order);

      expect(receiver.requests.map(({ json }) => json.fulfillment.payload)).toEqual(goods.cards.slice(0, 2));
      expect((await peer.read(order)).fulfillment.payload).toBe(goods.cards[1]);
    } finally {
      await receiver.close();
    }
  });

  test('by hand corrects what was delivered, but not what is awaited, refunded or resold', async () => {
    const order = await buy(item(await addManualProduct(shop)));
    const [{ id }] = (await detailsOf(shop, order)).lines;
    expect(await replace(order, { payload: 'right' })).toBe('409 not_delivered');

    await shop.admin.post(`/lines/${id}/deliver`, { payload: 'wrong' });
    expect(await replace(order, { payload: ' ' })).toBe('400 bad_request');
    expect(await replace(order, { payload: 'wrong' })).toBe('409 nothing_new');
    expect(await replace(order, { payload: 'right' })).toBe('ok');
    expect(await goodsOf(order)).toBe('right');

    await shop.admin.post(`/lines/${id}/refund`, { reason: 'still bad', idempotency_key: 'all' });
    expect(await replace(order, { payload: 'again' })).toBe('409 line_refunded');

    const supplier = await resellFromFake(shop);
    const resold = await buy(item(supplier)).finally(supplier.close);
    expect(await replace(resold, { payload: 'ours' })).toBe('409 resold_goods');
  });

  test("a reusable text, which is delivered for each unit, gives the SKU's present one", async () => {
    const goods = await addCardProduct(shop, { count: 0, supply: 'text', text: 'old' });
    const order = await buy(item(goods, 3));
    await shop.admin.patch(`/skus/${goods.skuId}`, { text: 'new' });

    expect(await goodsOf(order)).toBe('old\nold\nold');
    expect(await replace(order)).toBe('ok');
    expect(await goodsOf(order)).toBe('new\nnew\nnew');
  });
});

describe('the delivery mail', () => {
  const casesOf = async ({ order_no }) => (await shop.admin.get(`/cases?subject=${order_no}`)).items;

  test('names each variant but DEFAULT, and has the instructions, which show only once delivered', async () => {
    const { skus } = await shop.admin.post('/products', {
      title: { en: 'Pass' },
      fulfillment_type: 'auto',
      instructions: {
        en: '<p>Open <a href="https://example.com/r">this</a> &amp; paste.</p><script>x</script><p>Enjoy</p>',
      },
      skus: [{}, { spec_values: { term: { en: 'Monthly', 'zh-CN': '月卡' } } }, { sku_code: 'Yearly' }].map((sku) => ({
        ...sku,
        price: '1.00',
        supply: 'text',
        text: 'KEY',
      })),
    });
    const items = skus.map(({ id }) => item({ skuId: id }));
    expect((await member.buy(items)).lines[0].instructions).toBeNull();

    const order = await buy(...items);
    await mailOf(order);
    expect(order.lines[0].instructions.en).toContain('paste');
    expect(lastMail().match(/^Pass.*/gm)).toEqual(['Pass × 1', 'Pass · Monthly × 1', 'Pass · Yearly × 1']);
    expect(lastMail()).toContain('How to use it:\nOpen this (https://example.com/r) & paste.\nEnjoy\n');
  });

  test.each([
    [550, 'Too busy, try again later', 'failed'],
    [550, '5.1.0 Greylisted', 'failed'],
    [552, '5.2.2 Mailbox full', 'failed'],
    [550, 'Connection frequency limited', 'failed'],
    [450, 'Mailbox unavailable', 'failed'],
    [550, 'Mailbox not found', 'refused'],
    [550, '5.1.1 That account does not exist. Check it and try again', 'refused'],
  ])('answered %i %s has %s', async (code, words, outcome) => {
    const order = await buy(item(await addCardProduct(shop, { count: 1 })));
    smtp.refusal = [code, words];
    expect(await mailOf(order)).toBe(outcome);
    expect(await casesOf(order)).toHaveLength(outcome === 'refused' ? 1 : 0);
  });

  test('that is given up after three days is a case, whose resend can correct the address', async () => {
    const goods = await addCardProduct(shop);
    const order = await buy(item(goods));
    await sql`update order_lines set delivered_at = now() - interval '73 hours'
      where line_no = ${order.lines[0].line_no}`.execute(shop.db);
    smtp.refusal = [550, 'try again later'];

    expect([await mailOf(order), await mailOf(order)]).toEqual(['refused', 'nothing_to_send']);
    const [{ kind, actions }] = await casesOf(order);
    expect(kind).toBe('mail_given_up');

    await shop.admin.post(actions[0].path, { email: 'other@example.com' });
    expect(await mailOf(order)).toBe('failed');
    smtp.refusal = undefined;
    expect(await mailOf(order)).toBe('sent');
    expect(smtp.mailsTo('other@example.com')[0].text).toContain(goods.cards[0]);
    expect(await casesOf(order)).toEqual([]);
  });
});

describe('a guest who has lost the link', () => {
  let cart;
  beforeAll(async () => {
    cart = [item(await addManualProduct(shop))];
  });

  const find = (email, order_password, address = '192.0.2.1') =>
    guestOf(shop, address).send('POST', '/guest-orders/find', { email, order_password });

  test('is given it again by an operator, to copy or by mail', async () => {
    const order = await guestOf(shop).buy(cart);
    const path = `/orders/${(await detailsOf(shop, order)).id}/link`;

    expect(await shop.admin.post(path)).toEqual({ link: order.link, mailed_to: null });
    expect(outcomeOf(await shop.admin.send('POST', path, { mail: true }))).toBe('409 no_email');
    await shop.admin.post(path, { email: 'lost@example.com' });
    expect(smtp.mailsTo('lost@example.com')[0].text).toContain(order.link);

    smtp.refusal = [550, 'No such user'];
    expect(outcomeOf(await shop.admin.send('POST', path, { email: 'lost@example.com' }))).toBe('409 mail_not_sent');
  });

  test('finds the orders that have their email and order password, and no others', async () => {
    const email = 'finder@example.com';
    const own = await guestOf(shop).buy(cart, { email, order_password: 'open sesame' });
    await guestOf(shop).buy(cart, { email, order_password: 'an impostor' });
    await guestOf(shop).buy(cart, { email });
    expect(outcomeOf(await guestOf(shop).order(cart, { order_password: 'no email' }))).toBe('400 bad_request');

    const { items } = (await find('Finder@example.com', 'open sesame')).body;
    expect(items.map(({ link }) => link)).toEqual([own.link]);
    expect((await linkHolder(shop, items[0]).read()).order_no).toBe(own.order_no);
    expect((await find(email, undefined)).status).toBe(400);
    expect((await find(email, 'a wrong one')).body).toEqual((await find('nobody@example.com', 'a wrong one')).body);

    await Promise.all(Array.from({ length: 9 }, (_, n) => find(email, `guess ${n}`)));
    expect(outcomeOf(await find(email, 'open sesame'))).toBe('429 too_many_attempts');
    expect(outcomeOf(await find(email, 'open sesame', '192.0.2.2'))).toBe('ok');
  });

  test("finds an imported order by Dujiao-Next's hash of its password", async () => {
    const order = await guestOf(shop).buy(cart, { email: 'a@example.com' });
    await writeSettings(shop.site, importedOrderPasswords, { key: 'example-app-secret' });
    await shop.db
      .updateTable('checkouts')
      .set({ order_password_hash: 'hmac-sha256:a970ae9ce104133bf5983b7ad532b5bb147c82ad2f876418c5843696ec73b4b5' })
      .where('order_id', '=', (await detailsOf(shop, order)).id)
      .execute();

    expect((await find('a@example.com', 'pw123456')).body.items).toMatchObject([{ link: order.link }]);
  });

  test('is mailed their links, by a request that tells nothing and cannot flood them', async () => {
    const email = 'mailed@example.com';
    const order = await guestOf(shop).buy(cart, { email });
    const ask = (address) => guestOf(shop).send('POST', '/guest-orders/mail', { email: address });

    const replies = [await ask(member.email), await ask('nobody@example.com'), await ask(email)];
    expect(replies.map(({ body }) => body)).toEqual(Array(3).fill({ ok: true }));
    const requests = await shop.db.selectFrom('link_requests').select('id').orderBy('id').execute();
    const mailAll = () => Promise.all(requests.map(({ id }) => mailOrderLinks(shop.site, id, 2)));
    const openCases = async () => (await shop.admin.get('/cases?kind=mail_failed&subject=order_links')).items;

    smtp.refusal = [550, 'try again later'];
    expect(await mailAll()).toEqual(['nothing_to_send', 'nothing_to_send', 'failed']);
    expect(await openCases()).toHaveLength(1);

    smtp.refusal = undefined;
    expect(await mailAll()).toEqual(['nothing_to_send', 'nothing_to_send', 'sent']);
    expect(await openCases()).toEqual([]);
    expect(smtp.mailsTo(email)[0].text).toContain(order.link);
    expect(smtp.mailsTo('nobody@example.com')).toEqual([]);

    for (const _ of [2, 3, 4, 5]) await ask('nobody@example.com');
    expect(outcomeOf(await ask('nobody@example.com'))).toBe('429 too_many_attempts');
  });
});

import { readFile } from 'node:fs/promises';
import jsQR from 'jsqr';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addCardProduct, addManualProduct, connect, resell } from '../support/goods.js';
import { guestOf, item } from '../support/shoppers.js';
import { copied, EVERY_KIND_OF_FIELD, openPayment, productPath, signInNewMember, startMarket } from './shop-support.js';
import { describeInBrowser, openPage, PHONE, press, see, tabTo } from './support.js';

async function scan(picture) {
  const side = 400;
  const pixels = await picture.evaluate((svg, side) => {
    const pen = new OffscreenCanvas(side, side).getContext('2d');
    const scale = side / svg.viewBox.baseVal.width;
    pen.fillStyle = 'white';
    pen.fillRect(0, 0, side, side);
    pen.fillStyle = 'black';
    pen.scale(scale, scale);
    pen.fill(new Path2D(svg.querySelector('path').getAttribute('d')));
    return pen.getImageData(0, 0, side, side).data.join();
  }, side);
  return jsQR(Uint8ClampedArray.from(pixels.split(',')), side, side)?.data;
}

describeInBrowser('buying in the shop', () => {
  let market;
  let shop;
  beforeAll(async () => {
    market = await startMarket();
    shop = market.shop;
  });
  afterAll(() => market.stop());

  async function buyNow(page, goods, button = 'Buy now') {
    await page.goto(await productPath(shop, goods));
    await press(page, button);
  }

  test("a guest buys resold goods at a gateway's cashier, and the card appears without a reload", async () => {
    const goods = await addCardProduct(market.supplier, { price: '70.00' });
    await market.supplier.admin.patch(`/products/${goods.productId}`, { title: { en: 'Lantern key' } });
    await resell(shop, await connect(shop, market.supplier), goods);
    await addCardProduct(shop);
    const page = await openPage(shop, { viewport: PHONE, otherOrigins: [market.sandbox.url] });
    let loads = 0;
    page.on('load', () => loads++);

    await page.goto('/');
    await page.getByRole('link', { name: /^Goods/ }).waitFor();
    await page.getByRole('searchbox').fill('lantern');
    await page.getByRole('link', { name: /^Goods/ }).waitFor({ state: 'detached' });
    await page.getByRole('link', { name: 'Lantern key' }).click();
    await press(page, 'Buy now');
    await press(page, 'Continue to payment');

    const [cashier] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: 'Open the cashier' }).click(),
    ]);
    await press(cashier, 'Pay · 支付');
    const [card] = goods.cards;
    await see(page, card);
    expect(loads).toBe(1);
    expect(await page.locator('body').innerText()).not.toMatch(/supplier|upstream/i);

    // The gateway's way back carries no token.
    await cashier.getByRole('link', { name: 'Back to the shop' }).click();
    await see(cashier, card);

    await page.bringToFront();
    expect(await copied(page, 'Copy')).toBe(card);
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
    expect(await readFile(await download.path(), 'utf8')).toBe(`${card}\n`);

    const link = await copied(page, 'Copy: Order link');
    const stranger = await openPage(shop);
    await stranger.goto(link.split('#')[0]);
    await see(stranger, 'This order was not found');
    await stranger.goto(link);
    await see(stranger, card);
  });

  test('the payment page gives the exact amount, network and address, and a short payment leaves the rest', async () => {
    const goods = await addCardProduct(shop, { price: '100.00' });
    const page = await openPage(shop, { viewport: PHONE });
    await buyNow(page, goods);
    await page.getByLabel('USDT by transfer').check();
    await press(page, 'Continue to payment');

    const reference = await openPayment(page);
    await see(page, 'TRC20');
    const { standIn } = market.transfer;
    const atGateway = (await standIn.payments()).find((payment) => payment.reference === reference);
    expect(await copied(page, 'Copy: Exact amount')).toBe('14.2857');
    expect(await copied(page, 'Copy: Address')).toBe(atGateway.address);
    expect(await scan(page.getByRole('img', { name: 'QR code' }))).toBe(atGateway.address);

    const timeLeft = () => page.getByRole('timer').innerText();
    const first = await timeLeft();
    expect(first).toMatch(/^[23]\d:\d\d$/);
    await expect.poll(async () => (await timeLeft()) < first).toBe(true);

    await standIn.pay(reference, { amount: '10' });
    await see(page, 'Only 10.00 USDT of 14.2857 USDT arrived');
    expect(await page.getByText(atGateway.address).count()).toBe(0);

    await page.getByRole('link', { name: 'Back to the order' }).click();
    await see(page, '¥70.00 has arrived');
    await page.getByLabel(/USDT by transfer.*4\.2857/).check();
    await press(page, 'Pay');
    await see(page, 'Exact amount');
    await standIn.pay(await openPayment(page));
    await see(page, goods.cards[0]);
  });

  test('a form with all eight kinds of field is checked, corrected in the cart and delivered by staff', async () => {
    const goods = await addManualProduct(shop, { form: EVERY_KIND_OF_FIELD });
    const page = await openPage(shop, { viewport: PHONE });
    await signInNewMember(page, shop);
    await buyNow(page, goods, 'Add to cart');
    await see(page, 'Please fill this in');

    await page.getByLabel('Player ID').fill('12345');
    await page.getByLabel('Note').fill('two\nlines');
    await page.getByLabel('Phone').fill('+86 138 0000 0000');
    await page.getByLabel('Login email').fill('player@example.com');
    await page.getByLabel('Level').fill('61');
    await page.getByLabel('Server').selectOption('Europe');
    await page.getByLabel('Android').check();
    await page.getByLabel('Gift').check();
    await page.getByLabel('Receipt').check();
    await see(page, 'At most 60');
    await page.getByLabel('Level').fill('60');
    await press(page, 'Add to cart');

    await page.goto('/cart');
    await press(page, 'Pay from the wallet');
    await see(page, '“Player ID” was not accepted');
    await press(page, 'Edit');
    await page.getByLabel('Player ID').fill('123456');
    await press(page, 'Save');
    await press(page, 'Pay from the wallet');
    await see(page, 'Our staff will deliver this');

    const [line] = (await shop.admin.get('/manual-deliveries')).items;
    expect((await shop.admin.get(`/lines/${line.id}/content`)).form_data).toEqual({
      player: '123456',
      note: 'two\nlines',
      phone: '+86 138 0000 0000',
      mail: 'player@example.com',
      level: '60',
      server: 'Europe',
      system: 'Android',
      extras: ['Gift', 'Receipt'],
    });
    await shop.admin.post(`/lines/${line.id}/deliver`, { payload: 'Topped up at noon' });
    await see(page, 'Topped up at noon');

    await page.goto('/cart');
    await see(page, 'Your cart is empty');
  });

  test('a purchase whose reply is lost, tried again with a double click, is charged once', async () => {
    const goods = await addCardProduct(shop, { count: 1, price: '60.00' });
    const page = await openPage(shop);
    const member = await signInNewMember(page, shop, '100.00');
    const loseReply = (route) => route.fetch().then(() => route.abort());
    await page.route('**/shop/orders', loseReply, { times: 1 });

    await buyNow(page, goods);
    await press(page, 'Pay from the wallet');
    await page.getByRole('button', { name: 'Try again' }).dblclick();

    await see(page, goods.cards[0]);
    expect(await member.balance()).toBe('40.00');
  });

  test('a Chinese reader is told in Chinese of a new price and of stock that has gone', async () => {
    const goods = await addCardProduct(shop, { count: 1 });
    const page = await openPage(shop, { viewport: PHONE, locale: 'zh-CN' });
    await buyNow(page, goods, '立即购买');
    await see(page, '1.4286');

    await shop.admin.patch(`/skus/${goods.skuId}`, { price: '14.00' });
    await press(page, '去支付');
    await see(page, '价格刚刚有变动');
    await see(page, '¥14.00');

    await guestOf(shop).buy([item(goods)]);
    await press(page, '去支付');
    await see(page, '库存不足，请减少数量或移除');
    expect(await page.getByRole('button', { name: '去支付' }).isDisabled()).toBe(true);

    await press(page, 'English');
    await see(page, 'Not that many in stock');
  });

  test('a payment page stops asking for money once its order is canceled', async () => {
    const page = await openPage(shop);
    await buyNow(page, await addCardProduct(shop));
    await press(page, 'Continue to payment');
    await see(page, 'Exact amount');

    const other = await page.context().newPage();
    other.on('dialog', (dialog) => dialog.accept());
    await other.goto('/orders');
    await other.getByRole('link', { name: 'Goods × 1' }).click();
    await press(other, 'Cancel the order');

    await see(page, 'Canceled');
    expect(await page.getByText('Exact amount').count()).toBe(0);
  });

  test('a member buys by keyboard alone', async () => {
    const goods = await addCardProduct(shop);
    await shop.admin.patch(`/products/${goods.productId}`, { title: { en: 'Compass key' } });
    const page = await openPage(shop);
    const member = await signInNewMember(page, shop);
    await page.goto('/');

    for (const next of [
      page.getByRole('link', { name: 'Compass key' }),
      page.getByRole('button', { name: 'Buy now' }),
      page.getByRole('button', { name: 'Pay from the wallet' }),
    ]) {
      await tabTo(page, next);
      await page.keyboard.press('Enter');
    }

    await see(page, goods.cards[0]);
    expect(await member.balance()).toBe('90.00');
  });
});

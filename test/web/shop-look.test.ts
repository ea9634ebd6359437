import { afterAll, beforeAll, expect, test } from 'vitest';
import { seedShop } from '../../cli/demo/seed-shop.js';
import { startSite } from '../support/site.js';
import { addProduct } from '../trade/catalog/support.js';
import { copied, signInNewMember } from './shop-support.js';
import { describeInBrowser, openPage, PHONE, press, see } from './support.js';

const link = (place, name) => place.getByRole('link', { name });

describeInBrowser('a branded shop', () => {
  let shop;
  beforeAll(async () => {
    shop = await startSite({ worker: false });
    await seedShop(shop);
  });
  afterAll(() => shop.stop());

  test("shows its owner's look, goods by category and pages, on a phone, with no failed request", async () => {
    const page = await openPage(shop, { viewport: PHONE, locale: 'zh-CN' });
    const replies = [];
    page.on('response', (reply) => replies.push(reply));
    await page.goto('/');

    const notice = page.getByRole('region', { name: '店铺公告' });
    await see(notice, '本周影视会员全场八折');
    expect(await link(notice, '邮箱').getAttribute('href')).toBe('mailto:help@example.com');
    await press(notice, '微信');
    expect(await copied(page, '复制')).toBe('waystation-demo');

    await see(link(page, '音乐会员'), '¥14.00 起');
    expect(await page.locator('h2').allInnerTexts()).toEqual(['会员订阅', '游戏', '软件与礼品卡']);
    const colorOf = (button) => getComputedStyle(button).backgroundColor;
    expect(await page.getByRole('button', { name: '全部' }).evaluate(colorOf)).toBe('rgb(214, 64, 43)');

    await press(page, '列表视图');
    await page.reload();
    await see(page.locator('.goods-row', { hasText: '读书会员' }), '仅剩 7 件');

    await link(page, '限时八折').click();
    await see(page, /¥15\.92\s*¥19\.90/);
    // The details come last and push the footer down, which would swallow a click on it.
    await page.getByRole('region', { name: '商品详情' }).locator('.rich-text').waitFor();
    await link(page, '购买帮助').click();
    await see(page, '在哪里查看卡密');

    await page.goto('/categories/games');
    await link(page, '600 钻石礼包').waitFor();
    expect(await page.locator('h2').allInnerTexts()).toEqual(['游戏']);

    expect(replies.filter((reply) => reply.status() >= 400).map((reply) => reply.url())).toEqual([]);
    const pictures = replies.filter((reply) => reply.url().includes('/uploads/'));
    expect(new Set(pictures.map((reply) => reply.headers()['content-type']))).toEqual(new Set(['image/webp']));
  });

  test('is read and searched in Traditional Chinese with storage off, within 200 KB', async () => {
    const page = await openPage(shop, { locale: 'zh-TW' });
    await page.addInitScript(`for (const name of ['localStorage', 'sessionStorage'])
      Object.defineProperty(window, name, { get() { throw new DOMException('denied', 'SecurityError'); } })`);
    await page.goto('/');
    await see(page, '自動發貨');

    await press(page, '列表視圖');
    await page.getByRole('searchbox').fill('雲盤');
    await link(page, '音樂會員').waitFor({ state: 'detached' });
    await link(page, '雲盤 2 TB').click();
    await see(page, '付款後立即顯示兌換碼');

    const sizes = await page.evaluate(() =>
      performance
        .getEntries()
        .flatMap((entry) => (entry.name.includes('/uploads/') ? [] : (entry.encodedBodySize ?? []))),
    );
    expect(sizes.reduce((sum, bytes) => sum + bytes)).toSatisfy((bytes) => bytes > 100_000 && bytes < 200_000);

    await press(page, 'English');
    await link(page, 'All goods').click();
    await page.locator('.goods-row', { hasText: 'Cloud drive' }).waitFor();
  });

  test('draws the structure of a rich text, whatever is around it', async () => {
    const en = `<STYLE>p { color: red }</STYLE><form><input name="childNodes"><input name="localName"><i>In a form</i></form>
      <ol start="3"><li STYLE='color:red'>a &lt; b, style=plain<br></li></ol><table><td colspan="2">Wide</table>
      <a href="/pages/help">Help</a>${'<span>'.repeat(5000)}Deep`;
    const { slug } = await addProduct(shop, { content: { en } });
    const page = await openPage(shop);
    await page.goto(`/products/${slug}`);
    await see(page, 'Deep');

    expect((await page.locator('.rich-text').innerHTML()).replace(/\n +|<\/?span>| (target|rel)="[^"]*"/g, '')).toBe(
      '<i>In a form</i><ol start="3"><li>a &lt; b, style=plain<br></li></ol>' +
        `<table><tbody><tr><td colspan="2" rowspan="1">Wide</td></tr></tbody></table><a href="${shop.url}/pages/help">Help</a>Deep`,
    );
  });

  test("keeps to a product's limits, offers one of a reusable text, and never says DEFAULT", async () => {
    const skus = [{ price: '5' }, { price: '6' }];
    const limits = { min_quantity: 12, max_quantity: 20, is_members_only: true };
    await addProduct(shop, { slug: 'course', fulfillment_type: 'manual', skus, ...limits });
    await addProduct(shop, { slug: 'guide' }, { supply: 'text', text: 'Read me' });
    // As a slug that came from another shop may be.
    await shop.db.updateTable('products').set({ slug: 'C++ 教程' }).where('slug', '=', 'course').execute();
    const page = await openPage(shop);
    const quantity = page.getByRole('textbox', { name: 'Quantity' });

    await page.goto(`/products/${encodeURIComponent('C++ 教程')}`);
    await see(page, 'Members only: sign in to buy');
    expect(await page.getByRole('radiogroup').innerText()).toMatch(/Standard\s+¥5\.00\s+Option 2\s+¥6\.00/);

    await signInNewMember(page, shop);
    await page.reload();
    for (const [typed, taken] of [
      ['3', '12'],
      ['15', '15'],
      ['99', '20'],
    ]) {
      await quantity.clear();
      await quantity.pressSequentially(typed);
      await quantity.blur();
      expect(await quantity.inputValue()).toBe(taken);
    }

    await page.goto('/products/guide');
    await press(page, 'Add to cart');
    expect(await quantity.count()).toBe(0);
    await press(page, 'Add to cart');
    await see(page, 'more than one order may have');
    await link(page, 'Go to the cart').click();
    await see(page, '10.00 × 1');
  });
});

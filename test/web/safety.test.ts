import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { addCardProduct, connect, resell } from '../support/goods.js';
import { listen } from '../support/http.js';
import { PASSWORD, productPath, signInNewMember, startMarket } from './shop-support.js';
import { describeInBrowser, openPage, press, see } from './support.js';

// Parsers read <image> as <img>. An <img> would not get past the import of a supplier's goods.
const markup = (name) => `"><image src=x onerror="window.ran='${name}'"><script>window.ran='${name}'</script>`;

const hostileDescription = (elsewhere) => `
  <h2 class="shop" style="position:fixed" onclick="window.ran='heading'">How to redeem</h2>
  <p>Use it <b>once</b>. ${markup('description')}</p>
  <a href="javascript:window.ran='link'">Terms</a> <a href=" jAvA&#9;script:window.ran='link'">More terms</a>
  <a href="${elsewhere}/help">Help</a>
  <image src="${elsewhere}/pixel.png"><iframe src="${elsewhere}" srcdoc="<script>parent.ran='frame'</script>"></iframe>
  <svg onload="window.ran='svg'"></svg><math><mtext><table><mglyph><style><img src=x onerror="window.ran='math'"></style></table></math>
  <style>body { display: none }</style><link rel="stylesheet" href="${elsewhere}/a.css"><base href="${elsewhere}">
  <form action="${elsewhere}"><input name="password"><button>Sign in again</button></form>
  <meta http-equiv="refresh" content="0;url=${elsewhere}">`;

async function expectNothingRan(page) {
  expect(await page.evaluate('window.ran')).toBeUndefined();
  expect(await page.locator('body script, [onerror], [onload], [onclick], img[src=x]').count()).toBe(0);
}

describeInBrowser('the pages keep their visitors safe', () => {
  let market;
  let shop;
  beforeAll(async () => {
    market = await startMarket();
    shop = market.shop;
  });
  afterAll(() => market.stop());

  async function otherSite(html = '') {
    const server = await listen(() => ({ headers: { 'Content-Type': 'text/html' }, body: html }));
    onTestFinished(server.close);
    return server;
  }

  async function signInOperator(page, username) {
    await shop.admin.post('/operators', { username, password: PASSWORD, role: 'owner' });
    await page.request.post('/api/v1/admin/sign-in', { data: { username, password: PASSWORD } });
  }

  // Without the policy too, so that the pages' own escaping is what passes.
  test.for([{ bypassCSP: false }, { bypassCSP: true }])(
    'markup in a title, description, form value or card stays text (%o)',
    async (options) => {
      const { supplier } = market;
      const elsewhere = await otherSite();
      const theirs = await supplier.admin.post('/products', {
        title: { en: markup('title') },
        description: { en: markup('summary') },
        content: { en: hostileDescription(elsewhere.url.replace('127.0.0.1', 'localhost')) },
        fulfillment_type: 'auto',
        skus: [{ price: '10.00' }],
      });
      await supplier.admin.post(`/skus/${theirs.skus[0].id}/cards`, { cards: [markup('card') + theirs.id] });
      const resold = await resell(shop, await connect(shop, supplier), { productId: theirs.id });
      const service = await shop.admin.post('/products', {
        title: { en: 'Service' },
        fulfillment_type: 'manual',
        manual_form_schema: { fields: [{ key: 'account', type: 'text', label: { en: markup('label') } }] },
        skus: [{ price: '10.00' }],
      });

      const page = await openPage(shop, options);
      const member = await signInNewMember(page, shop);
      await page.goto('/');
      await page
        .getByRole('link', { name: markup('title') })
        .first()
        .waitFor();
      await expectNothingRan(page);

      await page.goto(await productPath(shop, resold));
      const details = page.getByRole('region', { name: 'Details' });
      await details.getByRole('heading', { name: 'How to redeem' }).click();
      await details.getByText('Terms', { exact: true }).click();
      await see(page, markup('summary'));
      const kept = await details
        .locator('.rich-text *')
        .evaluateAll((all) =>
          all.map((element) => [element.localName, ...element.getAttributeNames().sort()].join(' ')),
        );
      expect([...new Set(kept)].sort()).toEqual(['a href rel target', 'a rel target', 'b', 'h2', 'p']);
      expect(await details.locator('[href]').allInnerTexts()).toEqual(['Help']);
      await expectNothingRan(page);
      await press(page, 'Add to cart');

      await page.goto(`/products/${service.slug}`);
      await page.getByLabel(markup('label')).fill(markup('answer'));
      await press(page, 'Add to cart');
      await page.getByRole('link', { name: 'Go to the cart' }).click();
      await see(page, markup('answer'));
      await press(page, 'Pay from the wallet');
      for (const name of ['card', 'title', 'answer']) await see(page, markup(name));
      await expectNothingRan(page);

      const [order] = (await shop.admin.get(`/orders?buyer_id=${member.id}`)).items;
      await signInOperator(page, `reader${member.id}`);
      await page.goto(`/admin/orders/${order.id}`);
      await see(page, markup('title'));
      for (const [line, name] of ['card', 'answer'].entries()) {
        await page.getByRole('button', { name: 'Show contents' }).nth(line).click();
        await see(page, markup(name));
        await expectNothingRan(page);
        await page.keyboard.press('Escape');
      }
      expect(elsewhere.requests).toEqual([]);
    },
  );

  test.for(['/', '/admin'])('the policy of %s stops an inline script and a script from another host', async (path) => {
    const elsewhere = await otherSite("window.ran = 'foreign'");
    const page = await openPage(shop, { otherOrigins: [elsewhere.url] });
    await page.goto(path);

    await page.evaluate((src) => {
      for (const source of [{ text: "window.ran = 'inline'" }, { src }]) {
        document.head.append(Object.assign(document.createElement('script'), source));
      }
    }, elsewhere.url);

    await expect.poll(() => page.problems).toHaveLength(2);
    expect(page.problems.splice(0)).toEqual(Array(2).fill(expect.stringContaining('CSP violation: script-src')));
    expect(await page.evaluate('window.ran')).toBeUndefined();
    expect(elsewhere.requests).toEqual([]);
  });

  // Another port of the same host is the hard case, because the browser does send the cookies.
  test.for([
    ['a buyer', () => '/api/v1/shop/credential'],
    ['an operator', (member) => `/api/v1/admin/buyers/${member.id}/credential`],
  ])("another site's form cannot act as %s, and no script can read the cookie", async ([, pathFor]) => {
    const page = await openPage(shop);
    const member = await signInNewMember(page, shop);
    await signInOperator(page, `victim${member.id}`);
    await page.goto('/account');
    await see(page, member.email);
    expect(await page.evaluate('document.cookie')).toBe('');

    const forger = await otherSite(`<form method="post" action="${shop.url}${pathFor(member)}"><button>Win</button>`);
    const storageState = await page.context().storageState();
    const lured = await openPage(shop, { storageState, otherOrigins: [forger.url] });
    await lured.goto(forger.url);
    const [reply] = await Promise.all([lured.waitForResponse('**/credential'), press(lured, 'Win')]);

    expect([reply.status(), (await reply.json()).error_code]).toEqual([403, 'cross_origin']);
    expect((await shop.admin.get(`/credentials?buyer_id=${member.id}`)).items).toEqual([]);
  });

  test("the shop's first load is under 200 KB of compressed script, with none of the console", async () => {
    async function scriptsOf(path, text) {
      const page = await openPage(shop);
      const scripts = [];
      page.on('response', (reply) => reply.url().endsWith('.js') && scripts.push(reply.text()));
      await page.goto(path, { waitUntil: 'networkidle' });
      await see(page, text);
      return Promise.all(scripts);
    }
    await addCardProduct(shop);
    const scripts = await scriptsOf('/', 'Automatic delivery');

    const bytes = scripts.reduce((sum, script) => sum + gzipSync(script).length, 0);
    expect(scripts.join()).toContain('/api/v1/shop');
    expect(bytes).toBeLessThan(200_000);

    const consoleScripts = (await scriptsOf('/admin', 'Waystation')).join();
    for (const mark of ['/api/v1/admin', 'Sign in to the console']) {
      expect([mark, consoleScripts.includes(mark), scripts.join().includes(mark)]).toEqual([mark, true, false]);
    }
  });
});

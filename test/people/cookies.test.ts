import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { jsonClient } from '../support/http.js';
import { addOperator, outcome, registerBuyer, startClockedSite } from './support.js';

const FROM_PAGE = { 'X-Requested-With': 'waystation' };

let shop;
let secure;
beforeAll(async () => {
  [shop, secure] = await Promise.all([startClockedSite(), startClockedSite({ PUBLIC_URL: 'https://shop.example' })]);
});
afterAll(() => Promise.all([shop.stop(), secure.stop()]));

describe.each([
  ['admin', (site) => addOperator(site, 'owner'), 'SameSite=Strict', 'Max-Age=604800'],
  ['shop', (site) => registerBuyer(site), 'SameSite=Lax', 'Max-Age=2592000'],
])('the %s cookie', (realm, add, sameSite, maxAge) => {
  async function signedIn(site) {
    const person = await add(site);
    const [cookie, ...attributes] = (await person.signIn()).headers.get('Set-Cookie').split('; ');
    return { person, cookie, attributes, browser: jsonClient(`${site.url}/api/v1/${realm}`, { Cookie: cookie }) };
  }

  test("is hidden from scripts, Secure on https, and named apart from another site's", async () => {
    const [plain, https] = [await signedIn(shop), await signedIn(secure)];
    expect(plain.attributes).toEqual(['Path=/', maxAge, 'HttpOnly', sameSite]);
    expect(https.attributes).toEqual([...plain.attributes, 'Secure']);

    const [plainName, httpsName] = [plain, https].map(({ cookie }) => cookie.split('=')[0]);
    expect(httpsName).toMatch(/^__Host-/);
    expect(httpsName).not.toContain(plainName);
    for (const { browser } of [plain, https]) {
      expect(await outcome(browser.send('GET', '/me', undefined, { Cookie: `${plain.cookie}; ${https.cookie}` }))).toBe(
        'ok',
      );
    }
  });

  test('changes something only with the header, and from our own pages', async () => {
    const { browser } = await signedIn(shop);
    const signOut = (headers) => browser.send('POST', '/sign-out', undefined, headers);

    expect(await outcome(signOut({ Origin: shop.url }))).toBe('403 missing_header');
    for (const foreign of [
      { Origin: 'https://other.example' },
      { Origin: secure.url },
      { Origin: 'null' },
      { 'Sec-Fetch-Site': 'same-site' },
    ]) {
      expect(await outcome(signOut({ ...FROM_PAGE, ...foreign }))).toBe('403 cross_origin');
    }

    const reply = await signOut({ ...FROM_PAGE, Origin: shop.url });
    expect(reply.headers.get('Set-Cookie')).toContain('=; Path=/; Max-Age=0');
    expect(await outcome(browser.send('GET', '/me'))).toBe('401 unauthorized');
  });

  test('works behind a proxy that changes the host', async () => {
    const { browser } = await signedIn(secure);
    expect(await outcome(browser.send('POST', '/sign-out', {}, { ...FROM_PAGE, Origin: 'https://shop.example' }))).toBe(
      'ok',
    );
  });

  test("is not set at the request of another site's page", async () => {
    const { person, browser } = await signedIn(shop);
    const reply = await browser.send('POST', '/sign-in', person.account, { Origin: 'https://other.example' });
    expect([await outcome(reply), reply.headers.get('Set-Cookie')]).toEqual(['403 cross_origin', null]);
  });
});

test('a browser whose sign-in has ended still sees the shop', async () => {
  const buyer = await registerBuyer(shop);
  const { headers, body } = await buyer.signIn();
  await shop.shop(body.token).post('/sign-out');

  const [Cookie] = headers.get('Set-Cookie').split(';');
  expect(await outcome(shop.shop().send('GET', '/products', undefined, { Cookie }))).toBe('ok');
});

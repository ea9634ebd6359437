import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSite } from '../support/site.js';
import { addProduct } from '../trade/catalog/support.js';
import { PASSWORD } from './shop-support.js';

const AS_BROWSER = { Accept: 'text/html,*/*' };

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false, env: { PUBLIC_URL: 'https://shop.example' } });
});
afterAll(() => shop.stop());

const get = (path, headers = {}) => fetch(shop.url + path, { headers });
const scriptOf = async (path) => /<script[^>]* src="([^"]+)"/.exec(await (await get(path)).text())[1];

test('deep links open the page that they belong to', async () => {
  await addProduct(shop, { slug: 'a.b' });
  for (const path of [
    '/',
    '/products/a.b',
    '/cart',
    '/checkout',
    '/orders/X/payments/Y',
    '/payments/Y',
    '/account/api',
  ]) {
    expect([path, (await get(path)).status, await scriptOf(path)]).toEqual([
      path,
      200,
      expect.stringContaining('shop'),
    ]);
  }
  for (const path of ['/admin', '/admin/', '/admin/orders/1']) expect(await scriptOf(path)).toContain('console');
});

test('a mistyped address gets a page, and a missing route or file keeps its JSON', async () => {
  const mistyped = await get('/administrator', AS_BROWSER);
  expect([mistyped.status, mistyped.headers.get('Content-Type')]).toEqual([404, 'text/html; charset=utf-8']);

  for (const path of ['/api/v1/shop/nothing', '/api', '/assets/gone.js', '/assets/..%2fshop%2findex.html']) {
    const reply = await get(path, AS_BROWSER);
    expect([path, reply.status, (await reply.json()).error_code]).toEqual([path, 404, 'not_found']);
  }
  expect((await fetch(`${shop.url}/cart`, { method: 'POST' })).status).toBe(404);
});

test.each(['/', '/admin'])('%s has a strict policy, with a new style nonce each time', async (path) => {
  const [first, second] = [await get(path), await get(path)];
  const nonceOf = async (reply) => /<meta name="style-nonce" content="([^"]{20,})">/.exec(await reply.text())[1];
  const nonce = await nonceOf(first);

  expect(await nonceOf(second)).not.toBe(nonce);
  expect(first.headers.get('Content-Security-Policy').split('; ')).toEqual(
    expect.arrayContaining([
      "default-src 'none'",
      "script-src 'self'",
      `style-src 'self' 'nonce-${nonce}'`,
      "base-uri 'none'",
      "frame-ancestors 'none'",
    ]),
  );
  expect(Object.fromEntries(first.headers)).toMatchObject({
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    'strict-transport-security': expect.stringContaining('max-age'),
  });
});

test('a script is cached for good, and is the same in each encoding', async () => {
  const path = await scriptOf('/');
  const plain = await (await get(path, { 'Accept-Encoding': 'identity' })).text();

  for (const [accepted, encoding] of [
    ['gzip, br', 'br'],
    ['gzip, br;q=0', 'gzip'],
  ]) {
    const reply = await get(path, { 'Accept-Encoding': accepted });
    expect(Object.fromEntries(reply.headers)).toMatchObject({
      'content-encoding': encoding,
      'content-type': expect.stringContaining('javascript'),
      'cache-control': expect.stringContaining('immutable'),
      vary: 'Accept-Encoding',
    });
    expect(await reply.text()).toBe(plain);
  }
});

test('behind https, both cookies are secure and bound to the host', async () => {
  await shop.admin.post('/operators', { username: 'keeper', password: PASSWORD, role: 'owner' });
  const replies = [
    await shop.shop().send('POST', '/register', { email: 'buyer@example.com', password: PASSWORD }),
    await shop.admin.send('POST', '/sign-in', { username: 'keeper', password: PASSWORD }),
  ];

  for (const { headers } of replies) {
    const [cookie, ...attributes] = headers.get('Set-Cookie').split('; ');
    expect(cookie).toMatch(/^__Host-/);
    expect(attributes).toEqual(
      expect.arrayContaining(['Secure', 'HttpOnly', expect.stringMatching(/^SameSite=(Lax|Strict)$/)]),
    );
  }
});

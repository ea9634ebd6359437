import { parse } from 'parse5';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSite } from '../support/site.js';
import { addCategory, addProduct, PNG } from '../trade/catalog/support.js';

const HOSTILE = `$& "></title><script>alert('x')</script>`;
const CARD = `/products/${encodeURIComponent('点卡')}`;

let shop;
let image;
beforeAll(async () => {
  shop = await startSite({ worker: false, env: { PUBLIC_URL: 'https://shop.example' } });
  image = (await shop.admin.post('/images', PNG)).path;
  await shop.admin.put('/settings/general', { site_name: '小店' });
  await shop.admin.put('/settings/storefront', { logo: image, color: '#aa0033', description: { 'zh-CN': '自动发货' } });
  await shop.admin.post('/pages', {
    slug: 'terms',
    title: { en: 'Terms' },
    content: { en: '<p>No <b>resale</b></p>' },
  });
  await addProduct(shop, {
    slug: '点卡',
    category_id: (await addCategory(shop, { slug: 'games' })).id,
    title: { 'zh-CN': '游戏点卡', 'zh-TW': '遊戲點數卡', 'en-US': 'Game card' },
    description: { 'zh-CN': '即买即得' },
    content: { 'en-US': '<style>p {}</style><h2>Sent at once</h2>' },
    images: [image],
  });
  await addProduct(shop, { slug: 'hostile', title: { [HOSTILE.slice(0, 20)]: HOSTILE }, description: { en: HOSTILE } });
  await addProduct(shop, { slug: 'off-sale', is_active: false });
});
afterAll(() => shop.stop());

/** What a reader with no JavaScript learns at an address. */
async function read(path, headers = {}) {
  const reply = await fetch(shop.url + path, { headers });
  const facts = { status: reply.status, robotsHeader: reply.headers.get('X-Robots-Tag'), scripts: 0 };

  function visit({ tagName, attrs = [], childNodes: children = [] }) {
    const properties = Object.fromEntries(attrs.map(({ name, value }) => [name, value]));
    if (tagName === 'html') facts.lang = properties.lang;
    if (tagName === 'title' || tagName === 'h1') facts[tagName] = children[0].value;
    if (tagName === 'meta') facts[properties.name ?? properties.property] = properties.content;
    if (tagName === 'link') facts[properties.rel] = properties.href;
    if (tagName === 'script') facts.scripts += 1;
    children.forEach(visit);
  }
  visit(parse(await reply.text(), { scriptingEnabled: false }));
  return facts;
}

test("a product's address gives its title, description, picture and language", async () => {
  expect(await read(`${CARD}/?aff=OLD`)).toMatchObject({
    status: 200,
    robotsHeader: null,
    lang: 'zh-CN',
    title: '游戏点卡 · 小店',
    h1: '游戏点卡',
    description: '即买即得',
    canonical: `https://shop.example${CARD}`,
    icon: `${image}?width=160`,
    'theme-color': '#aa0033',
    'og:title': '游戏点卡',
    'og:image': `https://shop.example${image}`,
    'product:price:amount': '10.00',
  });

  const english = { lang: 'en-US', 'og:title': 'Game card', description: 'Sent at once' };
  expect(await read(CARD, { 'Accept-Language': 'en-GB,en;q=0.9' })).toMatchObject(english);
  expect(await read(`${CARD}?lang=en`, { 'Accept-Language': 'zh-CN' })).toMatchObject(english);
  expect(await read(CARD, { 'Accept-Language': 'zh-HK' })).toMatchObject({ lang: 'zh-TW', h1: '遊戲點數卡' });
});

test("the owner's text stays text", async () => {
  expect(await read('/products/hostile')).toMatchObject({ h1: HOSTILE, description: HOSTILE, scripts: 1 });
});

test('the home page and the terms describe themselves, also at the addresses that a Dujiao-Next shop had', async () => {
  expect(await read('/products')).toMatchObject({
    title: '小店',
    description: '自动发货',
    canonical: 'https://shop.example/',
  });
  expect(await read('/terms')).toMatchObject({ title: 'Terms · 小店', description: 'No resale', lang: 'en' });
});

test.each([
  ...['nothing', 'off-sale', 'hostile/more', '%00', '%E0%A4%A'].map((slug) => `/products/${slug}`),
  '/categories/nothing',
  '/pages/nothing',
  '/pages',
])('%s is a page that says 404', async (path) => {
  expect(await read(path)).toMatchObject({ status: 404, robots: 'noindex', scripts: 1 });
});

test.each(['/orders', '/orders/X', '/orders/X/payments/Y', '/payments/Y', '/account', '/cart'])(
  '%s is never indexed',
  async (path) => {
    expect(await read(path)).toMatchObject({ status: 200, robots: 'noindex', robotsHeader: 'noindex' });
  },
);

test('robots.txt leads to a sitemap of all that is on show', async () => {
  const text = async (path) => (await fetch(shop.url + path)).text();
  expect((await text('/robots.txt')).split('\n')).toEqual(
    expect.arrayContaining(['Disallow: /admin', 'Disallow: /orders', 'Sitemap: https://shop.example/sitemap.xml']),
  );

  const paths = [...(await text('/sitemap.xml')).matchAll(/<loc>https:\/\/shop\.example(.*?)<\/loc>/g)];
  expect(paths.map(([, path]) => path)).toEqual(['/', '/categories/games', '/pages/terms', '/products/hostile', CARD]);
});

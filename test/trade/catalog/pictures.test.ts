import { randomInt } from 'node:crypto';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { importImage } from '../../../activities/trade/catalog/scaled-images.js';
import { clearUnusedImages } from '../../../activities/trade/storefront/unused-images.js';
import { listen } from '../../support/http.js';
import { startSite } from '../../support/site.js';
import { addCategory, addProduct, PNG } from './support.js';

const REPLIES = {
  '/gone.png': { status: 404, body: '' },
  '/moved.png': { status: 302, headers: { Location: '/a.png' }, body: '' },
  '/page.png': { headers: { 'Content-Type': 'image/png' }, body: '<html>' },
  '/huge.png': { body: Buffer.concat([PNG, Buffer.alloc(5 * 1024 * 1024)]) },
  '/cut.png': 'drop',
};

let shop;
let host;
beforeAll(async () => {
  shop = await startSite({ worker: false });
  host = await listen(({ url }) => REPLIES[url] ?? { body: PNG });
});
afterAll(() => Promise.all([shop.stop(), host.close()]));

const upload = async (bytes) => (await shop.admin.post('/images', bytes)).path;
const fetchBytes = async (path) => Buffer.from(await (await fetch(shop.url + path)).arrayBuffer());
const goods = { title: { en: 'Goods' }, fulfillment_type: 'auto', skus: [{ price: '1' }] };
const inText = (link) => ({ en: `<p>See <IMG alt="a > b" src="${link}"></p>` });

describe('a link to another host', () => {
  const PLACES = {
    'a product': (link) => ['POST', '/products', { ...goods, images: [link] }],
    'its details': (link) => ['POST', '/products', { ...goods, content: inText(link) }],
    'its instructions': (link) => ['POST', '/products', { ...goods, instructions: inText(link) }],
    'a category': (link) => ['POST', '/categories', { name: { en: 'x' }, icon: link }],
    'a level': (link) => ['POST', '/levels', { slug: 'gold', name: { en: 'x' }, icon: link }],
    'a page': (link) => ['POST', '/pages', { title: { en: 'x' }, content: inText(link) }],
    'the logo': (link) => ['PUT', '/settings/storefront', { logo: link }],
    'the icon': (link) => ['PUT', '/settings/storefront', { icon: link }],
    'a banner': (link) => ['PUT', '/settings/storefront', { banners: [{ image: link }] }],
    'a contact': (link) => ['PUT', '/settings/storefront', { contacts: [{ kind: 'wechat', value: 'x', image: link }] }],
  };

  it.for(Object.entries(PLACES))('is copied or refused for %s', async ([, requestFor]) => {
    const refused = await shop.admin.send(...requestFor(`${host.url}/gone.png`));
    expect([refused.status, refused.body.error_code]).toEqual([400, 'image_not_copied']);

    const saved = JSON.stringify((await shop.admin.send(...requestFor(`${host.url}/a.png`))).body);
    expect(saved).not.toContain(host.url);
    expect(await fetchBytes(/\/uploads\/[\w.]+/.exec(saved)[0])).toEqual(PNG);
  });

  it.for([
    ['/gone.png', 'answered 404'],
    ['/moved.png', 'redirects'],
    ['/page.png', 'not a PNG'],
    ['/huge.png', 'larger than 5 MiB'],
    ['/cut.png', 'could not be reached'],
    ['file:///C:/a.png', 'not a public http'],
  ])('%s is refused with the reason, and the product stays as it was', async ([link, reason]) => {
    const product = await addProduct(shop);
    const changes = { tags: ['new'], content: inText(link in REPLIES ? host.url + link : link) };
    const { body } = await shop.admin.send('PATCH', `/products/${product.id}`, changes);

    expect(body.error_message).toMatch(new RegExp(`^content: .*${link}.*${reason}`));
    expect(await shop.admin.get(`/products/${product.id}`)).toEqual(product);
  });

  it('to an upload that is missing is refused as a cover, and left alone in a text', async () => {
    const lost = '/uploads/common/2026/lost.png';
    const { body } = await shop.admin.send('POST', '/products', { ...goods, images: [lost] });
    expect(body.error_message).toContain('no upload has that path');
    expect((await addProduct(shop, { content: inText(lost) })).content).toEqual(inText(lost));
  });

  it('is found however it is written, fetched once, and leaves the rest of the text alone', async () => {
    const path = await upload(PNG);
    const text = (...sources) => `<!-- <img src="${host.url}/gone.png"> -->$& ${sources.map((one) => `<img ${one} >`)}`;
    const written = text(
      `src='${host.url}/b.png?a=1&amp;b=2'`,
      `SRC = ${host.url.replace('http:', '')}/b.png?a=1&amp;b=2`,
      `src="data:image/png;base64,${PNG.toString('base64')}"`,
      `src="${shop.url}${path}?width=400"`,
    );
    host.requests.length = 0;

    const { content } = await addProduct(shop, { content: { en: written, 'zh-CN': written } });
    expect(Object.values(content)).toEqual(Array(2).fill(text(...Array(4).fill(`src="${path}"`))));
    expect(host.requests.map(({ url }) => url)).toEqual(Array(2).fill('/b.png?a=1&b=2'));
  });

  it('is not fetched from a private address that the site does not allow', async () => {
    const strict = await startSite({ worker: false, env: { ALLOWED_NETWORKS: '' } });
    onTestFinished(() => strict.stop());
    host.requests.length = 0;

    const { body } = await strict.admin.send('POST', '/images/copy', { url: `${host.url}/a.png` });
    expect([body.error_message, host.requests]).toEqual([expect.stringContaining('not a public'), []]);
  });
});

describe('scaling', () => {
  const sizeOf = async (path) => {
    const { format, width, height } = await sharp(await fetchBytes(path)).metadata();
    return [format, width, height];
  };

  it("gives a phone's photograph upright, at the next offered width, and keeps the original", async () => {
    const canvas = sharp({ create: { width: 2000, height: 1000, channels: 3, background: 'teal' } });
    const photo = await canvas.withMetadata({ orientation: 6 }).jpeg().toBuffer();
    const path = await upload(photo);

    const sizes = await Promise.all([400, 400, 300].map((width) => sizeOf(`${path}?width=${width}`)));
    expect(sizes).toEqual(Array(3).fill(['webp', 400, 800]));
    expect(await sizeOf(`${path}?width=1600`)).toEqual(['webp', 1000, 2000]);
    for (const query of ['', '?width=9999', '?width=wide']) expect(await fetchBytes(path + query)).toEqual(photo);
  });

  it('falls back on the original of a broken picture, and knows no other names', async () => {
    const broken = Buffer.from('ffd8ffe000104a464946', 'hex');
    expect(await fetchBytes(`${await upload(broken)}?width=400`)).toEqual(broken);
    for (const name of [`${'0'.repeat(64)}.png`, '%00']) {
      expect((await fetch(`${shop.url}/uploads/${name}?width=400`)).status).toBe(404);
    }
  });

  it("draws another shop's SVG as a plain picture", async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="9" height="9"/></svg>';
    expect(await sizeOf(await importImage(shop.db, Buffer.from(svg)))).toEqual(['webp', 40, 20]);
    await expect(importImage(shop.db, Buffer.from('words'))).rejects.toThrow('not a picture');
  });
});

it('clears the pictures that nothing has shown for a week, and no others', async () => {
  const another = () => upload(Buffer.concat([PNG, Buffer.from(String(randomInt(1e12)))]));
  const paths = await Promise.all(Array.from({ length: 9 }, another));
  const [cover, detail, instruction, text, icon, inPage, logo, replaced, neverUsed] = paths;
  const texts = { content: inText(detail), instructions: inText(instruction) };
  await addProduct(shop, { images: [cover], ...texts, is_active: false }, { supply: 'text', text: shop.url + text });
  await addCategory(shop, { icon });
  await shop.admin.post('/pages', { title: { en: 'Help' }, content: inText(inPage) });
  await shop.admin.put('/settings/storefront', { logo, icon: replaced });
  await fetchBytes(`${neverUsed}?width=160`);

  async function goneAfter(days) {
    await shop.site.pool.query(`update images set used_at = used_at - interval '${days} days'`);
    await clearUnusedImages(shop.site);
    const replies = await Promise.all(paths.map((path) => fetch(`${shop.url + path}?width=160`, { method: 'HEAD' })));
    return paths.filter((_, index) => replies[index].status === 404);
  }

  expect(await goneAfter(6)).toEqual([]);
  await shop.admin.put('/settings/storefront', { logo });
  expect(await goneAfter(2)).toEqual([neverUsed]);
  expect(await goneAfter(30)).toEqual([replaced, neverUsed]);
});

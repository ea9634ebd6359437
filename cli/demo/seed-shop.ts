import { randomHex } from '../../activities/platform/common/ids.js';
import type { Site } from '../../activities/platform/site.js';
import { storeImage } from '../../activities/trade/catalog/images.js';
import type { AdminClient } from './admin-client.js';
import type { CreatedProduct } from './seed-stock.js';
import { DEMO_CATALOGUE, type DemoGoods, text } from './shop-goods.js';
import { drawBanner, drawCover, drawIcon } from './shop-pictures.js';

interface Shop {
  admin: AdminClient;
  site: Site;
}

const DETAILS = text(
  '<h2>What you get</h2><ul><li>A code, shown as soon as you have paid</li><li>Valid for a year</li><li>Replaced free of charge if it does not work</li></ul><p>These goods are made up, and the codes open nothing.</p>',
  '<h2>商品说明</h2><ul><li>付款后立即显示兑换码</li><li>一年内有效</li><li>无法使用时免费更换</li></ul><p>本商品为演示用的虚构商品，兑换码不能真正使用。</p>',
);

const INSTRUCTIONS = text(
  '<ol><li>Open the app and sign in.</li><li>Choose <b>Redeem a code</b>, and paste yours.</li></ol>',
  '<ol><li>打开应用并登录。</li><li>进入<b>兑换中心</b>，粘贴兑换码。</li></ol>',
);

const PAGES = [
  {
    slug: 'help',
    title: text('How to buy', '购买帮助'),
    content: text(
      "<h2>Where is my code?</h2><p>On your order's page, as soon as you have paid. Keep its link.</p><h2>It does not work</h2><p>Send us the order number, and we will replace it.</p>",
      '<h2>在哪里查看卡密？</h2><p>付款后，卡密会显示在订单页面，请保存订单链接。</p><h2>卡密无法使用</h2><p>请把订单号发给客服，我们会为你更换。</p>',
    ),
  },
  {
    slug: 'terms',
    title: text('Terms', '服务条款'),
    content: text(
      '<p>This shop is a demonstration. Nothing in it is really sold.</p>',
      '<p>本店仅用于演示，不会发生真实交易。</p>',
    ),
  },
];

const upload = async ({ site }: Shop, picture: Promise<Buffer>) => storeImage(site.db, await picture);

/** Gives a site a brand, pages and goods of its own, beside any that it resells. Returns the goods. */
export async function seedShop(shop: Shop): Promise<CreatedProduct[]> {
  await addBrand(shop);
  for (const page of PAGES) await shop.admin.post('/pages', page);
  await addMissingCovers(shop);

  const { items: mirrored } = await shop.admin.get<{ items: { id: number; slug: string }[] }>('/categories');
  const products = [];

  for (const [place, { slug, name, icon, goods }] of DEMO_CATALOGUE.entries()) {
    const fields = { slug, name, icon: await upload(shop, drawIcon(...icon)), sort_order: 100 - place * 10 };
    const existing = mirrored.find((category) => category.slug === slug);
    const { id } = existing
      ? await shop.admin.patch<{ id: number }>(`/categories/${existing.id}`, fields)
      : await shop.admin.post('/categories', fields);

    for (const [index, one] of goods.entries()) {
      products.push(await addGoods(shop, one, { category_id: id, sort_order: 100 - index * 10 }));
    }
  }
  return products;
}

async function addBrand(shop: Shop): Promise<void> {
  await shop.admin.put('/settings/storefront', {
    logo: await upload(shop, drawIcon('lantern', 8)),
    color: '#d6402b',
    description: text(
      'Memberships, game keys and licences, delivered day and night.',
      '会员、游戏与软件授权，24 小时自动发货。',
    ),
    announcement: text(
      'Codes are shown as soon as you have paid, and no account is needed.\nFilms and series are 20% off this week.\nWe answer from 9:00 to 23:00.',
      '付款后自动发货，无需注册即可购买。\n本周影视会员全场八折。\n客服在线时间：每天 9:00 至 23:00。',
    ),
    banners: [
      {
        image: await upload(shop, drawBanner(['film', 'music', 'crown'], 348)),
        title: text(
          'Films at 20% off\nThis week only, delivered at once',
          '影视会员 限时八折\n付款即发，24 小时不打烊',
        ),
        link: '/products/cinema',
      },
      {
        image: await upload(shop, drawBanner(['rocket', 'gamepad', 'gem'], 240)),
        title: text('Star Miner is out\nGet your key and play tonight', '星际矿工 正式发售\n激活码现货，今晚就能玩'),
        link: '/products/star-miner',
      },
    ],
    // Links at example.com, so that a tap in the demo reaches no real person.
    contacts: [
      { kind: 'telegram', value: 'https://example.com/telegram' },
      { kind: 'qq', value: 'https://example.com/qq' },
      { kind: 'wechat', value: 'waystation-demo' },
      { kind: 'email', value: 'help@example.com' },
    ],
  });
}

async function addMissingCovers(shop: Shop): Promise<void> {
  const { items } = await shop.admin.get<{ items: { id: number; images: string[]; fulfillment_type: string }[] }>(
    '/products',
  );

  for (const { id, fulfillment_type } of items.filter(({ images }) => images.length === 0)) {
    const cover = fulfillment_type === 'auto' ? drawCover('gamepad', 170) : drawCover('coins', 32);
    await shop.admin.patch(`/products/${id}`, { images: [await upload(shop, cover)] });
  }
}

async function addGoods(shop: Shop, { slug, title, cover, skus, extras, percentOff }: DemoGoods, place: object) {
  const product = await shop.admin.post<CreatedProduct>('/products', {
    ...place,
    ...extras,
    slug,
    title,
    description: text('An official code for your own account.', '官方兑换码，充值到你自己的账号。'),
    content: DETAILS,
    instructions: INSTRUCTIONS,
    images: [await upload(shop, drawCover(...cover))],
    fulfillment_type: 'auto',
    skus: skus.map(({ name, price, cost }) => ({ spec_values: name, price, cost })),
  });

  for (const [index, { id }] of product.skus.entries()) {
    const cards = Array.from({ length: skus[index]?.cards ?? 0 }, () => `DEMO-${randomHex(6).toUpperCase()}`);
    await shop.admin.post(`/skus/${id}/cards`, { cards });
  }
  if (percentOff) {
    await shop.site.db
      .insertInto('promotions')
      .values({ product_id: product.id, type: 'percent', value: percentOff })
      .execute();
  }
  return product;
}

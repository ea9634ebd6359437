// Made-up goods: slug, English and Chinese titles, category, price, the picture's word and its hue.
const GOODS = [
  ['star-miner', 'Star Miner: game key', '星际矿工 激活码', 'games', '68.00', 'STAR MINER', 255],
  ['game-points', 'Game points card', '游戏点卡', 'games', '30.00', '500 POINTS', 20],
  ['music-month', 'Music, one month', '音乐会员 月卡', 'memberships', '15.00', 'MUSIC', 335],
  ['film-year', 'Films and series, one year', '影视会员 年卡', 'memberships', '178.00', 'CINEMA', 205],
  ['gift-card', 'Gift card, 100', '礼品卡 100 元', 'gift-cards', '98.00', 'GIFT 100', 160],
  ['office-suite', 'Office suite licence', '办公套件 授权码', 'software', '129.00', 'OFFICE', 225],
  ['cloud-drive', 'Cloud drive, 2 TB', '云盘 2 TB 年卡', 'software', '88.00', '2 TB', 190],
  ['coffee-voucher', 'Coffee voucher', '咖啡兑换券', 'gift-cards', '22.50', 'COFFEE', 30],
];

const CATEGORIES = [
  ['games', 'Games', '游戏'],
  ['memberships', 'Memberships', '会员'],
  ['gift-cards', 'Gift cards', '礼品卡'],
  ['software', 'Software', '软件'],
];

async function drawCover(page, word, hue) {
  await page.setViewportSize({ width: 800, height: 450 });
  await page.setContent(`<body style="margin:0;height:450px;display:grid;place-items:center;color:#fff;
    font:800 84px system-ui;letter-spacing:2px;background:
    radial-gradient(circle at 88% 8%, #fff2 170px, transparent 171px),
    radial-gradient(circle at 6% 100%, #0002 200px, transparent 201px),
    linear-gradient(130deg, hsl(${hue} 65% 50%), hsl(${hue + 25} 70% 30%))">${word}`);
  return page.screenshot();
}

/** Fills a site with goods that are fit to be looked at. `page` is a blank one, for drawing their pictures. */
export async function stockShowcase({ admin }, page) {
  const categories = new Map();
  for (const [slug, en, zh] of CATEGORIES) {
    categories.set(slug, (await admin.post('/categories', { slug, name: { en, 'zh-CN': zh } })).id);
  }

  const products = [];
  for (const [slug, en, zh, category, price, word, hue] of GOODS.toReversed()) {
    const { path } = await admin.post('/images', await drawCover(page, word, hue));
    const product = await admin.post('/products', {
      slug,
      title: { en, 'zh-CN': zh },
      description: { en: 'A code, shown as soon as you have paid.', 'zh-CN': '付款后立即显示卡密。' },
      category_id: categories.get(category),
      images: [path],
      fulfillment_type: 'auto',
      skus: [{ price }],
    });
    const cards = Array.from({ length: 200 }, (_, index) => `${word.replace(' ', '')}-7KQ2-${1000 + index}`);
    await admin.post(`/skus/${product.skus[0].id}/cards`, { cards });
    products.push({ productId: product.id, skuId: product.skus[0].id });
  }
  return products;
}

import { randomHex } from '../../activities/platform/common/ids.js';
import type { Goods } from './folder.js';
import type { DemoSite } from './sites.js';

const CARDS_PER_REQUEST = 5000;

export interface CreatedProduct {
  id: number;
  skus: { id: number }[];
}

export function goodsOf({ id, skus: [sku] }: CreatedProduct): Goods {
  if (!sku) throw new Error(`Product ${id} has no SKU`);
  return { product_id: id, sku_id: sku.id };
}

/** The goods of the last site: cards that are delivered at once, and a service that a person delivers. */
export async function addStock({ admin }: DemoSite, cards: number): Promise<{ auto: Goods; manual: Goods }> {
  const category = await admin.post('/categories', { slug: 'games', name: { en: 'Games', 'zh-CN': '游戏' } });

  const manual = await admin.post<CreatedProduct>('/products', {
    slug: 'account-top-up',
    title: { en: 'Account top-up', 'zh-CN': '账户代充' },
    description: { en: 'Delivered by a person.', 'zh-CN': '人工处理。' },
    category_id: category.id,
    fulfillment_type: 'manual',
    skus: [{ price: '20.00' }],
  });
  const auto = await admin.post<CreatedProduct>('/products', {
    slug: 'game-card',
    title: { en: 'Game card', 'zh-CN': '游戏点卡' },
    description: { en: 'A code, delivered at once.', 'zh-CN': '自动发货，即买即得。' },
    category_id: category.id,
    fulfillment_type: 'auto',
    skus: [{ price: '10.00' }],
  });

  for (let added = 0; added < cards; added += CARDS_PER_REQUEST) {
    const batch = Array.from({ length: Math.min(CARDS_PER_REQUEST, cards - added) }, newCard);
    await admin.post(`/skus/${goodsOf(auto).sku_id}/cards`, { cards: batch });
  }
  return { auto: goodsOf(auto), manual: goodsOf(manual) };
}

function newCard(): string {
  return ['DEMO', ...Array.from({ length: 4 }, () => randomHex(2).toUpperCase())].join('-');
}

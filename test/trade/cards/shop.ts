import { randomUUID } from 'node:crypto';
import { creditBuyerOf, guestOf, item, linkHolder } from '../../support/shoppers.js';

export function cardShop(running) {
  const { admin, site } = running;
  const one = async (text, values = []) => (await site.pool.query(text, values)).rows[0];
  const hold = (skuId, quantity = 1) => guestOf(running).buy([item({ skuId }, quantity)]);

  async function buy(skuId, quantity = 1) {
    const order = await hold(skuId, quantity);
    await creditBuyerOf(running, order, order.amount);
    return (await linkHolder(running, order).pay()).body;
  }

  return {
    async newSku(supply = 'cards') {
      const p = await one(
        `insert into products (slug, title, fulfillment_type) values ($1, '{}', 'auto') returning id`,
        [randomUUID()],
      );
      return (
        await one(`insert into skus (product_id, sku_code, price, supply) values ($1, 'a', 1, $2) returning id`, [
          p.id,
          supply,
        ])
      ).id;
    },
    upload: (sku, file, query = '') =>
      admin.send('POST', `/skus/${sku}/cards/import?${query}`, Buffer.from(file), { 'Accept-Language': 'zh-CN' }),
    buy,
    deliveredBy: async (skuId, quantity) => (await buy(skuId, quantity)).lines[0].delivery.payload,
    hold,
    cancel: (order) => linkHolder(running, order).cancel(),
    stockOf: async (sku) => (await one('select stock from sku_stock where sku_id = $1', [sku])).stock,
    async secretsOf(batchId) {
      const secrets = [];
      for (let before = ''; before !== null; ) {
        const page = await admin.get(`/card-batches/${batchId}/cards?limit=200&before=${before}`);
        secrets.push(...page.items.map((card) => card.secret));
        before = page.next_before;
      }
      return secrets.reverse();
    },
  };
}

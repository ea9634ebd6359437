import { sql } from 'kysely';
import { both } from '../../platform/common/wording.js';
import { promotionSteps, runningPromotions, sellsAtLoss, unitPrice } from '../../trade/catalog/pricing.js';
import type { Move } from './move.js';

/** The old shop sold resold goods at a loss if a level, tier or promotion said so. This site refuses those sales. */
export async function noteSalesBelowCost({ trx, notes }: Move): Promise<void> {
  const levels = await trx
    .selectFrom('member_levels')
    .select(['id', 'slug', 'rate'])
    .where('is_active', '=', true)
    .orderBy('id')
    .execute();
  const skus = await trx
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['slug', 'sku_code', 'price', 'level_prices', 'tiers', 'cost', runningPromotions.as('promotions')])
    .where(sql<boolean>`cost is not null and skus.is_active and products.is_active`)
    .orderBy('skus.id')
    .execute();

  for (const sku of skus) {
    const quantities = [1, ...sku.tiers.map((tier) => tier.min_quantity), ...promotionSteps(sku)].sort(
      (one, other) => one - other,
    );
    const losses = [null, ...levels].flatMap((level) => {
      const quantity = quantities.find((each) => sellsAtLoss(sku, unitPrice(sku, level, each)));
      return quantity ? { level: level?.slug, quantity, price: unitPrice(sku, level, quantity) } : [];
    });
    if (losses.length === 0) continue;

    const en = losses.map(({ level = 'no level', quantity, price }) => `${level} pays ${price} from ${quantity}`);
    const zh = losses.map(({ level = '无等级', quantity, price }) => `${level} 满 ${quantity} 件单价 ${price}`);
    const detail = both(`costs ${sku.cost}, ${en.join(', ')}`, `成本 ${sku.cost}，${zh.join('，')}`);
    notes.add('below_cost', { name: `${sku.slug} (${sku.sku_code})`, detail });
  }
}

import Big from 'big.js';
import { z } from 'zod';
import { badRequest, notFound, orNotFound } from '../../platform/common/errors.js';
import { money, positiveMoney } from '../../platform/common/money.js';
import { id, idParameter, localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, isForeignKeyViolation } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { type Promotion, sellsAtLoss, unitPrice } from '../catalog/pricing.js';
import { isOnSale, withSkus } from '../catalog/queries.js';
import { discountState, periodFields, periodView, requireOrderedPeriod } from './period.js';

export const newPromotion = z.strictObject({
  product_id: id,
  name: z.string().trim().max(200).optional(),
  type: z.enum(['fixed', 'percent', 'special_price']),
  value: positiveMoney.describe('For each unit: the amount off, the percentage off, or the price'),
  min_amount: money.optional().describe("It applies once a line's list price times its quantity reaches this"),
  ...periodFields,
});

export const promotionChanges = newPromotion.partial();

export const promotionView = z.object({
  ...newPromotion.required().shape,
  ...periodView,
  id,
  name: z.string(),
  title: localized.describe("The product's"),
  stopped_sku_ids: z.array(id).describe('SKUs that it takes to nothing or below cost, so that they cannot be sold'),
});

export const promotionFilter = pageQuery.extend({ product_id: idParameter.optional() });

function selectPromotions(db: Db) {
  return db
    .selectFrom('promotions')
    .selectAll()
    .select(discountState.as('state'))
    .select((eb) =>
      eb.selectFrom('products').select('title').whereRef('id', '=', 'product_id').$asScalar().$notNull().as('title'),
    );
}

/** Finds the SKUs whose sale each promotion would stop. */
async function withStoppedSkus<Row extends Promotion & { product_id: number }>(db: Db, promotions: Row[]) {
  const productIds = [...new Set(promotions.map((each) => each.product_id))];
  const products = await withSkus(
    db,
    productIds.map((productId) => ({ id: productId })),
  );

  return promotions.map((promotion) => {
    const skus = products.find((product) => product.id === promotion.product_id)?.skus.filter(isOnSale) ?? [];
    const reached = [{ ...promotion, min_amount: '0' }];
    const stopped = skus.filter((sku) => sellsAtLoss(sku, unitPrice({ ...sku, promotions: reached }, null, 1)));
    return { ...promotion, stopped_sku_ids: stopped.map((sku) => sku.id) };
  });
}

export async function listPromotions(db: Db, filter: z.output<typeof promotionFilter>) {
  const all = selectPromotions(db);
  const matching = filter.product_id ? all.where('product_id', '=', filter.product_id) : all;
  const page = await fetchPage(matching, 'promotions.id', filter);
  return { ...page, items: await withStoppedSkus(db, page.items) };
}

export async function readPromotion(db: Db, promotionId: number) {
  const [found] = await withStoppedSkus(db, await selectPromotions(db).where('id', '=', promotionId).execute());
  if (!found) throw notFound('The promotion');
  return found;
}

export function createPromotion(db: Db, fields: z.output<typeof newPromotion>) {
  return inTransaction(db, async (trx) => {
    const insertion = trx.insertInto('promotions').values(fields).returning('id');
    const made = await insertion.executeTakeFirstOrThrow().catch(refuseUnknownProduct);
    return requireSound(await readPromotion(trx, made.id));
  });
}

export function changePromotion(db: Db, promotionId: number, changes: z.output<typeof promotionChanges>) {
  if (Object.keys(changes).length === 0) return readPromotion(db, promotionId);

  return inTransaction(db, async (trx) => {
    await trx
      .updateTable('promotions')
      .set(changes)
      .where('id', '=', promotionId)
      .execute()
      .catch(refuseUnknownProduct);
    return requireSound(await readPromotion(trx, promotionId));
  });
}

/** Orders keep the prices that it gave them. */
export async function deletePromotion(db: Db, promotionId: number): Promise<void> {
  const deletion = db.deleteFrom('promotions').where('id', '=', promotionId).returning('id');
  await deletion.executeTakeFirstOrThrow(orNotFound('The promotion'));
}

function requireSound(promotion: Awaited<ReturnType<typeof readPromotion>>) {
  requireOrderedPeriod(promotion);
  if (promotion.type === 'percent' && new Big(promotion.value).gte(100)) {
    throw badRequest(both('value: a percentage must be below 100', '折扣比例必须小于 100%'));
  }
  return promotion;
}

function refuseUnknownProduct(error: unknown): never {
  if (!isForeignKeyViolation(error)) throw error;
  throw badRequest(both('product_id: there is no such product', '该商品不存在，或已被删除'));
}

import { createHash } from 'node:crypto';
import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { textIn } from '../../platform/common/language.js';
import { type Money, positiveMoney, toMoney } from '../../platform/common/money.js';
import { id, localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { requireLeafCategory } from './categories.js';
import { refreshResoldProduct } from './refresh.js';

const MAX_PRODUCTS = 500;

const signedAmount = z
  .string()
  .regex(
    /^-?\d{1,12}(\.\d{1,2})?$/,
    rule('must be a number in quotes with at most two decimals, such as "-1.50"', '须为最多两位小数的数字，如 -1.50'),
  );

const priceChange = z
  .discriminatedUnion('mode', [
    z.strictObject({ mode: z.literal('set'), value: positiveMoney }),
    z.strictObject({ mode: z.enum(['add', 'percent']), value: signedAmount }),
  ])
  .describe('For every SKU: the new price, an amount to add, or a percentage to add. A negative one lowers it.');

const productIds = z
  .array(id)
  .min(1)
  .max(MAX_PRODUCTS)
  .overwrite((ids) => [...new Set(ids)]);

export const bulkPriceQuestion = z.strictObject({ product_ids: productIds, price: priceChange });

export const bulkPricePreview = z.object({
  items: z.array(
    z.object({
      product_id: id,
      sku_id: id,
      title: localized,
      sku_code: z.string(),
      spec_values: z.record(z.string(), z.unknown()),
      price: z.string(),
      new_price: z.string(),
      is_impossible: z
        .boolean()
        .describe('The new price is not above zero, or is too large. It stops the whole change.'),
      is_below_cost: z.boolean(),
      is_resold: z.boolean().describe("A new price stops following the supplier's, and one below cost stops the sale"),
      has_own_discounts: z.boolean().describe('It has tiers or member prices, which stay as they are'),
    }),
  ),
  preview_key: z.string(),
});

export const bulkChanges = z
  .strictObject({
    product_ids: productIds,
    price: priceChange.optional(),
    preview_key: z
      .string()
      .max(100)
      .optional()
      .describe("The preview's. The change is refused unless it is the one previewed, so a repeat cannot add twice."),
    category_id: id.nullable().optional(),
    is_active: z.boolean().optional(),
  })
  .refine(
    ({ price, category_id, is_active }) => [price, category_id, is_active].some((change) => change !== undefined),
    rule('give price, category_id or is_active', '请指定要修改的价格、分类或上架状态'),
  );

type PriceQuestion = z.output<typeof bulkPriceQuestion>;

export async function previewPrices(db: Db, { product_ids, price: change }: PriceQuestion) {
  const skus = await db
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['product_id', 'skus.id as sku_id', 'title', 'sku_code', 'spec_values', 'price'])
    .select(['supply', 'cost', 'own_cost', 'tiers', 'level_prices'])
    .where('product_id', 'in', product_ids)
    .orderBy('products.sort_order', 'desc')
    .orderBy('products.id', 'desc')
    .orderBy('skus.id')
    .execute();
  requireAll(
    product_ids,
    skus.map((sku) => sku.product_id),
  );

  const items = skus.map(({ supply, cost, own_cost, tiers, level_prices, ...sku }) => {
    const new_price = changed(sku.price, change);
    return {
      ...sku,
      new_price,
      is_impossible: !positiveMoney.safeParse(new_price).success,
      is_below_cost: new Big(cost ?? own_cost ?? new_price).gt(new_price),
      is_resold: supply === 'supplier',
      has_own_discounts: tiers.length + Object.keys(level_prices).length > 0,
    };
  });
  const steps = items.map(({ sku_id, price, new_price }) => `${sku_id} ${price} ${new_price}`).sort();
  return { items, preview_key: createHash('sha256').update(steps.join()).digest('base64url') };
}

/** All of the products change, or none. */
export function changeProducts({ db, config }: Site, changes: z.output<typeof bulkChanges>) {
  const { product_ids, price, preview_key, category_id, is_active } = changes;

  return inTransaction(db, async (trx) => {
    const resoldIds = await lockProducts(trx, product_ids);
    if (price) await changePrices(trx, { product_ids, price }, preview_key);
    if (category_id) await requireLeafCategory(trx, category_id);
    if (category_id !== undefined || is_active !== undefined) {
      await trx.updateTable('products').set({ category_id, is_active }).where('id', 'in', product_ids).execute();
    }

    for (const productId of resoldIds) await refreshResoldProduct(trx, config.currency, productId);
    return { changed: product_ids.length };
  });
}

function changed(price: Money, { mode, value }: PriceQuestion['price']): Money {
  if (mode === 'set') return value;
  return toMoney(new Big(price).plus(mode === 'add' ? value : new Big(price).times(value).div(100)));
}

/** The products and then their SKUs, in id order as everything takes them. Returns those that have a resold SKU. */
async function lockProducts(trx: Trx, productIds: number[]): Promise<Set<number>> {
  const products = trx.selectFrom('products').select('id').where('id', 'in', productIds);
  const found = await products.orderBy('id').forNoKeyUpdate().execute();
  requireAll(
    productIds,
    found.map((product) => product.id),
  );

  const skus = trx.selectFrom('skus').select(['product_id', 'supply']).where('product_id', 'in', productIds);
  const locked = await skus.orderBy('id').forNoKeyUpdate().execute();
  return new Set(locked.filter(({ supply }) => supply === 'supplier').map((sku) => sku.product_id));
}

async function changePrices(trx: Trx, question: PriceQuestion, previewKey: string | undefined): Promise<void> {
  const { items, preview_key } = await previewPrices(trx, question);
  if (previewKey !== undefined && previewKey !== preview_key) {
    throw conflict(
      'prices_changed',
      both('the prices have changed since the preview; preview again', '预览之后价格已有变动，请重新预览'),
    );
  }

  const impossible = items.find((item) => item.is_impossible);
  if (impossible) {
    const { title, new_price } = impossible;
    throw badRequest(
      both(
        `price: ${textIn('en', title)} would cost ${new_price}, so nothing was changed`,
        `“${textIn('zh', title)}”的售价将变为 ${new_price}，因此没有修改任何商品`,
      ),
    );
  }

  await sql`
    update skus set price = new.price, is_price_pinned = is_price_pinned or supply = 'supplier'
    from unnest(${items.map((item) => item.sku_id)}::bigint[], ${items.map((item) => item.new_price)}::numeric[])
      as new (id, price)
    where skus.id = new.id and skus.price <> new.price`.execute(trx);
}

function requireAll(wantedIds: number[], foundIds: number[]): void {
  const found = new Set(foundIds);
  const missing = wantedIds.find((productId) => !found.has(productId));
  if (missing) throw badRequest(both(`product_ids: there is no product ${missing}`, `编号为 ${missing} 的商品不存在`));
}

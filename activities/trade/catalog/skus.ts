import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { type Money, money, positiveMoney } from '../../platform/common/money.js';
import type { Vault } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { readSku } from './admin-view.js';
import { jsonIfGiven, MAX_QUANTITY, refuseTaken, smallObject, sourceOrder, supply } from './fields.js';
import { refreshResoldProduct } from './refresh.js';
import type { FulfillmentType, Supply } from './tables.js';

export const MAX_SKUS = 200;

/** The first of each is the default. */
export const OWN_SUPPLIES = { auto: ['cards', 'text'], manual: ['manual'] } as const;

const tiers = z
  .array(z.strictObject({ min_quantity: z.int().min(2).max(MAX_QUANTITY), unit_price: positiveMoney }))
  .max(20)
  .overwrite((steps) => [...steps].sort((one, other) => one.min_quantity - other.min_quantity));

export const newSku = z.strictObject({
  sku_code: z.string().trim().min(1).max(64).optional(),
  spec_values: smallObject(2000).optional(),
  price: positiveMoney,
  cost: money
    .nullable()
    .optional()
    .describe('What one unit of own goods cost you. It is for reports, and stops no sale.'),
  level_prices: z
    .record(z.string().regex(/^[1-9]\d{0,14}$/), positiveMoney)
    .optional()
    .describe("A member level's id, and the price that replaces its rate"),
  tiers: tiers.optional(),
  supply: supply.optional().describe('`cards` or `text` for an auto product, `manual` for a manual one'),
  stock: z.int().min(0).max(1_000_000_000).nullable().optional().describe('Of manual supply; null is unlimited'),
  text: z
    .string()
    .max(20_000)
    .regex(/\S/, rule('must not be blank', '不能为空'))
    .optional()
    .describe('What every buyer gets; write-only'),
  is_active: z.boolean().optional(),
});

export const skuChanges = newSku.partial().extend({
  is_price_pinned: z.boolean().optional().describe('Of resold goods: syncs keep the price. A new price sets it.'),
  source_order: sourceOrder.optional(),
});

type NewSku = z.output<typeof newSku>;
type SkuChanges = z.output<typeof skuChanges>;

export interface LockedProduct {
  id: number;
  fulfillment_type: FulfillmentType;
}

/** Edits of a product and its SKUs take turns on this lock, which keeps their types in step. Sales do not wait on it. */
export function lockProduct(trx: Trx, productId: number) {
  return trx
    .selectFrom('products')
    .select(['id', 'slug', 'category_id', 'fulfillment_type', 'manual_form_schema', 'min_quantity', 'max_quantity'])
    .where('id', '=', productId)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow(orNotFound('The product'));
}

export function addSku({ db, vault, config }: Site, productId: number, fields: NewSku) {
  return inTransaction(db, async (trx) => {
    const skuId = await insertSku(trx, vault, await lockProduct(trx, productId), fields);
    await refreshResoldProduct(trx, config.currency, productId);
    return readSku(trx, skuId);
  });
}

export async function insertSku(trx: Trx, vault: Vault, product: LockedProduct, fields: NewSku): Promise<number> {
  const siblings = await trx.selectFrom('skus').select('sku_code').where('product_id', '=', product.id).execute();
  if (siblings.length >= MAX_SKUS)
    throw conflict('too_many_skus', both(`a product may have ${MAX_SKUS} SKUs`, `一个商品最多 ${MAX_SKUS} 个规格`));

  const supply = fields.supply ?? OWN_SUPPLIES[product.fulfillment_type][0];
  checkOwnSupply(product, supply, fields, { hasText: false });
  await checkDiscounts(trx, fields.price, fields);

  const { id } = await trx
    .insertInto('skus')
    .values({
      ...columnsOf(vault, fields),
      product_id: product.id,
      sku_code: fields.sku_code ?? unusedCode(siblings.map((sibling) => sibling.sku_code.toUpperCase())),
      price: fields.price,
      supply,
    })
    .returning('id')
    .executeTakeFirstOrThrow()
    .catch(refuseTaken('sku_code', 'SKU of this product'));
  return id;
}

export function changeSku({ db, vault, config }: Site, skuId: number, changes: SkuChanges) {
  return inTransaction(db, async (trx) => {
    const stored = trx.selectFrom('skus').select('product_id').where('id', '=', skuId);
    const { product_id } = await stored.executeTakeFirstOrThrow(orNotFound('The SKU'));
    const product = await lockProduct(trx, product_id);
    await lockSkus(trx, product_id);

    await updateSku(trx, vault, product, { id: skuId, ...changes });
    await refreshResoldProduct(trx, config.currency, product_id);
    return readSku(trx, skuId);
  });
}

/** The caller holds the locks on the product and its SKUs. */
export async function updateSku(
  trx: Trx,
  vault: Vault,
  product: LockedProduct,
  { id: skuId, ...changes }: SkuChanges & { id: number },
): Promise<void> {
  const sku = await trx
    .selectFrom('skus')
    .select(['price', 'supply', 'sealed_text'])
    .where('id', '=', skuId)
    .where('product_id', '=', product.id)
    .executeTakeFirstOrThrow(() => badRequest(both(`skus: the product has no SKU ${skuId}`, '该商品没有这个规格')));

  const isResold = sku.supply === 'supplier';
  const supply = changes.supply ?? sku.supply;
  if (isResold) checkResoldChanges(changes);
  else checkOwnSupply(product, supply, changes, { hasText: sku.sealed_text !== null });
  await checkDiscounts(trx, changes.price ?? sku.price, changes);

  const isRepriced = changes.price !== undefined && changes.price !== sku.price;
  const is_price_pinned = changes.is_price_pinned ?? (isResold && isRepriced ? true : undefined);

  await trx
    .updateTable('skus')
    .set({ ...columnsOf(vault, changes), supply, is_price_pinned })
    .where('id', '=', skuId)
    .execute()
    .catch(refuseTaken('sku_code', 'SKU of this product'));
}

/** All at once and in id order, as a cart takes them, since the refresh that follows an edit needs the others too. */
export async function lockSkus(trx: Trx, productId: number): Promise<void> {
  await trx
    .selectFrom('skus')
    .select('id')
    .where('product_id', '=', productId)
    .orderBy('id')
    .forNoKeyUpdate()
    .execute();
}

function columnsOf(vault: Vault, { text, cost, spec_values, level_prices, tiers, ...plain }: SkuChanges) {
  return {
    ...plain,
    own_cost: cost,
    sealed_text: text === undefined ? undefined : vault.seal(text),
    spec_values: jsonIfGiven(spec_values),
    level_prices: jsonIfGiven(level_prices),
    tiers: jsonIfGiven(tiers),
  };
}

function unusedCode(taken: string[]): string {
  let code = 'DEFAULT';
  for (let number = 2; taken.includes(code); number += 1) code = `SKU-${number}`;
  return code;
}

function checkOwnSupply(product: LockedProduct, supply: Supply, fields: SkuChanges, { hasText }: { hasText: boolean }) {
  const allowed: readonly Supply[] = OWN_SUPPLIES[product.fulfillment_type];

  if (supply === 'supplier')
    throw badRequest(
      both("supply: goods are resold by mapping a supplier's product", '转售商品须通过映射供应商的商品来添加'),
    );
  if (!allowed.includes(supply)) {
    throw badRequest(
      both(
        `supply: must be ${allowed.join(' or ')} when fulfillment_type is ${product.fulfillment_type}`,
        '规格的发货方式与商品的发货类型不符',
      ),
    );
  }
  if (supply !== 'manual' && typeof fields.stock === 'number') {
    throw badRequest(
      both(
        'stock: only manual supply takes a number; cards are counted, and a text is unlimited',
        '只有人工发货可以填写库存：卡密按张数计算，固定内容不限量',
      ),
    );
  }
  if (supply !== 'text' && fields.text !== undefined)
    throw badRequest(both('text: set supply to "text" to sell it', '要出售固定内容，请先更改发货方式'));
  if (supply === 'text' && fields.text === undefined && !hasText)
    throw badRequest(both('text: text supply needs one', '请填写发货内容'));
  if (fields.is_price_pinned)
    throw badRequest(both('is_price_pinned: only resold goods have a price to pin', '只有转售商品可以固定售价'));
}

function checkResoldChanges({ supply = 'supplier', stock, text, cost }: SkuChanges): void {
  if (supply !== 'supplier')
    throw badRequest(
      both(
        'supply: a resold SKU stays resold; add another SKU for your own goods',
        '转售规格不能改为自营，请另外添加规格',
      ),
    );
  if (stock !== undefined)
    throw badRequest(both("stock: a resold SKU's stock comes from its suppliers", '转售规格的库存来自供应商'));
  if (cost !== undefined)
    throw badRequest(both("cost: a resold SKU's cost comes from its suppliers", '转售规格的成本来自供应商'));
  if (text !== undefined)
    throw badRequest(both('text: a resold SKU delivers what its supplier sends', '转售规格的发货内容来自供应商'));
}

async function checkDiscounts(trx: Trx, price: Money, { tiers = [], level_prices = {} }: SkuChanges): Promise<void> {
  let previous = { min_quantity: 1, unit_price: price };
  for (const tier of tiers) {
    if (tier.min_quantity === previous.min_quantity)
      throw badRequest(both(`tiers: two start at ${tier.min_quantity}`, `有两个阶梯价都从 ${tier.min_quantity} 件起`));
    if (new Big(tier.unit_price).gte(previous.unit_price)) {
      throw badRequest(
        both(
          `tiers: the price from ${tier.min_quantity} units must be below ${previous.unit_price}`,
          `满 ${tier.min_quantity} 件的单价必须低于 ${previous.unit_price}`,
        ),
      );
    }
    previous = tier;
  }

  const levelIds = Object.keys(level_prices);
  if (levelIds.length === 0) return;

  const { rows } = await sql<{ id: number }>`
    select unnest(${levelIds}::bigint[]) as id except select id from member_levels limit 1`.execute(trx);
  if (rows[0])
    throw badRequest(both(`level_prices: there is no member level ${rows[0].id}`, '会员价所指的会员等级不存在'));
}

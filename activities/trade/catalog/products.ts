import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { id } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import { type FormSchema, formSchema } from '../../platform/forms/index.js';
import type { Site } from '../../platform/site.js';
import { type AdminProduct, readProduct } from './admin-view.js';
import { requireLeafCategory } from './categories.js';
import {
  displayName,
  fulfillmentType,
  imageLink,
  jsonIfGiven,
  MAX_QUANTITY,
  refuseTaken,
  slug,
  slugFrom,
  smallObject,
  sortOrder,
  translations,
} from './fields.js';
import { imageKeeper } from './image-links.js';
import { refreshResoldProduct } from './refresh.js';
import { insertSku, lockProduct, lockSkus, MAX_SKUS, newSku, OWN_SUPPLIES, skuChanges, updateSku } from './skus.js';
import type { FulfillmentType } from './tables.js';

const quantityLimit = z.int().min(1).max(MAX_QUANTITY);

const productFields = z.strictObject({
  slug: slug.optional(),
  title: displayName,
  description: translations(5000).optional(),
  content: translations(200_000).optional(),
  instructions: translations(50_000).optional().describe('Rich text that a buyer sees after delivery'),
  seo_meta: smallObject(10_000).optional(),
  images: z.array(imageLink).max(30).optional(),
  tags: z.array(z.string().trim().min(1).max(100)).max(50).optional(),
  category_id: id.nullable().optional(),
  fulfillment_type: fulfillmentType,
  manual_form_schema: formSchema.nullable().optional(),
  min_quantity: quantityLimit.optional().describe('Of the product in one order, over all its SKUs'),
  max_quantity: quantityLimit.nullable().optional().describe('Null is no limit'),
  is_members_only: z.boolean().optional(),
  is_active: z.boolean().optional(),
  sort_order: sortOrder.optional(),
});

export const newProduct = productFields.extend({ skus: z.array(newSku).min(1).max(MAX_SKUS) });

export const productChanges = productFields.partial().extend({
  skus: z
    .array(skuChanges.extend({ id }))
    .max(MAX_SKUS)
    .optional()
    .describe('Changes to some of its SKUs, which are saved with the rest or not at all'),
  new_skus: z.array(newSku).max(MAX_SKUS).optional(),
});

type ProductChanges = Partial<z.output<typeof productFields>>;

export async function createProduct(
  site: Site,
  { skus, ...fields }: z.output<typeof newProduct>,
): Promise<AdminProduct> {
  const { db, vault } = site;
  checkForm(fields.fulfillment_type, fields.manual_form_schema);
  checkQuantities(fields);
  const columns = columnsOf(await withKeptImages(site, fields));

  return inTransaction(db, async (trx) => {
    if (fields.category_id) await requireLeafCategory(trx, fields.category_id);

    const product = await trx
      .insertInto('products')
      .values({
        ...columns,
        slug: fields.slug ?? slugFrom(fields.title),
        title: JSON.stringify(fields.title),
        fulfillment_type: fields.fulfillment_type,
      })
      .returning(['id', 'fulfillment_type'])
      .executeTakeFirstOrThrow()
      .catch(refuseTaken('slug', 'product'));

    for (const sku of skus) await insertSku(trx, vault, product, sku);
    return readProduct(trx, product.id);
  });
}

export async function changeProduct(
  site: Site,
  productId: number,
  { skus = [], new_skus = [], ...changes }: z.output<typeof productChanges>,
): Promise<AdminProduct> {
  const { db, vault, config } = site;
  const columns = columnsOf(await withKeptImages(site, changes));

  return inTransaction(db, async (trx) => {
    const current = await lockProduct(trx, productId);
    const { fulfillment_type = current.fulfillment_type, manual_form_schema = current.manual_form_schema } = changes;
    const isRetyped = fulfillment_type !== current.fulfillment_type;
    checkQuantities({ ...current, ...changes });

    if (changes.category_id && changes.category_id !== current.category_id) {
      await requireLeafCategory(trx, changes.category_id);
    }

    if (await hasResoldSku(trx, productId)) {
      if (isRetyped)
        throw conflict(
          'product_is_resold',
          both("fulfillment_type: resold goods keep their supplier's", '转售商品的发货类型跟随供应商，不能更改'),
        );
    } else {
      if (isRetyped || changes.manual_form_schema) checkForm(fulfillment_type, manual_form_schema);
      if (isRetyped) await resetSupply(trx, productId, fulfillment_type);
    }

    await trx
      .updateTable('products')
      .set({ ...columns, fulfillment_type })
      .where('id', '=', productId)
      .execute()
      .catch(refuseTaken('slug', 'product'));

    const product = { id: productId, fulfillment_type };
    if (skus.length > 0) await lockSkus(trx, productId);
    for (const sku of skus) await updateSku(trx, vault, product, sku);
    for (const sku of new_skus) await insertSku(trx, vault, product, sku);

    await refreshResoldProduct(trx, config.currency, productId);
    return readProduct(trx, productId);
  });
}

async function withKeptImages(site: Site, fields: ProductChanges): Promise<ProductChanges> {
  const { images, content, instructions } = fields;
  const keeper = imageKeeper(site);
  return {
    ...fields,
    images: images && (await Promise.all(images.map((link) => keeper.one('images', link)))),
    content: content && (await keeper.inTexts('content', content)),
    instructions: instructions && (await keeper.inTexts('instructions', instructions)),
  };
}

function columnsOf({
  title,
  description,
  content,
  instructions,
  seo_meta,
  manual_form_schema: form,
  ...plain
}: ProductChanges) {
  return {
    ...plain,
    title: jsonIfGiven(title),
    description: jsonIfGiven(description),
    content: jsonIfGiven(content),
    instructions: jsonIfGiven(instructions),
    seo_meta: jsonIfGiven(seo_meta),
    manual_form_schema: form === null || form?.fields.length === 0 ? null : jsonIfGiven(form),
  };
}

function checkForm(type: FulfillmentType, form: FormSchema | null | undefined): void {
  if (type === 'auto' && form?.fields.length) {
    throw badRequest(
      both(
        'manual_form_schema: must be null for an auto product, since nobody would read the answers',
        '自动发货的商品不能有下单表单，请先删除表单字段',
      ),
    );
  }
}

function checkQuantities({
  min_quantity = 1,
  max_quantity,
}: Pick<ProductChanges, 'min_quantity' | 'max_quantity'>): void {
  if (max_quantity && max_quantity < min_quantity) {
    throw badRequest(
      both(
        `max_quantity: must be at least min_quantity, which is ${min_quantity}`,
        `最多购买数量不能小于最少购买数量 ${min_quantity}`,
      ),
    );
  }
}

async function hasResoldSku(trx: Trx, productId: number): Promise<boolean> {
  const resold = trx
    .selectFrom('skus')
    .select('id')
    .where('product_id', '=', productId)
    .where('supply', '=', 'supplier');
  return (await resold.limit(1).executeTakeFirst()) !== undefined;
}

/** Manual stock starts at zero, so that nothing sells by surprise. Cards and texts are kept for a change back. */
async function resetSupply(trx: Trx, productId: number, type: FulfillmentType): Promise<void> {
  await trx
    .updateTable('skus')
    .set({ supply: OWN_SUPPLIES[type][0], stock: type === 'manual' ? 0 : null })
    .where('product_id', '=', productId)
    .execute();
}

import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { id, type Localized } from '../../platform/common/schemas.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import { type FormSchema, formSchema } from '../../platform/forms/index.js';
import type { Site } from '../../platform/site.js';
import { type AdminProduct, readProduct } from './admin-view.js';
import { requireLeafCategory } from './categories.js';
import {
  displayName,
  fulfillmentType,
  jsonIfGiven,
  MAX_QUANTITY,
  refuseTaken,
  slug,
  smallObject,
  sortOrder,
  translations,
} from './fields.js';
import { refreshResoldProduct } from './refresh.js';
import { insertSku, lockProduct, MAX_SKUS, newSku, OWN_SUPPLIES } from './skus.js';
import type { FulfillmentType } from './tables.js';

const imageLink = z
  .string()
  .max(2000)
  .regex(/^(\/uploads\/|https?:\/\/)\S+$/, 'must be the path that an upload returned, or an http(s) URL');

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

export const productChanges = productFields.partial();

type ProductChanges = z.output<typeof productChanges>;

export function createProduct(
  { db, vault }: Site,
  { skus, ...fields }: z.output<typeof newProduct>,
): Promise<AdminProduct> {
  checkForm(fields.fulfillment_type, fields.manual_form_schema);
  checkQuantities(fields);

  return inTransaction(db, async (trx) => {
    if (fields.category_id) await requireLeafCategory(trx, fields.category_id);

    const product = await trx
      .insertInto('products')
      .values({
        ...columnsOf(fields),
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

export function changeProduct({ db, config }: Site, productId: number, changes: ProductChanges): Promise<AdminProduct> {
  return inTransaction(db, async (trx) => {
    const current = await lockProduct(trx, productId);
    const { fulfillment_type = current.fulfillment_type, manual_form_schema = current.manual_form_schema } = changes;
    const isRetyped = fulfillment_type !== current.fulfillment_type;
    checkQuantities({ ...current, ...changes });

    if (changes.category_id && changes.category_id !== current.category_id) {
      await requireLeafCategory(trx, changes.category_id);
    }

    if (await hasResoldSku(trx, productId)) {
      if (isRetyped) throw conflict('product_is_resold', "fulfillment_type: resold goods keep their supplier's");
    } else {
      if (isRetyped || changes.manual_form_schema) checkForm(fulfillment_type, manual_form_schema);
      if (isRetyped) await resetSupply(trx, productId, fulfillment_type);
    }

    await trx
      .updateTable('products')
      .set({ ...columnsOf(changes), fulfillment_type })
      .where('id', '=', productId)
      .execute()
      .catch(refuseTaken('slug', 'product'));
    await refreshResoldProduct(trx, config.currency, productId);
    return readProduct(trx, productId);
  });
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

function slugFrom(title: Localized): string {
  const latinWords = Object.values(title).map((text) => text.toLowerCase().match(/[a-z0-9]+/g) ?? []);
  const [words = []] = latinWords.sort((one, other) => other.length - one.length);
  return [...words.slice(0, 6).map((word) => word.slice(0, 20)), randomHex(4)].join('-');
}

function checkForm(type: FulfillmentType, form: FormSchema | null | undefined): void {
  if (type === 'auto' && form?.fields.length) {
    throw badRequest('manual_form_schema: must be null for an auto product, since nobody would read the answers');
  }
}

function checkQuantities({
  min_quantity = 1,
  max_quantity,
}: Pick<ProductChanges, 'min_quantity' | 'max_quantity'>): void {
  if (max_quantity && max_quantity < min_quantity) {
    throw badRequest(`max_quantity: must be at least min_quantity, which is ${min_quantity}`);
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

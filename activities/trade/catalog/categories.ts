import { z } from 'zod';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { id, localized } from '../../platform/common/schemas.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { displayName, icon, jsonIfGiven, refuseTaken, slug, slugFrom, sortOrder } from './fields.js';
import { requireUnderRowLimit } from './row-limits.js';

export const newCategory = z.strictObject({
  slug: slug.optional(),
  name: displayName,
  parent_id: id.nullable().optional().describe('A top-level category that holds no products'),
  icon: icon.optional(),
  sort_order: sortOrder.optional(),
});

export const categoryChanges = newCategory.partial();

export const category = z.object({
  id,
  parent_id: id.nullable(),
  slug: z.string(),
  name: localized,
  icon: z.string(),
  sort_order: z.int(),
});

export function selectCategories(db: Db) {
  return db.selectFrom('categories').selectAll().orderBy('sort_order', 'desc').orderBy('id');
}

export function listCategoriesWithCounts(db: Db) {
  return selectCategories(db)
    .select((eb) =>
      eb
        .selectFrom('products')
        .select(eb.fn.countAll<number>().as('count'))
        .whereRef('category_id', '=', 'categories.id')
        .$asScalar()
        .$notNull()
        .as('product_count'),
    )
    .execute();
}

export function createCategory(db: Db, fields: z.output<typeof newCategory>) {
  return inTransaction(db, async (trx) => {
    await requireUnderRowLimit(trx, 'categories');
    if (fields.parent_id) await requireParent(trx, fields.parent_id);
    return trx
      .insertInto('categories')
      .values({ ...fields, slug: fields.slug ?? slugFrom(fields.name), name: JSON.stringify(fields.name) })
      .returningAll()
      .executeTakeFirstOrThrow()
      .catch(refuseTaken('slug', 'category'));
  });
}

export function changeCategory(db: Db, categoryId: number, changes: z.output<typeof categoryChanges>) {
  if (changes.parent_id === categoryId)
    throw badRequest(both('parent_id: a category cannot be its own parent', '分类不能以自己为上级'));

  return inTransaction(db, async (trx) => {
    // Both at once and in id order, so that two opposite moves do not deadlock.
    const involved = [categoryId, changes.parent_id ?? categoryId];
    await trx.selectFrom('categories').select('id').where('id', 'in', involved).orderBy('id').forUpdate().execute();

    const current = await lockCategory(trx, categoryId).executeTakeFirstOrThrow(orNotFound('The category'));
    if (changes.parent_id) {
      await requireParent(trx, changes.parent_id);
      if (await hasChildren(trx, categoryId))
        throw tooDeep(both('this category has sub-categories of its own', '该分类已有子分类'));
    }

    return trx
      .updateTable('categories')
      .set({ ...changes, slug: changes.slug ?? current.slug, name: jsonIfGiven(changes.name) })
      .where('id', '=', categoryId)
      .returningAll()
      .executeTakeFirstOrThrow()
      .catch(refuseTaken('slug', 'category'));
  });
}

export function deleteCategory(db: Db, categoryId: number): Promise<void> {
  return inTransaction(db, async (trx) => {
    await lockCategory(trx, categoryId).executeTakeFirstOrThrow(orNotFound('The category'));
    if ((await hasChildren(trx, categoryId)) || (await hasProducts(trx, categoryId))) {
      throw conflict(
        'category_in_use',
        both("move the category's products and sub-categories out of it first", '请先移走其中的商品和子分类'),
      );
    }
    await trx.deleteFrom('categories').where('id', '=', categoryId).execute();
  });
}

/** Call it before putting a product in a category. Its lock keeps the category a leaf until the commit. */
export async function requireLeafCategory(trx: Trx, categoryId: number): Promise<void> {
  await lockCategory(trx, categoryId).executeTakeFirstOrThrow(() =>
    badRequest(both('category_id: no such category', '所选分类不存在')),
  );
  if (await hasChildren(trx, categoryId)) {
    throw conflict(
      'category_not_leaf',
      both('category_id: this category has sub-categories; choose one of them', '该分类下有子分类，请选择其中之一'),
    );
  }
}

async function requireParent(trx: Trx, parentId: number): Promise<void> {
  const parent = await lockCategory(trx, parentId).executeTakeFirstOrThrow(() =>
    badRequest(both('parent_id: no such category', '所选上级分类不存在')),
  );
  if (parent.parent_id !== null) throw tooDeep(both('the parent is itself a sub-category', '所选上级本身已是子分类'));
  if (await hasProducts(trx, parentId)) {
    throw conflict(
      'category_has_products',
      both('parent_id: a category with products cannot have sub-categories', '请先移走上级分类中的商品'),
    );
  }
}

function tooDeep(cause: Wording) {
  return conflict(
    'category_too_deep',
    both(`parent_id: categories have two levels, and ${cause.en}`, `分类最多两级，而${cause.zh}`),
  );
}

function lockCategory(trx: Trx, categoryId: number) {
  return trx.selectFrom('categories').select(['slug', 'parent_id']).where('id', '=', categoryId).forUpdate();
}

async function hasChildren(trx: Trx, categoryId: number): Promise<boolean> {
  const children = trx.selectFrom('categories').select('id').where('parent_id', '=', categoryId);
  return (await children.limit(1).executeTakeFirst()) !== undefined;
}

async function hasProducts(trx: Trx, categoryId: number): Promise<boolean> {
  const products = trx.selectFrom('products').select('id').where('category_id', '=', categoryId);
  return (await products.limit(1).executeTakeFirst()) !== undefined;
}

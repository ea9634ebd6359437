import { isRefusal, Refusal } from '../../platform/common/errors.js';
import type { Site } from '../../platform/site.js';
import { createCategory } from '../catalog/categories.js';
import { slug as slugFormat } from '../catalog/fields.js';
import { disguiserFor } from './disguise.js';
import type { SupplierCategory } from './reader.js';
import type { Connection } from './tables.js';
import { copyImages, digestOf, disguiseAll } from './texts.js';

/**
 * Finds or makes, by slug, our twin of a supplier's category and of its parent. Undefined where the supplier has no
 * such category, or our own categories leave no room for products there.
 */
export async function mirrorCategory(
  site: Site,
  connection: Connection,
  categories: SupplierCategory[],
  supplierCategoryId: number | null,
): Promise<number | undefined> {
  const leaf = categories.find(({ id }) => id === supplierCategoryId);
  if (!leaf) return undefined;

  const parent = categories.find(({ id }) => id === leaf.parent_id && id !== leaf.id);
  const parentId = parent && (await twinOf(site, connection, parent));
  const twinId =
    (parentId && (await twinOf(site, connection, leaf, parentId))) ?? (await twinOf(site, connection, leaf));
  if (!twinId) return undefined;

  const child = await site.db.selectFrom('categories').select('id').where('parent_id', '=', twinId).executeTakeFirst();
  return child ? undefined : twinId;
}

async function twinOf(site: Site, connection: Connection, category: SupplierCategory, parentId?: number) {
  const disguise = disguiserFor(connection.site_url);
  const slug = slugFormat.safeParse(disguise(category.slug)).data ?? `c-${digestOf([connection.id, category.id])}`;
  const find = async () =>
    (await site.db.selectFrom('categories').select('id').where('slug', '=', slug).executeTakeFirst())?.id;

  const existing = await find();
  if (existing) return existing;

  const name = disguiseAll(category.name, disguise);
  const isImage = /[/.]/.test(category.icon);
  const icon = isImage ? (await copyImages(site, connection, [category.icon])).get(category.icon) : category.icon;

  try {
    const created = await createCategory(site.db, {
      slug,
      name: Object.keys(name).length > 0 ? name : { 'zh-CN': slug },
      parent_id: parentId,
      icon,
      sort_order: category.sort_order,
    });
    return created.id;
  } catch (error) {
    if (isRefusal(error, 'slug_taken')) return find();
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { id, localized } from '../../platform/common/schemas.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { displayName, jsonIfGiven, refuseTaken, slug, slugFrom, sortOrder, translations } from '../catalog/fields.js';
import { imageKeeper } from '../catalog/image-links.js';
import { requireUnderRowLimit } from '../catalog/row-limits.js';

export const newPage = z.strictObject({
  slug: slug.optional().describe('The page is at /pages/SLUG'),
  title: displayName,
  content: translations(200_000).optional().describe('Rich text'),
  sort_order: sortOrder.optional(),
});

export const pageChanges = newPage.partial();

export const pageSummary = z.object({ id, slug: z.string(), title: localized, sort_order: z.int() });

export const shopPage = pageSummary.extend({ content: localized });

export function listPages(db: Db) {
  const pages = db.selectFrom('shop_pages').select(['id', 'slug', 'title', 'sort_order']);
  return pages.orderBy('sort_order', 'desc').orderBy('id').execute();
}

export function readPage(db: Db, key: { id: number } | { slug: string }) {
  return db
    .selectFrom('shop_pages')
    .selectAll()
    .where((eb) => eb.and(key))
    .executeTakeFirstOrThrow(orNotFound('The page'));
}

export async function createPage(site: Site, fields: z.output<typeof newPage>) {
  const columns = await columnsOf(site, fields);

  return inTransaction(site.db, async (trx) => {
    await requireUnderRowLimit(trx, 'shop_pages');
    return trx
      .insertInto('shop_pages')
      .values({ ...columns, slug: fields.slug ?? slugFrom(fields.title), title: JSON.stringify(fields.title) })
      .returningAll()
      .executeTakeFirstOrThrow()
      .catch(refuseTaken('slug', 'page'));
  });
}

export async function changePage(site: Site, pageId: number, changes: z.output<typeof pageChanges>) {
  const columns = await columnsOf(site, changes);

  return site.db
    .updateTable('shop_pages')
    .set((eb) => ({ ...columns, slug: changes.slug ?? eb.ref('slug') }))
    .where('id', '=', pageId)
    .returningAll()
    .executeTakeFirstOrThrow(orNotFound('The page'))
    .catch(refuseTaken('slug', 'page'));
}

export async function deletePage(db: Db, pageId: number): Promise<void> {
  await db
    .deleteFrom('shop_pages')
    .where('id', '=', pageId)
    .returning('id')
    .executeTakeFirstOrThrow(orNotFound('The page'));
}

async function columnsOf(site: Site, { title, content, sort_order }: z.output<typeof pageChanges>) {
  const withKeptImages = content && (await imageKeeper(site).inTexts('content', content));
  return { sort_order, title: jsonIfGiven(title), content: jsonIfGiven(withKeptImages) };
}

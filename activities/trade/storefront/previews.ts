import { isRefusal } from '../../platform/common/errors.js';
import type { Money } from '../../platform/common/money.js';
import type { Localized } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { sharedRead } from '../../platform/db/shared-read.js';
import { plainTextOf } from '../catalog/rich-text.js';
import { listShopCategories, productIsShown, readShopProduct } from '../catalog/shop-view.js';
import { listPages, readPage } from './pages.js';

/** A sitemap may hold 50,000 addresses, and the categories and pages come first. */
const MAX_SITEMAP_PRODUCTS = 48_000;

/** Enough markup to hold a sentence or two. */
const HTML_FOR_A_SUMMARY = 4000;

/** What an address holds, for link previews and search engines. */
export interface Preview {
  title: Localized;
  description?: Localized;
  image?: string;
  price?: Money;
}

const PREVIEWS = {
  async products(db: Db, slug: string): Promise<Preview> {
    const { title, description, content, images, price } = await readShopProduct(db, undefined, slug);
    const written = Object.entries(description).filter(([, text]) => text);
    return {
      title,
      description: { ...summariesOf(content), ...Object.fromEntries(written) },
      image: images.find((link) => link.startsWith('/uploads/')),
      price,
    };
  },

  async categories(db: Db, slug: string): Promise<Preview | undefined> {
    const category = await db.selectFrom('categories').select('name').where('slug', '=', slug).executeTakeFirst();
    return category && { title: category.name };
  },

  async pages(db: Db, slug: string): Promise<Preview> {
    const { title, content } = await readPage(db, { slug });
    return { title, description: summariesOf(content) };
  },
};

/** The first word of the addresses that anyone may find and share. */
export type PublicSection = keyof typeof PREVIEWS;

export const isPublicSection = (word: string): word is PublicSection => Object.hasOwn(PREVIEWS, word);

export async function findPreview(db: Db, section: PublicSection, slug: string): Promise<Preview | undefined> {
  try {
    return await PREVIEWS[section](db, slug);
  } catch (error) {
    if (isRefusal(error, 'not_found')) return undefined;
    throw error;
  }
}

export const publicPath = (section: PublicSection, slug: string) => `/${section}/${encodeURIComponent(slug)}`;

/** Every address that a search engine should know of. */
export const listPublicPaths = (db: Db) => readPublicPaths(db, undefined);

const readPublicPaths = sharedRead(async (db): Promise<{ path: string; changedAt?: Date }[]> => {
  const products = await db
    .selectFrom('products')
    .select(['slug', 'updated_at'])
    .where(productIsShown)
    .orderBy('sort_order', 'desc')
    .orderBy('id', 'desc')
    .limit(MAX_SITEMAP_PRODUCTS)
    .execute();

  return [
    { path: '/' },
    ...(await listShopCategories(db)).map(({ slug }) => ({ path: publicPath('categories', slug) })),
    ...(await listPages(db)).map(({ slug }) => ({ path: publicPath('pages', slug) })),
    ...products.map(({ slug, updated_at }) => ({ path: publicPath('products', slug), changedAt: updated_at })),
  ];
});

function summariesOf(texts: Localized): Localized {
  return Object.fromEntries(
    Object.entries(texts).map(([locale, html]) => [locale, plainTextOf(html.slice(0, HTML_FOR_A_SUMMARY))]),
  );
}
